"""A player's best responses as a list of rows."""

import numpy as np
from numpy.typing import NDArray

from ..constraints.model import Constraints


def rarer_rows(constraints: Constraints, player: int) -> tuple[NDArray[np.int64], bool]:
    """The allowed or the forbidden strategies of the player's scope, whichever are fewer; and True if the allowed."""
    mask = constraints.mask(player)
    allowed = bool(2 * np.count_nonzero(mask) <= len(mask))
    # Not `np.argwhere`: a scope can have more members than an array can have axes.
    sizes = constraints.strategies[constraints.scope(player)]
    return np.flatnonzero(mask == allowed)[:, None] // (len(mask) // np.cumprod(sizes)) % sizes, allowed
