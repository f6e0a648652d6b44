"""A player's best responses as a list of rows."""

import numpy as np
from numpy.typing import NDArray

from ...games import Game


def rarer_rows(game: Game, masks: NDArray[np.uint8], player: int) -> tuple[NDArray[np.int64], bool]:
    """The allowed or the forbidden strategies of the player's scope, whichever are fewer; and True if the allowed."""
    mask = masks[game.payoff_offsets[player] : game.payoff_offsets[player + 1]]
    allowed = bool(2 * np.count_nonzero(mask) <= len(mask))
    # Not `np.argwhere`: a scope can have more members than an array can have axes.
    sizes = game.strategies[game.scope(player)]
    return np.flatnonzero(mask == allowed)[:, None] // (len(mask) // np.cumprod(sizes)) % sizes, allowed
