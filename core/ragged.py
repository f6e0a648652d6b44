"""Lists of lists in two flat arrays: list i is `members[offsets[i]:offsets[i + 1]]`."""

from collections.abc import Iterable
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike, NDArray

Offsets = NDArray[np.int64]
Indices = NDArray[np.int32]


def offsets_of(sizes: ArrayLike) -> Offsets:
    """Where each list starts, given the lists' sizes, and then the total."""
    counts = np.asarray(sizes, dtype=np.int64)
    offsets = np.zeros(len(counts) + 1, dtype=np.int64)
    np.cumsum(counts, out=offsets[1:])
    return offsets


def flatten(lists: Iterable[Iterable[int]]) -> tuple[Offsets, Indices]:
    """The offsets and members of `lists`."""
    rows = [list(row) for row in lists]
    offsets = offsets_of([len(row) for row in rows])
    return offsets, np.fromiter(chain.from_iterable(rows), dtype=np.int32, count=offsets[-1])


def unflatten(offsets: Offsets, members: Indices) -> list[list[int]]:
    """The lists as Python lists."""
    flat, bounds = members.tolist(), offsets.tolist()
    return [flat[bounds[i] : bounds[i + 1]] for i in range(len(bounds) - 1)]


def owners(offsets: Offsets) -> Indices:
    """For each member, the number of its list."""
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int32), np.diff(offsets))
