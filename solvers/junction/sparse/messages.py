"""The compiled loop over a plan's steps. Each step pairs rows in batches, drops hopeless pairs, and stores the rest.

The inner loops write first and then advance by a Boolean, because a branch on a mask is mispredicted half the time.
"""

import numpy as np

from ....core.compiled import inlined, lean_kernel
from ..factors import Factors
from ..planning.plan import JOIN, UNIT, Plan
from . import workspace as ws
from .layout import Layout, Words
from .workspace import BATCH, CHEAPEST_ARC, EVERY_ARC, MAX_AXES, ONE_ARC, Limits, Scratch, U, Workspace

_0, _1, _32, _LOW, _BATCH = U(0), U(1), U(32), U(0xFFFFFFFF), U(BATCH)
_GOLDEN = U(0x9E3779B97F4A7C15)
_WORD, _SHIFT, _FIELD, _STRIDE, _DOMAIN = range(5)
_KNOWN, _UNKNOWN, _START = range(3)


@lean_kernel
def advance(factors: Factors, plan: Plan, layout: Layout, space: Workspace, scratch: Scratch, limits: Limits) -> int:
    """Run steps, and return why it stopped. A step that is cut short changes nothing but the count of work."""
    stop, allowance, large, bound = limits
    cursor = space.cursor
    enough = cursor[ws.WORK] + allowance
    while cursor[ws.STEP] < stop:
        step, deadline = cursor[ws.STEP], cursor[ws.WORK] + allowance
        if cursor[ws.WORK] > enough:
            return ws.PAUSED
        if plan.left[step] != UNIT and space.rows[plan.left[step]] >= large:
            return ws.LARGE
        status = _step(factors, plan, layout, space, scratch, step, deadline, bound - cursor[ws.VIOLATIONS])
        if status != ws.DONE:
            return status
        cursor[ws.STEP] += 1
    return ws.DONE


@inlined
def _step(
    factors: Factors,
    plan: Plan,
    layout: Layout,
    space: Workspace,
    scratch: Scratch,
    step: int,
    deadline: int,
    slack: int,
) -> int:
    """The stack ends with the left table, the right table and the output. The output then takes their place.

    The right table of a mask is every combination of the variables that the left table lacks.
    """
    factor, below, keys, soft = plan.factor[step], plan.left[step], space.keys, space.mode == CHEAPEST_ARC
    top, left_rows, buckets = U(space.cursor[ws.TOP]), _1, _1
    if below != UNIT:
        left_rows = U(space.rows[below])
        for at in range(U(layout.separator_offsets[below]), U(layout.separator_offsets[below + 1])):
            scratch.marks[np.uint32(layout.separators[at])] = 2 * step
    if factor == JOIN:
        right_rows = U(space.rows[step - 1])
        right, out = top - right_rows, top
        buckets = right_rows if right_rows > 4 and left_rows * right_rows > 128 else _1
        if buckets + right_rows + 2 > len(space.buckets):
            return _ask(space, ws.NEEDS_BUCKETS, buckets + right_rows + 2)
        for word in range(len(keys)):
            scratch.shared[word] = layout.kept[below, word] & layout.kept[step - 1, word]
        _sort_into_buckets(space, scratch, right, right_rows, buckets)
    else:
        right_rows = _sort_axes(factors, layout, scratch, factor, 2 * step, 0)
        right = top + U(below == UNIT)
        out = right + right_rows
        if out > keys.shape[1]:
            return _ask(space, ws.NEEDS_KEYS, out)
        _combine_unknowns(space, scratch, top, right)
    left = right - left_rows
    size = left_rows + right_rows if factor == JOIN else left_rows * right_rows
    filters = _choose_filters(factors, plan, layout, scratch, step, size, right_rows) if size > 48 and not soft else 0

    row, skip, rows, slots, arcs = _0, _0, _0, _0, U(space.ends[step])
    while row < left_rows:
        if factor == JOIN:
            count, row, skip = _pair_tables(space, scratch, left, left_rows, right, buckets, row, skip)
        else:
            count, row, skip = _pair_mask(
                factors, factor, space, scratch, left, left_rows, right, right_rows, row, skip
            )
        space.cursor[ws.WORK] += count
        if space.cursor[ws.WORK] > deadline:
            return ws.PAUSED
        if factor == JOIN:
            _join_keys(space, scratch, left, right, count)
        for word in range(len(keys)):
            kept = layout.kept[step, word]
            for at in range(count):
                scratch.keys[word, at] &= kept
        if filters or soft or (factor == JOIN and len(keys) > 1):
            count = _sift(factors, factor, space, scratch, left, right, count, filters, slack)
        if out + rows + count > keys.shape[1]:
            return _ask(space, ws.NEEDS_KEYS, out + rows + count)
        if arcs + count + (_0 if space.mode == EVERY_ARC else rows) > len(space.pairs):
            return _ask(space, ws.NEEDS_ARCS, arcs + count + rows)
        if not layout.forgets[step]:
            rows = _append(space, scratch, count, out, rows, arcs + (_0 if space.mode == EVERY_ARC else rows))
        else:
            if 2 * (rows + count) > slots:
                expected = max(rows + count, left_rows if row < left_rows else _0)
                slots = expected * U(8 if expected < 1 << 14 else 3)
                if slots > len(space.lookup):
                    return _ask(space, ws.NEEDS_LOOKUP, slots)
                _rehash(space, layout.kept[step], out, rows, slots)
            rows = _insert(space, scratch, layout.kept[step], count, out, rows, arcs, slots)
        arcs += count if space.mode == EVERY_ARC else _0
    space.rows[step], space.ends[step + 1] = rows, arcs if space.mode == EVERY_ARC else arcs + rows
    _replace_inputs(space, left, out, rows)
    return ws.DONE if rows else ws.EMPTY


