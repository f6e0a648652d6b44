"""Which list holds which member: vectorised look-ups in, and unions of, the lists of ragged.py."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .ragged import Indices, Offsets, offsets_of, owners

Integers = NDArray[np.signedinteger[Any]]


def pair_codes(lists: Integers, members: Integers) -> NDArray[np.int64]:
    """One integer for each pair, which sorts by list and then by member."""
    return (lists.astype(np.int64) << 32) + members


def holds(sorted_codes: NDArray[np.int64], lists: Integers, members: Integers) -> NDArray[np.bool_]:
    """Whether each pair is among `sorted_codes`. The list -1 holds nothing."""
    if not len(sorted_codes):
        return np.zeros(len(lists), dtype=np.bool_)
    wanted = pair_codes(lists, members)
    return np.asarray(sorted_codes.take(np.searchsorted(sorted_codes, wanted), mode="clip") == wanted)


def runs(starts: Integers, sizes: Integers) -> Offsets:
    """The ranges from `starts[i]`, of `sizes[i]` numbers each, one after another."""
    bounds = offsets_of(sizes)
    return np.repeat(starts - bounds[:-1], sizes) + np.arange(bounds[-1], dtype=np.int64)


def select(offsets: Offsets, members: Indices, chosen: Integers) -> tuple[Offsets, Indices]:
    """The chosen lists, in that order."""
    sizes = offsets[chosen + 1] - offsets[chosen]
    return offsets_of(sizes), members[runs(offsets[chosen], sizes)]


def group(count: int, lists: Integers, members: Integers) -> tuple[Offsets, Indices]:
    """The `count` lists that hold these pairs, each ascending and without repeats."""
    codes = np.sort(pair_codes(lists, members))
    codes = codes[np.diff(codes, prepend=-1) != 0]
    return offsets_of(np.bincount(codes >> 32, minlength=count)), (codes & 0xFFFFFFFF).astype(np.int32)


def unions(offsets: Offsets, chosen: Indices, set_offsets: Offsets, set_members: Indices) -> tuple[Offsets, Indices]:
    """For each list of set numbers in (`offsets`, `chosen`), the union of those sets."""
    bounds, members = select(set_offsets, set_members, chosen)
    return group(len(offsets) - 1, owners(bounds[offsets]), members)


def kernel_arrays(offsets: Offsets, members: Indices) -> tuple[Offsets, Indices]:
    """The lists in the one layout that the kernels are compiled for. Read-only arrays would compile them again."""
    return np.require(offsets, np.int64, ["C", "W"]), np.require(members, np.int32, ["C", "W"])
