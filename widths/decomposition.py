"""Tree decompositions and hypertree decompositions, in flat arrays."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..core.ragged import Indices, Offsets, flatten


@dataclass(frozen=True, eq=False)
class TreeDecomposition:
    """Bag b is `members[offsets[b]:offsets[b + 1]]`, below the bag `parents[b]`.

    A root has the parent -1. There may be several, one for each component, and the bags come in any order.
    """

    offsets: Offsets
    members: Indices
    parents: Indices

    @classmethod
    def from_bags(cls, bags: Iterable[Iterable[int]], parents: ArrayLike) -> Self:
        return cls(*flatten(bags), np.asarray(parents, dtype=np.int32))

    @property
    def bag_count(self) -> int:
        return len(self.parents)

    @property
    def width(self) -> int:
        """The size of the largest bag, less one."""
        return int(np.diff(self.offsets).max(initial=1)) - 1

    def bag(self, index: int) -> Indices:
        return self.members[self.offsets[index] : self.offsets[index + 1]]


@dataclass(frozen=True, eq=False)
class HypertreeDecomposition:
    """The triple (T, χ, λ) of Definition A.1: `tree` is T with χ, and `cover(b)` is λ(b), as hyperedge numbers."""

    tree: TreeDecomposition
    cover_offsets: Offsets
    covers: Indices

    @property
    def width(self) -> int:
        """The size of the largest cover."""
        return int(np.diff(self.cover_offsets).max(initial=0))

    def cover(self, index: int) -> Indices:
        return self.covers[self.cover_offsets[index] : self.cover_offsets[index + 1]]