@inlined
def _ask(space: Workspace, status: int, length: int) -> int:
    space.cursor[ws.WANTED] = length
    return status


@inlined
def _sort_axes(factors: Factors, layout: Layout, scratch: Scratch, factor: int, mark: int, slot: int) -> U:
    """Sort a factor's axes into the known, which bear `mark`, and the unknown. Returns the latter's combinations."""
    known, unknown, stride, combinations = _0, _0, _1, _1
    for at in range(factors.scope_offsets[factor + 1] - 1, factors.scope_offsets[factor] - 1, -1):
        variable = np.uint32(factors.scopes[U(at)])
        domain, seen = U(factors.domains[variable]), scratch.marks[variable] == mark
        if domain > _1:
            place = known if seen else U(MAX_AXES - 1) - unknown
            scratch.fields[slot, place, _WORD] = layout.slots[variable] >> 6
            scratch.fields[slot, place, _SHIFT] = layout.slots[variable] & 63
            scratch.fields[slot, place, _FIELD] = (_1 << U(layout.bits[variable])) - _1
            scratch.fields[slot, place, _STRIDE] = stride
            scratch.fields[slot, place, _DOMAIN] = domain
            known, unknown = known + U(seen), unknown + U(not seen)
            stride, combinations = stride * domain, combinations * (_1 if seen else domain)
    scratch.filters[slot, _KNOWN], scratch.filters[slot, _UNKNOWN] = known, unknown
    return combinations


@inlined
def _list_offsets(scratch: Scratch, slot: int, first: U, last: U, start: U) -> U:
    """Write the mask offset of each combination of some axes to `offsets[start:]`. Returns how many there are."""
    scratch.offsets[start], size = _0, _1
    for axis in range(first, last):
        domain, stride = scratch.fields[slot, axis, _DOMAIN], scratch.fields[slot, axis, _STRIDE]
        for at in range(start, start + size * (domain - _1)):
            scratch.offsets[at + size] = scratch.offsets[at] + stride
        size *= domain
    return size


@inlined
def _combine_unknowns(space: Workspace, scratch: Scratch, top: U, right: U) -> None:
    """Write the right table of a mask, after the unit row if `top` is below `right`."""
    first = U(MAX_AXES) - scratch.filters[0, _UNKNOWN]
    _list_offsets(scratch, 0, first, U(MAX_AXES), _0)
    if space.mode == CHEAPEST_ARC:
        space.costs[top] = 0
    for word in range(U(len(space.keys))):
        space.keys[word, top], space.keys[word, right], size = _0, _0, _1
        for axis in range(first, U(MAX_AXES)):
            domain = scratch.fields[0, axis, _DOMAIN]
            unit = U(scratch.fields[0, axis, _WORD] == word) << scratch.fields[0, axis, _SHIFT]
            for at in range(right, right + size * (domain - _1)):
                space.keys[word, at + size] = space.keys[word, at] + unit
            size *= domain


