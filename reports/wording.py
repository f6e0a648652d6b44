"""Numbers and lists as a reader wants them."""

import math
import re
from collections.abc import Sequence

ABSENT = "–"
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")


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
    if math.isnan(memory):
        return ABSENT
    return f"{figure(memory / 1e9)} GB" if memory >= 1e9 else f"{figure(memory / 1e6)} MB"


def rate(value: float) -> str:
    return f"{figure(value / 1e6)} million" if value >= 1e5 else figure(value)


def times(ratio: float, at_least: bool = False) -> str:
    return ABSENT if math.isnan(ratio) else f"{'≥' if at_least else ''}{figure(ratio, 2)}×"


def percent(share: float) -> str:
    return ABSENT if math.isnan(share) else f"{figure(100 * share, 2)}%"


def counted(number: float, noun: str) -> str:
    plural = noun[:-1] + "ies" if noun.endswith("gy") else noun + "s"
    return f"{exact(number)} {noun if number == 1 else plural}"


def listed(items: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def one_line(text: str) -> str:
    """`text` with spaces for line breaks and for the control characters that SVG and LaTeX refuse."""
    return _UNPRINTABLE.sub(" ", text)


def shortened(text: str, length: int) -> str:
    """`text` on one line. The middle is what goes, since specs and paths differ at their ends."""
    text = " ".join(one_line(text).split())
    return text if len(text) <= length else f"{text[: length // 2]}…{text[-((length - 1) // 2) :]}"
