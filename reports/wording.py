"""Numbers and lists as a reader wants them."""

import math
from collections.abc import Sequence

ABSENT = "–"


def figure(value: float, digits: int = 3) -> str:
    """`value` to about `digits` significant digits. Whole digits are never rounded away below a billion."""
    if math.isnan(value):
        return ABSENT
    if abs(value) >= 1e9 or 0 < abs(value) < 1e-4:
        return f"{value:.{digits}g}"
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{float(f'{value:.{digits}g}'):g}"


def exact(value: float | str) -> str:
    """A setting, such as a number of players or a density, in full."""
    if isinstance(value, str):
        return value
    if math.isnan(value):
        return ABSENT
    return f"{value:,.0f}" if value == int(value) else f"{value:g}"


def span(low: float, high: float) -> str:
    return exact(low) if low == high else f"{exact(low)} to {exact(high)}"


def duration(seconds: float) -> str:
    if math.isnan(seconds):
        return ABSENT
    return f"{figure(seconds * 1000)} ms" if seconds < 0.9995 else f"{figure(seconds)} s"


def size(memory: float) -> str:
    """Bytes in powers of 1,024."""
    if math.isnan(memory):
        return ABSENT
    return f"{figure(memory / 2**30)} GiB" if memory >= 2**30 else f"{figure(memory / 2**20)} MiB"


def times(ratio: float, at_least: bool = False) -> str:
    return ABSENT if math.isnan(ratio) else f"{'≥' if at_least else ''}{figure(ratio, 2)}×"


def counted(number: float, noun: str) -> str:
    plural = noun[:-1] + "ies" if noun.endswith("gy") else noun + "s"
    return f"{exact(number)} {noun if number == 1 else plural}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def shortened(text: str, length: int) -> str:
    """`text` on one line. The middle is what goes, since specs and paths differ at their ends."""
    text = " ".join(text.split())
    return text if len(text) <= length else f"{text[: length // 2]}…{text[-((length - 1) // 2) :]}"
