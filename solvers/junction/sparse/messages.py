"""The compiled loop over a plan's steps. Each step pairs rows in batches, drops hopeless pairs, and stores the rest.

The parts are in pairing.py, sifting.py and storing.py. Their inner loops write first and then advance by a Boolean,
because a branch on a mask is mispredicted half the time.
"""

import numpy as np

from ....core.compiled import lean_kernel
from ..factors import Factors
from ..planning.plan import JOIN, UNIT, Plan
from . import workspace as ws
from .layout import Layout
from .pairing import combine_unknowns, join_keys, name_entries, pair_mask, pair_tables, sort_axes, sort_into_buckets
from .sifting import add_costs, apply_filter, compact, compare_words, list_candidates, project
from .storing import append, insert, rehash, replace_inputs
from .workspace import ONE, ZERO, Limits, Scratch, U, Workspace

# A step with fewer pairs is not worth looking ahead for.
_FEW_PAIRS = 48
_NO_BOUND = 2**63 - 1


@lean_kernel
def advance(factors: Factors, plan: Plan, layout: Layout, space: Workspace, scratch: Scratch, limits: Limits) -> int:
    """Run steps, and return why it stopped. The next call goes on with the very next batch, so no work is lost.

    During a step the stack ends with the left table, the right table and the output, which then takes their place.
    The right table of a mask is every combination of the variables that the left table lacks.
    This is one long function because numba optimises a part again for each level of calls above it.
    """
    batch, axes, shared = scratch
    cursor, keys, mode = space.cursor, space.keys, space.mode
    while cursor[ws.STEP] < limits.stop_step:
        step = cursor[ws.STEP]
        factor, below, kept = np.int64(plan.factor[step]), plan.left[step], layout.kept[step]
        joins, soft = factor == JOIN, bool(0 <= factor < limits.soft_factors)
        top, left_rows, buckets, start = U(cursor[ws.TOP]), ONE, ONE, ZERO
        if cursor[ws.WORK] > limits.work:
            return ws.PAUSED

        # Lay out the two inputs.
        if below != UNIT:
            left_rows = U(space.rows[below])
            if space.rows[below] >= limits.large_rows:
                return ws.LARGE
            for at in range(U(layout.separator_offsets[below]), U(layout.separator_offsets[below + 1])):
                axes.marks[U(layout.separators[at])] = 2 * step
        if joins:
            right_rows = U(space.rows[step - 1])
            right, out, size = top - right_rows, top, left_rows + right_rows
            buckets = right_rows if right_rows > 4 and left_rows * right_rows > 128 else ONE
            cursor[ws.WANTED] = buckets + right_rows + 2
            if cursor[ws.WANTED] > len(space.buckets):
                return ws.NEEDS_BUCKETS
            for word in range(len(keys)):
                shared[word] = layout.kept[below, word] & layout.kept[step - 1, word]
            if not cursor[ws.ROW] | cursor[ws.SKIP]:
                sort_into_buckets(keys, right, right_rows, shared, space.buckets, buckets)
        else:
            right_rows = sort_axes(factors, layout.slots, layout.bits, axes, factor, 2 * step, ZERO)
            right, start = top + U(below == UNIT), U(factors.mask_offsets[factor])
            out, size = right + right_rows, left_rows * right_rows
            cursor[ws.WANTED] = out
            if cursor[ws.WANTED] > keys.shape[1]:
                return ws.NEEDS_KEYS
            combine_unknowns(axes, keys, top, right)
            if mode >= ws.COSTED:
                space.costs[top] = 0
        left = right - left_rows

        # Look ahead: keep the projections of later masks that forbid enough to be worth applying.
        # The step's own mask may show that what it forgets follows from what it keeps, so that no row can repeat.
        filters, used, repeats = ZERO, ZERO, layout.forgets[step]
        if size > _FEW_PAIRS:
            output = layout.separators[layout.separator_offsets[step] : layout.separator_offsets[step + 1]]
            candidates = list_candidates(factors, plan, axes, output, step, size, limits.soft_factors)
            axes.candidates[candidates] = factor
            if repeats and not (joins or soft):
                candidates += size > 16 * (factors.mask_offsets[factor + 1] - factors.mask_offsets[factor])
            for at in range(candidates):
                later, slot = np.int64(axes.candidates[at]), filters + ONE
                first, last = U(factors.mask_offsets[later]), U(factors.mask_offsets[later + 1])
                if filters < ws.MAX_FILTERS and used + last - first <= len(axes.projections):
                    sort_axes(factors, layout.slots, layout.bits, axes, later, 2 * step + 1, slot)
                    forbids, decides = project(factors.masks, first, axes, slot, used, ZERO if joins else right_rows)
                    if later == factor:
                        repeats = not decides
                    elif forbids:
                        filters, used = slot, used + last - first

        while U(cursor[ws.ROW]) < left_rows:
            if cursor[ws.WORK] > limits.work:
                return ws.PAUSED
            row, skip, rows = U(cursor[ws.ROW]), U(cursor[ws.SKIP]), U(cursor[ws.MADE_ROWS])
            if joins:
                base = left
                formed, next_row, skip = pair_tables(
                    keys, left, left_rows, right, shared, space.buckets, buckets, batch.pairs, row, skip
                )
            else:
                base = left + row
                formed, next_row, skip = pair_mask(
                    factors.masks, start, soft, axes, batch, keys, left, left_rows, right_rows, row, skip
                )
            join_keys(keys, base, right, kept, batch, formed)
            if not joins:
                name_entries(axes.offsets, batch, row, formed)

            count = formed
            if filters or mode >= ws.COSTED or (joins and len(keys) > 1):
                for pair in range(count):
                    batch.alive[pair] = 1
                for slot in range(ONE, filters + ONE):  # type: ignore[assignment]
                    apply_filter(axes, slot, batch, count)
                if joins:
                    compare_words(keys, left, right, shared, batch, count)
                if mode >= ws.COSTED:
                    slack = limits.violations - cursor[ws.COST] if mode == ws.CHEAPEST_ARC else _NO_BOUND
                    add_costs(factors, space, left, joins, right if joins else start, slack, batch, count)
                count = compact(batch, count, mode >= ws.COSTED)

            # Make sure of the room before anything is stored, so that the batch can be formed again.
            cursor[ws.WANTED] = out + rows + count
            if cursor[ws.WANTED] > keys.shape[1]:
                return ws.NEEDS_KEYS
            arcs = U(space.ends[step] + cursor[ws.MADE_ARCS])
            cursor[ws.WANTED] = arcs + count
            if cursor[ws.WANTED] > len(space.pairs):
                return ws.NEEDS_ARCS
            if repeats:
                if 2 * (rows + count) > cursor[ws.SLOTS]:
                    expected = max(rows + count, left_rows if next_row < left_rows else ZERO)
                    cursor[ws.WANTED] = expected * U(8 if expected < 1 << 14 else 3)
                    if cursor[ws.WANTED] > len(space.lookup):
                        return ws.NEEDS_LOOKUP
                    cursor[ws.SLOTS] = cursor[ws.WANTED]
                    rehash(keys, out, rows, kept, space.lookup, U(cursor[ws.SLOTS]))
                rows = insert(space, out, rows, arcs, kept, U(cursor[ws.SLOTS]), batch, count)
            else:
                rows = append(space, out, rows, arcs, batch, count)
            cursor[ws.MADE_ARCS] = U(cursor[ws.MADE_ARCS]) + count if mode == ws.EVERY_ARC else rows
            cursor[ws.ROW], cursor[ws.SKIP], cursor[ws.MADE_ROWS] = next_row, skip, rows
            cursor[ws.WORK] += formed

        rows = U(cursor[ws.MADE_ROWS])
        space.rows[step], space.ends[step + 1] = rows, space.ends[step] + cursor[ws.MADE_ARCS]
        for cell in range(ws.ROW, ws.SLOTS + 1):
            cursor[cell] = 0
        if not rows:
            return ws.EMPTY
        cursor[ws.COST] += replace_inputs(keys, space.costs, mode >= ws.COSTED, left, out, rows)
        cursor[ws.STEP], cursor[ws.TOP] = step + 1, left + rows
    return ws.DONE
