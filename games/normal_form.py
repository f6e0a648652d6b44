"""Between graphical games and the normal form, which has a payoff for every player and every profile."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..core.errors import InputError
from ..core.ragged import flatten
from .game import Game
from .payoffs import Payoffs, join_payoffs, narrowest

MAX_NORMAL_FORM_PAYOFFS = 2**26


def profile_count(strategies: Sequence[int]) -> int:
    """The number of profiles. Call it before allocating a normal form: it refuses those that cannot fit."""
    if not strategies:
        raise InputError("a game needs at least one player")
    if min(strategies) < 1:
        raise InputError("every player needs at least one strategy")
    digits = sum(map(math.log10, strategies))
    if digits < 18 and math.prod(strategies) * len(strategies) <= MAX_NORMAL_FORM_PAYOFFS:
        return math.prod(strategies)
    size = f"{math.prod(strategies):,}" if digits < 18 else f"about 10^{digits:.0f}"
    raise InputError(
        f"the normal form has {size} profiles of {len(strategies):,} payoffs each; "
        f"the limit is {MAX_NORMAL_FORM_PAYOFFS:,} payoffs in all (.json and .npz hold large sparse games)"
    )


def from_normal_form(
    strategies: Sequence[int],
    payoffs: Payoffs,
    names: tuple[str, ...] | None = None,
    labels: tuple[tuple[str, ...] | None, ...] | None = None,
    title: str = "",
) -> Game:
    """The game in which each player's scope holds only those who can change its payoff.

    `payoffs[p, i]` is what p earns in profile i, where the first player's strategy changes fastest.
    """
    choosers = _choosers(strategies)
    scopes, tables = [], []
    for player, row in enumerate(payoffs):
        table = row.reshape([strategies[other] for other in choosers], order="F")
        for axis, other in enumerate(choosers):
            if other != player and not _varies(table, axis):
                table = table.take([0], axis=axis)
        scopes.append([player, *(q for q, size in zip(choosers, table.shape, strict=True) if size > 1 and q != player)])
        tables.append((np.moveaxis(table, choosers.index(player), 0) if player in choosers else table).ravel())
    return Game(np.array(strategies), *flatten(scopes), narrowest(join_payoffs(tables)), names, labels, title)


def normal_form_positions(game: Game, first: int, stop: int) -> NDArray[np.int64]:
    """Where in `game.payoffs` each player's payoff is, a row for each of the profiles `first` to `stop - 1`."""
    strategies = game.strategies.tolist()
    played, rest = {}, np.arange(first, stop)
    for player in _choosers(strategies):
        rest, played[player] = np.divmod(rest, strategies[player])
    positions = np.zeros((game.players, stop - first), dtype=np.int64)
    for player, row in enumerate(positions):
        for member in game.scope(player).tolist():
            row *= strategies[member]
            row += played.get(member, 0)
    return positions.T + game.payoff_offsets[:-1]


def _choosers(strategies: Sequence[int]) -> list[int]:
    """The players with a choice. Only they get an axis, since NumPy allows no more than 64."""
    return [player for player, count in enumerate(strategies) if count > 1]


def _varies(table: Payoffs, axis: int) -> bool:
    slices = np.moveaxis(table, axis, 0)
    # One line nearly always settles a real dependence, and comparing fractions is slow.
    line = slices.flat[:: slices.size // len(slices)]
    return bool((line != line[:1]).any() or (slices[1:] != slices[:1]).any())
