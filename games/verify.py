"""The verifier. It reads the payoffs themselves and shares no code with the solvers or their masks."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.errors import InputError
from .game import Game

_BATCH_ENTRIES = 1 << 18


def unsatisfied_players(game: Game, profile: ArrayLike) -> NDArray[np.intp]:
    """The players who gain by changing their strategy in `profile`."""
    return np.flatnonzero(_gains(game, _checked(game, profile)[None]))


def is_equilibrium(game: Game, profile: ArrayLike) -> bool:
    """Whether `profile`, one 0-based strategy for each player, is a pure Nash equilibrium."""
    return len(unsatisfied_players(game, profile)) == 0


def first_deviator(game: Game, profiles: Sequence[ArrayLike]) -> int | None:
    """A player who gains by deviating, in the first profile that has one. None if all are equilibria."""
    size = max(1, _BATCH_ENTRIES // int(game.strategies.sum()))
    for start in range(0, len(profiles), size):
        gains = _gains(game, np.stack([_checked(game, profile) for profile in profiles[start : start + size]]))
        if gains.any():
            return int(gains.argmax()) % game.players
    return None


def _gains(game: Game, played: NDArray[np.int64]) -> NDArray[np.bool_]:
    """For each profile and player, whether another strategy pays more."""
    starts, sizes = game.scope_offsets[:-1], np.diff(game.scope_offsets)
    context = np.zeros_like(played)
    stride = np.ones(game.players, dtype=np.int64)
    for axis in range(1, int(sizes.max())):
        players = np.flatnonzero(sizes > axis)
        neighbors = game.scopes[starts[players] + axis]
        context[:, players] = context[:, players] * game.strategies[neighbors] + played[:, neighbors]
        stride[players] *= game.strategies[neighbors]
    first = game.payoff_offsets[:-1] + context
    earned = game.payoffs[first + played * stride]
    # One entry for each player and each strategy that it could change to.
    player = np.repeat(np.arange(game.players), game.strategies)
    opens = np.cumsum(game.strategies) - game.strategies
    strategy = np.arange(len(player)) - opens[player]
    better = game.payoffs[first[:, player] + strategy * stride[player]] > earned[:, player]
    return np.logical_or.reduceat(better, opens, axis=1)


def _checked(game: Game, profile: ArrayLike) -> NDArray[np.int64]:
    message = f"a profile is {game.players} integers, one strategy for each player"
    try:
        played = np.asarray(profile)
    except ValueError:
        raise InputError(message) from None
    if played.shape != (game.players,) or played.dtype.kind not in "biu":
        raise InputError(message)
    outside = np.flatnonzero((played < 0) | (played >= game.strategies))
    if len(outside):
        raise InputError(f"player {game.name(int(outside[0]))} has no strategy {played[outside[0]]}")
    return played.astype(np.int64)