@inlined
def _find_entries(scratch: Scratch, slot: int, keys: Words, start: U, count: U) -> None:
    """For each key, the mask offset of its known axes."""
    for at in range(count):
        scratch.entries[at] = 0
    for axis in range(scratch.filters[slot, _KNOWN]):
        word, shift = scratch.fields[slot, axis, _WORD], scratch.fields[slot, axis, _SHIFT]
        field, stride = scratch.fields[slot, axis, _FIELD], scratch.fields[slot, axis, _STRIDE]
        for at in range(count):
            scratch.entries[at] += ((keys[word, start + at] >> shift) & field) * stride


@inlined
def _pair_mask(
    factors: Factors,
    factor: int,
    space: Workspace,
    scratch: Scratch,
    left: U,
    left_rows: U,
    right: U,
    right_rows: U,
    row: U,
    skip: U,
) -> tuple[U, U, U]:
    """One batch of (left row, mask entry) and its keys, from `row` and its combination `skip`. Says where it ended."""
    rows = left_rows - row
    if rows * right_rows > _BATCH:
        rows = max(_1, U(np.uint32(BATCH) // np.uint32(right_rows)))
    stop, start, soft = min(right_rows, skip + _BATCH), U(factors.mask_offsets[factor]), U(space.mode == CHEAPEST_ARC)
    _find_entries(scratch, 0, space.keys, left + row, rows)
    count = _0
    for combination in range(skip, stop):
        mask, pair = start + scratch.offsets[combination], combination << _32
        for at in range(rows):
            scratch.pairs[count] = pair | at
            count += U(factors.masks[mask + scratch.entries[at]]) | soft
    _join_keys(space, scratch, left + row, right, count)
    for at in range(count):
        near, combination = scratch.pairs[at] & _LOW, scratch.pairs[at] >> _32
        scratch.pairs[at] = (row + near) | (scratch.entries[near] + scratch.offsets[combination]) << _32
    return (count, row + rows, _0) if stop == right_rows else (count, row, stop)


@inlined
def _join_keys(space: Workspace, scratch: Scratch, left: U, right: U, count: U) -> None:
    for word in range(len(space.keys)):
        for at in range(count):
            pair = scratch.pairs[at]
            scratch.keys[word, at] = space.keys[word, left + (pair & _LOW)] | space.keys[word, right + (pair >> _32)]


@inlined
def _bucket(keys: Words, row: U, bits: Words, buckets: U) -> U:
    """A hash of these bits of a row, below `buckets`."""
    mixed = (keys[0, row] & bits[0]) * _GOLDEN
    for word in range(1, len(keys)):
        mixed = (mixed ^ (mixed >> _32) ^ (keys[word, row] & bits[word])) * _GOLDEN
    return ((mixed >> _32) * buckets) >> _32


@inlined
def _sort_into_buckets(space: Workspace, scratch: Scratch, right: U, rows: U, count: U) -> None:
    """Bucket b lists right rows at `buckets[buckets[b]:buckets[b + 1]]`, by the hash of their shared variables."""
    buckets = space.buckets
    for at in range(count + _1):
        buckets[at] = 0
    for row in range(rows):
        buckets[_bucket(space.keys, right + row, scratch.shared, count)] += 1
    end = count + _1
    for at in range(count + _1):
        end += buckets[at]
        buckets[at] = end
    for row in range(rows):
        bucket = _bucket(space.keys, right + row, scratch.shared, count)
        buckets[bucket] -= 1
        buckets[buckets[bucket]] = row


@inlined
def _pair_tables(
    space: Workspace, scratch: Scratch, left: U, left_rows: U, right: U, buckets: U, row: U, skip: U
) -> tuple[U, U, U]:
    """One batch of (left row, right row) that agree in the first word, from `row` and its match `skip`."""
    count, shared = _0, scratch.shared[0]
    while row < left_rows:
        bucket, key = _bucket(space.keys, left + row, scratch.shared, buckets), space.keys[0, left + row]
        begin, end = space.buckets[bucket] + skip, U(space.buckets[bucket + _1])
        stop = min(end, begin + _BATCH - count)
        for at in range(begin, stop):
            other = U(space.buckets[at])
            scratch.pairs[count] = row | other << _32
            count += U((key ^ space.keys[0, right + other]) & shared == _0)
        if stop < end:
            return count, row, skip + stop - begin
        row, skip = row + _1, _0
    return count, row, _0


@inlined
def _choose_filters(
    factors: Factors, plan: Plan, layout: Layout, scratch: Scratch, step: int, size: U, taken: U
) -> int:
    """Look ahead: project the masks outside this subtree that hold a new variable, and keep those that bite.

    A row that such a mask forbids, whatever the unknown players do, is in no equilibrium.
    """
    begin, end, mark = layout.separator_offsets[step], layout.separator_offsets[step + 1], 2 * step + 1
    candidates = 0
    for at in range(begin, end):
        variable = layout.separators[at]
        new, scratch.marks[variable] = scratch.marks[variable] != 2 * step, mark
        for held in range(factors.holder_offsets[variable], factors.holder_offsets[variable + 1] if new else 0):
            factor = factors.holders[held]
            entries = factors.mask_offsets[factor + 1] - factors.mask_offsets[factor]
            wanted = entries <= 4 * size and not plan.first[step] <= plan.position[factor] <= step
            for other in range(candidates):
                wanted &= scratch.candidates[other] != factor
            if wanted and candidates < 4 * ws.MAX_FILTERS:
                scratch.candidates[candidates] = factor
                candidates += 1
    filters, used = 0, _0
    for candidate in range(candidates):
        factor, slot = scratch.candidates[candidate], filters + 1
        entries = U(factors.mask_offsets[factor + 1] - factors.mask_offsets[factor])
        if filters < ws.MAX_FILTERS and used + entries <= ws.PROJECTION_SPACE:
            _sort_axes(factors, layout, scratch, int(factor), mark, slot)
            scratch.filters[slot, _START] = used
            if _project(factors, scratch, factor, slot, taken if plan.factor[step] != JOIN else _0):
                filters, used = slot, used + entries
    return filters


@inlined
def _project(factors: Factors, scratch: Scratch, factor: int, slot: int, free: U) -> bool:
    """Project a mask on its known axes, and say whether that forbids a tenth of their combinations."""
    known = _list_offsets(scratch, slot, _0, scratch.filters[slot, _KNOWN], free)
    unknown = _list_offsets(scratch, slot, U(MAX_AXES) - scratch.filters[slot, _UNKNOWN], U(MAX_AXES), free + known)
    start, allowed = U(factors.mask_offsets[factor]), _0
    for at in range(free, free + known):
        entry, possible = scratch.offsets[at], _0
        for other in range(free + known, free + known + unknown):
            possible |= factors.masks[start + entry + scratch.offsets[other]]
        scratch.projections[scratch.filters[slot, _START] + entry] = possible
        allowed += possible
    return bool(10 * allowed <= 9 * known)


@inlined
def _sift(
    factors: Factors,
    factor: int,
    space: Workspace,
    scratch: Scratch,
    left: U,
    right: U,
    count: U,
    filters: int,
    slack: int,
) -> U:
    """Drop the pairs that a filter forbids, that disagree after the first word, or that have too many violations."""
    alive, pairs = scratch.alive, scratch.pairs
    for at in range(count):
        alive[at] = 1
    for slot in range(1, filters + 1):
        _find_entries(scratch, slot, scratch.keys, _0, count)
        start = scratch.filters[slot, _START]
        for at in range(count):
            alive[at] &= scratch.projections[start + scratch.entries[at]]
    for word in range(1, len(space.keys) if factor == JOIN else 1):
        for at in range(count):
            difference = space.keys[word, left + (pairs[at] & _LOW)] ^ space.keys[word, right + (pairs[at] >> _32)]
            alive[at] &= difference & scratch.shared[word] == _0
    if space.mode == CHEAPEST_ARC:
        size = _0
        for at in range(count):
            other = pairs[at] >> _32
            cost = space.costs[left + (pairs[at] & _LOW)] + (
                U(space.costs[right + other])
                if factor == JOIN
                else _1 - factors.masks[U(factors.mask_offsets[factor]) + other]
            )
            alive[at] &= cost <= U(slack)
            scratch.costs[size] = cost
            size += alive[at]
    for word in range(1, len(space.keys)):
        size = _0
        for at in range(count):
            scratch.keys[word, size] = scratch.keys[word, at]
            size += alive[at]
    size = _0
    for at in range(count):
        pairs[size], scratch.keys[0, size] = pairs[at], scratch.keys[0, at]
        size += alive[at]
    return size


@inlined
def _append(space: Workspace, scratch: Scratch, count: U, out: U, rows: U, arcs: U) -> U:
    """Store a batch whose rows are all new."""
    for word in range(len(space.keys)):
        for at in range(count):
            space.keys[word, out + rows + at] = scratch.keys[word, at]
    for at in range(count):
        space.pairs[arcs + at] = scratch.pairs[at]
    for at in range(count if space.mode == EVERY_ARC else _0):
        space.outs[arcs + at] = rows + at
    for at in range(count if space.mode == CHEAPEST_ARC else _0):
        space.costs[out + rows + at] = scratch.costs[at]
    return rows + count


@inlined
def _find(space: Workspace, out: U, new: U, slot: U, slots: U) -> U:
    """The number of the output row that equals row `new`, which is entered in the lookup if there is no other.

    An empty slot holds the largest number, so that `min` turns it into `new` without a branch.
    """
    keys = space.keys
    while True:
        row = min(U(space.lookup[slot]), new)
        difference = keys[0, out + row] ^ keys[0, out + new]
        for word in range(1, len(keys)):
            difference |= keys[word, out + row] ^ keys[word, out + new]
        if difference == _0:
            space.lookup[slot] = row
            return row
        slot = slot + _1 if slot + _1 < slots else _0


@inlined
def _rehash(space: Workspace, kept: Words, out: U, rows: U, slots: U) -> None:
    for slot in range(slots):
        space.lookup[slot] = _LOW
    for row in range(rows):
        _find(space, out, row, _bucket(space.keys, out + row, kept, slots), slots)


@inlined
def _insert(space: Workspace, scratch: Scratch, kept: Words, count: U, out: U, rows: U, arcs: U, slots: U) -> U:
    """Store a batch whose rows may repeat. A row with one arc keeps its last, or with costs its cheapest."""
    for at in range(count):
        scratch.homes[at] = _bucket(scratch.keys, at, kept, slots)
    # Each insertion waits for the last. Reading their places first, in a loop that does not, overlaps the cache misses.
    for at in range(count if slots > 1 << 16 else _0):
        scratch.fetched[at] = space.keys[0, out + min(U(space.lookup[scratch.homes[at]]), rows)]
    for at in range(count):
        space.keys[0, out + rows] = scratch.keys[0, at]
        for word in range(1, len(space.keys)):
            space.keys[word, out + rows] = scratch.keys[word, at]
        row = _find(space, out, rows, U(scratch.homes[at]), slots)
        if space.mode == EVERY_ARC:
            space.pairs[arcs + at], space.outs[arcs + at] = scratch.pairs[at], row
        elif space.mode == ONE_ARC:
            space.pairs[arcs + row] = scratch.pairs[at]
        elif row == rows or scratch.costs[at] < space.costs[out + row]:
            space.pairs[arcs + row], space.costs[out + row] = scratch.pairs[at], scratch.costs[at]
        rows += U(row == rows)
    return rows


@inlined
def _replace_inputs(space: Workspace, left: U, out: U, rows: U) -> None:
    for word in range(len(space.keys)):
        for row in range(rows):
            space.keys[word, left + row] = space.keys[word, out + row]
    space.cursor[ws.TOP] = left + rows
    if space.mode == CHEAPEST_ARC and rows:
        least = space.costs[out]
        for row in range(rows):
            least = min(least, space.costs[out + row])
        for row in range(rows):
            space.costs[left + row] = space.costs[out + row] - least
        space.cursor[ws.VIOLATIONS] += least
