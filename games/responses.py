"""Best-response masks, from which every solver starts."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.compiled import lean_kernel
from ..core.ragged import Indices, Offsets
from .game import Game
from .payoffs import Payoffs

Masks = NDArray[np.uint8]


def best_responses(game: Game) -> Masks:
    """An array laid out like `game.payoffs`: 1 where the player's strategy is a best response, else 0."""
    return column_maxima(game.payoffs, game.payoff_offsets, game.strategies)


def column_maxima(payoffs: Payoffs, offsets: Offsets, strategies: Indices) -> Masks:
    """The best responses in tables that start at `offsets`, and may be empty. All three arrays are read-only."""
    masks = np.empty(len(payoffs), dtype=np.uint8)
    if payoffs.dtype == object:
        for player in np.flatnonzero(np.diff(offsets)):
            start, stop = offsets[player : player + 2]
            table = payoffs[start:stop].reshape(strategies[player], -1)
            masks[start:stop] = (table == table.max(axis=0)).ravel()
    elif len(payoffs):
        best = np.empty(np.diff(offsets).max(), dtype=payoffs.dtype)
        _mark_maxima(payoffs, offsets, strategies, best, masks)
    return masks


@lean_kernel
def _mark_maxima(
    payoffs: NDArray[Any], offsets: Offsets, strategies: Indices, best: NDArray[Any], masks: Masks
) -> None:
    """A table is [own strategy, context]. Unsigned indices spare the checks for negative ones."""
    for player in range(len(strategies)):
        start, own = np.uint64(offsets[player]), np.uint64(strategies[player])
        contexts = np.uint64(np.uint32(offsets[player + 1] - offsets[player]) // np.uint32(own))
        for context in range(contexts):
            best[context] = payoffs[start + context]
        for strategy in range(np.uint64(1), own):
            row = start + strategy * contexts
            for context in range(contexts):
                best[context] = max(best[context], payoffs[row + context])
        for strategy in range(own):
            row = start + strategy * contexts
            for context in range(contexts):
                masks[row + context] = payoffs[row + context] == best[context]
