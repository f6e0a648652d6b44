"""The last part of a step: add a batch to the output table, which starts at `out` and has `rows` rows so far."""

from ....core.compiled import inlined
from . import workspace as ws
from .layout import Words
from .pairing import bucket_of
from .workspace import LOW, ONE, ZERO, Batch, Costs, Rows, U, Workspace

# A larger lookup does not fit in the second-level cache.
_CACHED_SLOTS = 1 << 16


@inlined
def append(space: Workspace, out: U, rows: U, arcs: U, batch: Batch, count: U) -> U:
    """Store a batch whose rows are all new, with its arcs from `arcs`. Returns the new number of rows."""
    for word in range(len(space.keys)):
        for at in range(count):
            space.keys[word, out + rows + at] = batch.keys[word, at]
    for at in range(count):
        space.pairs[arcs + at] = batch.pairs[at]
    for at in range(count if space.mode == ws.EVERY_ARC else ZERO):
        space.outs[arcs + at] = rows + at
    for at in range(count if space.mode >= ws.COSTED else ZERO):
        space.costs[out + rows + at] = batch.costs[at]
    return rows + count


@inlined
def insert(space: Workspace, out: U, rows: U, arcs: U, kept: Words, slots: U, batch: Batch, count: U) -> U:
    """Like `append`, for rows that may repeat. A row with one arc keeps its last, or with costs its cheapest."""
    keys, first_arc = space.keys, arcs - rows
    for at in range(count):
        batch.homes[at] = bucket_of(batch.keys, U(at), kept, slots)
    # Each insertion waits for the last. Reading their places first, in a loop that does not, overlaps the cache misses.
    for at in range(count if slots > _CACHED_SLOTS else ZERO):
        batch.alive[at] = keys[0, out + min(U(space.lookup[batch.homes[at]]), rows)] | ONE
    for at in range(count):
        keys[0, out + rows] = batch.keys[0, at]
        for word in range(1, len(keys)):
            keys[word, out + rows] = batch.keys[word, at]
        row = _find(keys, out, rows, space.lookup, U(batch.homes[at]), slots)
        if space.mode == ws.EVERY_ARC:
            space.pairs[arcs + at], space.outs[arcs + at] = batch.pairs[at], row
        elif space.mode == ws.ONE_ARC:
            space.pairs[first_arc + row] = batch.pairs[at]
        elif row == rows or batch.costs[at] < space.costs[out + row]:
            space.pairs[first_arc + row], space.costs[out + row] = batch.pairs[at], batch.costs[at]
        rows += U(row == rows)
    return rows


@inlined
def rehash(keys: Words, out: U, rows: U, kept: Words, lookup: Rows, slots: U) -> None:
    for slot in range(slots):
        lookup[slot] = LOW
    for row in range(rows):
        _find(keys, out, U(row), lookup, bucket_of(keys, out + row, kept, slots), slots)


@inlined
def _find(keys: Words, out: U, new: U, lookup: Rows, slot: U, slots: U) -> U:
    """The number of the output row that equals row `new`, which is entered in the lookup if there is no other.

    An empty slot holds the largest number, so that `min` turns it into `new` without a branch.
    """
    while True:
        row = min(U(lookup[slot]), new)
        difference = keys[0, out + row] ^ keys[0, out + new]
        for word in range(1, len(keys)):
            difference |= keys[word, out + row] ^ keys[word, out + new]
        if difference == ZERO:
            lookup[slot] = row
            return row
        slot = slot + ONE if slot + ONE < slots else ZERO


@inlined
def replace_inputs(keys: Words, costs: Costs, costed: bool, left: U, out: U, rows: U) -> int:
    """Move the finished output down to `left`. Returns its least cost, which is taken off all its rows."""
    for word in range(len(keys)):
        for row in range(rows):
            keys[word, left + row] = keys[word, out + row]
    if not costed:
        return 0
    least: int = costs[out]
    for row in range(rows):
        if costs[out + row] < least:
            least = costs[out + row]
    for row in range(rows):
        costs[left + row] = costs[out + row] - least
    return least
