"""The second part of a step: drop the pairs that a later mask forbids, that disagree, or that cost too much."""

from ....core.compiled import inlined
from ....core.ragged import Indices
from ..factors import Factors
from ..planning.plan import Plan
from . import workspace as ws
from .layout import Words
from .pairing import find_entries, list_offsets
from .workspace import HALF, LOW, ZERO, Axes, Batch, Flags, U, Workspace

_MAX_AXES = U(ws.MAX_AXES)
# A hub is new in many steps, so that going through all its masks in each would take quadratic time.
_MAX_HOLDERS = 128


@inlined
def list_candidates(factors: Factors, plan: Plan, axes: Axes, output: Indices, step: int, size: U, soft: int) -> int:
    """Mark the output's variables, and list the hard masks outside this subtree that hold a new one.

    A row that such a mask forbids, whatever the unknown players do, is in no equilibrium. One place stays free.
    """
    count = 0
    for variable in output:
        new, axes.marks[variable] = axes.marks[variable] != 2 * step, 2 * step + 1
        begin, end = factors.holder_offsets[variable], factors.holder_offsets[variable + 1]
        for held in range(begin, min(end, begin + _MAX_HOLDERS) if new else begin):
            factor = factors.holders[held]
            entries = factors.mask_offsets[factor + 1] - factors.mask_offsets[factor]
            wanted = factor >= soft and entries <= 4 * size and not plan.first[step] <= plan.position[factor] <= step
            for other in range(count):
                wanted &= axes.candidates[other] != factor
            if wanted and count + 1 < len(axes.candidates):
                axes.candidates[count] = factor
                count += 1
    return count


@inlined
def project(masks: Flags, start: U, axes: Axes, slot: U, to: U, free: U) -> tuple[bool, bool]:
    """Project the mask at `start` on its known axes, as a filter at `to`.

    Says whether that forbids a tenth of their combinations, and whether they decide the unknown axes.
    """
    offsets, axes.slots[slot, ws.START] = axes.offsets, to
    known = list_offsets(axes.fields, slot, ZERO, axes.slots[slot, ws.KNOWN], offsets, free)
    unknown = list_offsets(
        axes.fields, slot, _MAX_AXES - axes.slots[slot, ws.UNKNOWN], _MAX_AXES, offsets, free + known
    )
    allowed = ones = ZERO
    for at in range(free, free + known):
        entry, possible = offsets[at], ZERO
        for other in range(free + known, free + known + unknown):
            possible += masks[start + entry + offsets[other]]
        axes.projections[to + entry] = possible > ZERO
        allowed, ones = allowed + U(possible > ZERO), ones + possible
    return bool(10 * allowed <= 9 * known), bool(ones == allowed)


@inlined
def apply_filter(axes: Axes, slot: U, batch: Batch, count: U) -> None:
    find_entries(axes.fields, slot, axes.slots[slot, ws.KNOWN], batch.keys, ZERO, count, batch.entries)
    start = axes.slots[slot, ws.START]
    for at in range(count):
        batch.alive[at] &= axes.projections[start + batch.entries[at]]


@inlined
def compare_words(keys: Words, left: U, right: U, shared: Words, batch: Batch, count: U) -> None:
    """Pairing two tables compares their first words only."""
    for word in range(1, len(keys)):
        for at in range(count):
            difference = keys[word, left + (batch.pairs[at] & LOW)] ^ keys[word, right + (batch.pairs[at] >> HALF)]
            batch.alive[at] &= difference & shared[word] == ZERO


@inlined
def add_costs(
    factors: Factors, space: Workspace, left: U, joins: bool, right: U, slack: int, batch: Batch, count: U
) -> None:
    """`right` is where the right table starts in a join, and otherwise where the mask starts."""
    for at in range(count):
        cost, other = space.costs[left + (batch.pairs[at] & LOW)], right + (batch.pairs[at] >> HALF)
        if joins:
            cost += space.costs[other]
        elif space.mode == ws.BEST_ARC:
            cost -= factors.scores[other]
        else:
            cost += factors.masks[other] == 0
        batch.costs[at] = cost
        batch.alive[at] &= cost <= slack


@inlined
def compact(batch: Batch, count: U, costed: bool) -> U:
    """Close the gaps between the pairs that are alive, and return how many those are."""
    size = ZERO
    for at in range(count if costed else ZERO):
        batch.costs[size] = batch.costs[at]
        size += batch.alive[at]
    for word in range(1, len(batch.keys)):
        size = ZERO
        for at in range(count):
            batch.keys[word, size] = batch.keys[word, at]
            size += batch.alive[at]
    size = ZERO
    for at in range(count):
        batch.pairs[size], batch.keys[0, size] = batch.pairs[at], batch.keys[0, at]
        size += batch.alive[at]
    return size
