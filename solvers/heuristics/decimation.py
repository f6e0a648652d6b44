"""How fast `bp` and `sp` decimate."""

import numpy as np
from numpy.typing import NDArray

# Messages have converged when no sweep moves one by more than this.
TOLERANCE = 0.005
# The most sweeps before the first step of a decimation, and after each step.
FIRST_SWEEPS, STEP_SWEEPS = 200, 12
_FIRST_SHARE = 0.16


def strongest(strengths: NDArray[np.float64], total: int, round_number: int) -> NDArray[np.intp]:
    """Which of the free variables to fix next, strongest first. There are `total` variables, free or not.

    The share halves with each round: a large game gets a rough answer early, and a hard one a careful answer later.
    """
    wanted = _FIRST_SHARE * 0.5**round_number * max(len(strengths), total / 8)
    size = min(max(int(wanted), 1), len(strengths))
    # A stable sort gives the same order on every processor, and so the same answer for a seed.
    return np.argsort(-strengths, kind="stable")[:size]
