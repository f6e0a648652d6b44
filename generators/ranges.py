"""Checks of parameters, with messages that give the allowed range."""

from numbers import Integral, Real

from ..core.errors import InputError
from ..games.compact.description import MAX_DESCRIPTION
from ..games.scopes import MAX_GAME_ENTRIES, MAX_TABLE_ENTRIES

DEFAULT_PLAYERS = 100
MAX_PLAYERS = 10**8
MAX_WIDTH = 5000
# With one more neighbour, even a table for two strategies is too large.
MAX_DEGREE = MAX_TABLE_ENTRIES.bit_length() - 2


def integer(name: str, value: object, low: int, high: int, condition: str = "") -> int:
    """`value`, if it is an integer from `low` to `high`. `condition` says what the range depends on."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        allowed = f"an integer from {low:,} to {high:,}" if low < high else f"{low:,}"
        raise InputError(f"{name} must be {allowed}{condition and ' ' + condition}, not {value!r}")
    return int(value)


def number(name: str, value: object) -> float:
    """`value`, if it is a real number."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {value!r}")
    return float(value)


def player_count(value: object, least: int = 1, condition: str = "") -> int:
    """The number of players. Left out, it is the default, or `least` if that is more."""
    if value is None:
        return max(DEFAULT_PLAYERS, least)
    return integer("players", value, least, MAX_PLAYERS, condition)


def check_size(players: int, mean_degree: float, strategies: int) -> None:
    """Refuse tables that are sure to be too large.

    A table's size is convex in the degree, so equal degrees give the smallest game.
    """
    table = float(strategies) ** (mean_degree + 1)
    if table > MAX_TABLE_ENTRIES or players * table > MAX_GAME_ENTRIES:
        raise InputError(
            f"{players:,} players with {strategies:,} strategies need at least {players * table:.3g} payoffs; the "
            f"limits are {MAX_TABLE_ENTRIES:,} a player and {MAX_GAME_ENTRIES:,} in all, "
            "so lower players, strategies or degree"
        )


def check_description_size(players: int, mean_degree: float, strategies: int) -> None:
    """Refuse compact payoffs that are too large even so: they have a number for each two strategies on an edge."""
    numbers = players * strategies * (1 + mean_degree * (strategies - 1))
    if numbers > MAX_DESCRIPTION:
        raise InputError(
            f"{players:,} players with {strategies:,} strategies need at least {numbers:.3g} numbers even as compact "
            f"payoffs; the limit is {MAX_DESCRIPTION:,}, so lower players, strategies or degree"
        )
