"""From sums in any form to the one form that `Sums` promises."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.incidence import select
from ...core.ragged import Offsets, offsets_of
from ...games.payoffs import SAFE_INTEGERS
from ...games.scopes import Players
from .sums import Numbers, Sums


@dataclass(frozen=True, eq=False)
class Draft:
    """Sums whose owners have equally many strategies, in any order.

    Sum c has the runs `arc_offsets[c]` to `arc_offsets[c + 1]`, one for each neighbour, and run j's weights start at
    `run_offsets[j]`. Weights and starts may be negative: a sum's first segment holds all lower totals too.
    `allowed` has the axes [own strategy, segment], and each segment has one of the `values`.
    """

    owner: Players
    arc_offsets: Offsets
    run_offsets: Offsets
    weights: Numbers
    segment_offsets: Offsets
    starts: Numbers
    allowed: NDArray[np.bool_]
    values: Numbers

    @property
    def weight_offsets(self) -> Offsets:
        return self.run_offsets[self.arc_offsets]


def reduced(operation: np.ufunc, values: NDArray[Any], offsets: Offsets) -> NDArray[Any]:
    """The operation over each list, or 0 where that is empty."""
    filled = offsets[1:] > offsets[:-1]
    if filled.all():
        return np.asarray(operation.reduceat(values, offsets[:-1]))
    result = np.zeros(len(filled), dtype=values.dtype)
    result[filled] = operation.reduceat(values, offsets[:-1][filled])
    return result


def spread(values: NDArray[Any], offsets: Offsets) -> NDArray[Any]:
    """Each list's value, for each of its members."""
    return np.repeat(values, offsets[1:] - offsets[:-1])


def normalised(draft: Draft) -> Draft:
    draft = _capped(_pruned(_shifted(draft)))
    # Capping can make a common divisor, and dividing by it can empty a segment, which may lower the cap.
    while ((divisors := reduced(np.gcd, draft.weights, draft.weight_offsets)) > 1).any():
        divisors = np.maximum(divisors, 1)
        weights = draft.weights // spread(divisors, draft.weight_offsets)
        starts = -(-draft.starts // spread(divisors, draft.segment_offsets))
        draft = _capped(_pruned(replace(draft, weights=weights, starts=starts)))
    return draft


def _shifted(draft: Draft) -> Draft:
    """With each run's least weight 0."""
    least, starts = reduced(np.minimum, draft.weights, draft.run_offsets), draft.starts
    if least.any():
        draft = replace(draft, weights=draft.weights - spread(least, draft.run_offsets))
        starts = starts - spread(reduced(np.add, least, draft.arc_offsets), draft.segment_offsets)
    starts = np.maximum(starts, 0)
    starts[draft.segment_offsets[:-1]] = 0
    return replace(draft, starts=starts)


def _pruned(draft: Draft) -> Draft:
    """Without the segments that are empty, out of reach, or the same as the one before."""
    top = _greatest_totals(draft)
    filled = np.append(draft.starts[1:] > draft.starts[:-1], True)
    filled[draft.segment_offsets[1:] - 1] = True
    draft = _with_segments(draft, filled & (draft.starts <= spread(top, draft.segment_offsets)))
    differs = (draft.allowed[:, 1:] != draft.allowed[:, :-1]).any(axis=0) | (draft.values[1:] != draft.values[:-1])
    return _with_segments(draft, np.append(True, differs) | (draft.starts == 0))


def _with_segments(draft: Draft, wanted: NDArray[np.bool_]) -> Draft:
    if wanted.all():
        return draft
    kept = np.flatnonzero(wanted)
    return replace(
        draft,
        segment_offsets=offsets_of(wanted)[draft.segment_offsets],
        starts=draft.starts[kept],
        allowed=draft.allowed.take(kept, axis=1),
        values=draft.values[kept],
    )


def _capped(draft: Draft) -> Draft:
    last = draft.starts[draft.segment_offsets[1:] - 1]
    return replace(draft, weights=np.minimum(draft.weights, spread(last, draft.weight_offsets)))


def joined(drafts: Sequence[Draft]) -> tuple[Sums, Numbers]:
    """Normalised drafts in the order of their owners, and the value of each segment."""
    if not drafts:
        return Sums.none(), np.empty(0, np.int8)
    owner = np.concatenate([draft.owner for draft in drafts]).astype(np.int32)
    order = np.argsort(owner, kind="stable") if (owner[1:] < owner[:-1]).any() else None

    def lists(offsets: list[Offsets], parts: list[NDArray[Any]]) -> tuple[Offsets, NDArray[Any]]:
        bounds, members = offsets_of(np.concatenate(list(map(np.diff, offsets)))), np.concatenate(parts)
        return (bounds, members) if order is None else select(bounds, members, order)

    segments = [draft.segment_offsets for draft in drafts]
    weight_offsets, weights = lists([draft.weight_offsets for draft in drafts], [draft.weights for draft in drafts])
    segment_offsets, starts = lists(segments, [draft.starts for draft in drafts])
    _, values = lists(segments, [draft.values for draft in drafts])
    allowed_offsets, allowed = lists(
        [draft.segment_offsets * len(draft.allowed) for draft in drafts], [draft.allowed.T.ravel() for draft in drafts]
    )
    if weights.dtype == object and all(_greatest_totals(draft).max() < SAFE_INTEGERS for draft in drafts):
        weights, starts = weights.astype(np.int64), starts.astype(np.int64)
    sums = Sums(
        np.sort(owner), weight_offsets, weights, segment_offsets, starts, allowed_offsets, allowed.view(np.uint8)
    )
    return sums, values


def _greatest_totals(draft: Draft) -> Numbers:
    return reduced(np.add, reduced(np.maximum, draft.weights, draft.run_offsets), draft.arc_offsets)
