"""Payoffs as text, in both directions, with no rounding."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from itertools import islice

import msgspec
import numpy as np

from ...core.errors import InputError
from ..payoffs import FLOAT_INTEGERS, Exact, Payoffs, join_payoffs, narrowest, payoff_array

# Python converts at most 4,300 digits between text and integers.
MAX_DIGITS = 4000
_TOO_LARGE = 10**MAX_DIGITS
_CHUNK = 2**20

_NUMBER = re.compile(r"[+-]?(?:[0-9]++/[0-9]++|(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][+-]?(?P<exponent>[0-9]++))?)")
_SPACE = re.compile(r"\s")
_WORD = re.compile(r"\S+")


def shown(value: object) -> str:
    """A piece of the input, short enough for a one-line message."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def line_at(text: str, position: int) -> str:
    return "line " + str(text.count("\n", 0, position) + 1)


def parse_count(word: str, what: str) -> int:
    if not (word.isascii() and word.isdigit() and len(word) <= MAX_DIGITS):
        raise InputError(f"{what} must be a whole number, not {shown(word)}")
    return int(word)


def parse_number(word: str) -> Exact:
    """The value of an integer, a decimal or `a/b`."""
    match = _NUMBER.fullmatch(word.strip().replace("−", "-"))
    if match is None:
        hint = "; write decimals with a point, and no thousands separator" if re.search(r"\d,\d", word) else ""
        raise InputError(f"the payoff {shown(word)} is not a finite number{hint}")
    top, _, bottom = match[0].partition("/")
    if max(len(top), len(bottom)) <= MAX_DIGITS + 2 and int(match["exponent"] or 0) <= MAX_DIGITS:
        if bottom and not int(bottom):
            raise InputError(f"the payoff {shown(word)} divides by zero")
        above, below = (int(top), int(bottom)) if bottom else Decimal(top).as_integer_ratio()
        if max(abs(above), below) < _TOO_LARGE:
            return Fraction(above, below) if above % below else above // below
    raise InputError(f"the payoff {shown(word)} has more digits than the limit of {MAX_DIGITS:,}")


def parse_numbers(words: list[str], place: Callable[[int], str]) -> Payoffs:
    """The words as a payoff array. `place(i)` says where word i is, should it be at fault."""
    letters = "".join(words).encode(errors="replace")
    try:
        if not letters.translate(None, b"0123456789+-"):
            return payoff_array(np.fromiter(map(int, words), np.int64, len(words)))
        if not letters.translate(None, b"0123456789+-.eE"):
            floats = np.fromiter(map(float, words), np.float64, len(words))
            if _stand_for(floats, words):
                return narrowest(floats)
    except (ValueError, ArithmeticError):
        pass  # The exact reading below holds what these types cannot, and names any fault.
    places, values = {}, []
    for index, word in enumerate(dict.fromkeys(words)):
        try:
            values.append(parse_number(word))
        except InputError as error:
            raise InputError(f"{place(words.index(word))}: {error}") from None
        places[word] = index
    return narrowest(np.array(values, dtype=object))[np.fromiter(map(places.__getitem__, words), np.intp, len(words))]


def _stand_for(floats: Payoffs, words: list[str]) -> bool:
    """Whether each float stands for exactly the number that its word spells."""
    if not (np.abs(floats) < FLOAT_INTEGERS).all():
        return False
    # msgspec prints the digits that repr prints, ten times as fast.
    printed = msgspec.json.encode(floats.tolist()).decode()[1:-1].split(",")
    doubtful = {word: short for word, short in zip(words, printed, strict=True) if word != short}
    return all(len(word) <= MAX_DIGITS and Decimal(word) == Decimal(short) for word, short in doubtful.items())


def scan_numbers(text: str, start: int = 0) -> Payoffs:
    """All the numbers from `start` on, which white space separates, or a comma or semicolon before white space."""
    if text.find(",", start) >= 0 or text.find(";", start) >= 0:
        text = re.sub(r"[,;](?!\S)", " ", text)
    parts = []
    while start < len(text):
        gap = _SPACE.search(text, start + _CHUNK)
        stop = gap.end() if gap else len(text)
        parts.append(parse_numbers(text[start:stop].split(), _word_place(text, start)))
        start = stop
    return join_payoffs(parts)


def _word_place(text: str, start: int) -> Callable[[int], str]:
    return lambda index: line_at(text, next(islice(_WORD.finditer(text, start), index, None)).start())


def parse_rows(text: str, rows: list[tuple[int, str]], players: int) -> Payoffs:
    """The payoffs of all rows, end to end. A row is its position in `text`, and a payoff for each player."""
    step = max(1, _CHUNK // 8 // players)
    return join_payoffs([_some_rows(text, rows[first : first + step], players) for first in range(0, len(rows), step)])


def _some_rows(text: str, rows: list[tuple[int, str]], players: int) -> Payoffs:
    words = []
    for position, row in rows:
        own = row.split()
        if len(own) != players:
            raise InputError(f"{line_at(text, position)}: {len(own)} payoffs for {players} players")
        words += own
    return parse_numbers(words, lambda index: line_at(text, rows[index // players][0]))


def check_payoff_count(payoffs: Payoffs, profiles: int, players: int) -> None:
    if len(payoffs) != profiles * players:
        raise InputError(
            f"the file has {len(payoffs):,} payoffs, but {profiles:,} profiles of {players} players "
            f"need {profiles * players:,}"
        )


def number_words(payoffs: Payoffs) -> list[str]:
    """Each payoff as an integer, a decimal or `a/b`. No exponent has a plus sign, which Gambit 16 refuses."""
    values = payoffs.tolist()
    if payoffs.dtype.kind == "f":
        return [str(int(value)) if value.is_integer() else repr(value) for value in values]
    if payoffs.dtype == object and any(max(abs(v.numerator), v.denominator) >= _TOO_LARGE for v in values):
        raise InputError(f"a payoff has more digits than the limit of {MAX_DIGITS:,}")
    return list(map(str, values))
