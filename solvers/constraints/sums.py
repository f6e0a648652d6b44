"""Constraints on a weighted sum of the neighbours' strategies."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.incidence import Integers, runs, select
from ...core.ragged import Indices, Offsets, offsets_of

Masks = NDArray[np.uint8]
# int64 where every total that can be formed is below 2^62, and Python integers in an object array otherwise.
Numbers = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Sums:
    """Sum c adds one weight for each neighbour of `owner[c]`, and the total says which strategies the owner may play.

    Owners ascend. A player with several sums is satisfied when all of them allow its strategy.

    - `weights_of(c)` has a run for each neighbour, in the order of the owner's scope, with a weight for each of that
      neighbour's strategies. The least weight of each run is 0, and a run may be all 0. No weight exceeds the last
      start, and the weights of a sum have no common divisor.
    - `starts_of(c)` ascends from 0. Segment s holds the totals from `starts[s]` to just below `starts[s + 1]`, and the
      last is unbounded. No start exceeds the greatest total, though the weights may skip over a segment. A sum with
      one segment has only weights of 0.
    - `allowed_of(c)[s, a]` is 1 if the owner may play a in segment s. Each segment allows something. Neighbouring
      segments differ in what they allow, or else in the objective's `segment_values`.

    `weights` and `starts` have the same type.
    """

    owner: Indices
    weight_offsets: Offsets
    weights: Numbers
    segment_offsets: Offsets
    starts: Numbers
    allowed_offsets: Offsets
    allowed: Masks

    @classmethod
    def none(cls) -> "Sums":
        offsets, numbers = np.zeros(1, np.int64), np.empty(0, np.int64)
        return cls(np.empty(0, np.int32), offsets, numbers, offsets, numbers, offsets, np.empty(0, np.uint8))

    def __len__(self) -> int:
        return len(self.owner)

    @property
    def last_starts(self) -> Numbers:
        """For each sum, the total from which on nothing changes."""
        return self.starts[self.segment_offsets[1:] - 1]

    def of(self, player: int) -> range:
        """The sums that the player owns."""
        first, stop = self.owner.searchsorted(np.array([player, player + 1], dtype=np.int32)).tolist()
        return range(first, stop)

    def weights_of(self, index: int) -> Numbers:
        return self.weights[self.weight_offsets[index] : self.weight_offsets[index + 1]]

    def starts_of(self, index: int) -> Numbers:
        return self.starts[self.segment_offsets[index] : self.segment_offsets[index + 1]]

    def allowed_of(self, index: int) -> Masks:
        """With the axes [segment, own strategy]."""
        return self.by_segment(index, self.allowed)

    def by_segment(self, index: int, values: NDArray[Any]) -> NDArray[Any]:
        """The sum's part of an array that is laid out like `allowed`, with the axes [segment, own strategy]."""
        segments = self.segment_offsets[index + 1] - self.segment_offsets[index]
        return values[self.allowed_offsets[index] : self.allowed_offsets[index + 1]].reshape(segments, -1)

    def chosen(self, indices: Integers) -> "Sums":
        """Only these sums, which ascend."""
        cells = self.allowed_offsets[indices + 1] - self.allowed_offsets[indices]
        return Sums(
            self.owner[indices],
            *select(self.weight_offsets, self.weights, indices),
            *select(self.segment_offsets, self.starts, indices),
            offsets_of(cells),
            self.allowed[runs(self.allowed_offsets[indices], cells)],
        )
