"""For each member of some lists, the lists that hold it, by a counting sort. Importing this module imports numba."""

import numpy as np

from .compiled import kernel
from .ragged import Indices, Offsets


@kernel
def transpose(offsets: Offsets, members: Indices, count: int) -> tuple[Offsets, Indices]:
    """Members are below `count`. Each one's lists come in ascending order."""
    starts, holders = np.zeros(count + 2, dtype=np.int64), np.empty(len(members), dtype=np.int32)
    for member in members:
        starts[member + 2] += 1
    for member in range(count):
        starts[member + 2] += starts[member + 1]
    for holder in range(len(offsets) - 1):
        for at in range(offsets[holder], offsets[holder + 1]):
            holders[starts[members[at] + 1]] = holder
            starts[members[at] + 1] += 1
    return starts[:-1], holders
