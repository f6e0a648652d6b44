"""Take the steps modulo one group of primes. Each lane of a row goes through the same sums and products."""

import numpy as np

from ....core.compiled import lean_kernel
from .arena import BELOW, ENTRIES_IN_A_ROW, FIRST_ROW, INDEX, INVERSES, NEGATED_PRIMES, ROW_COUNT, ZERO, Arena
from .lanes import add, filled, is_zero, load, product, reduced, store
from .listing import CHOSEN, EXCLUDED, IN_LEFT, IN_OUTPUT, IN_RIGHT, Scratch, list_entries
from .network import Network
from .schedule import ELIMINATES, LEFT, LEFT_SCOPE, RIGHT, RIGHT_SCOPE, SIDE, Schedule

# States are taken so many at a time, which is all of them in a game of "any" and "all".
_UNROLLED = 3


@lean_kernel
def contract(network: Network, schedule: Schedule, scratch: Scratch, arena: Arena, keep: bool) -> bool:
    """False if the arena is full or the pass was cancelled. With `keep`, every table stays, on the lower stack."""
    (rows, index, places, ends, cancelled), steps, lists = arena, schedule.steps, scratch.lists
    primes, inverses, given = load(rows, NEGATED_PRIMES), load(rows, INVERSES), len(network.pairs)
    for table in schedule.sequence:
        outer_start, outer_stop, start, stop, terms, entries = list_entries(table, network, schedule, scratch)
        left, right, side = steps[table, LEFT], steps[table, RIGHT], 0 if keep else steps[table, SIDE]
        direction, index_rows = 1 - 2 * side, (entries + ENTRIES_IN_A_ROW - 1) // ENTRIES_IN_A_ROW
        places[table, INDEX], places[table, BELOW] = (ends[side] - side * index_rows) * ENTRIES_IN_A_ROW, ends[side]
        ends[side] += direction * index_rows
        row = places[table, FIRST_ROW] = ends[side] - side
        # The player that is summed out varies fastest in the tables that have it.
        left_step = steps[table, LEFT_SCOPE] & steps[table, ELIMINATES]
        right_step = steps[table, RIGHT_SCOPE] & steps[table, ELIMINATES]
        for outer in range(outer_start, outer_stop):
            if cancelled[0] or ends[1] - ends[0] < stop - start:
                return False
            excluded, in_output = lists[outer, EXCLUDED], places[table, INDEX] + lists[outer, IN_OUTPUT]
            in_left = places[left, INDEX] + lists[outer, IN_LEFT]
            in_right = places[right, INDEX] + lists[outer, IN_RIGHT]
            for inner in range(np.uint64(start), np.uint64(stop)):
                if lists[inner, CHOSEN] & excluded:
                    continue
                possible, value, reached = ~(excluded | lists[inner, EXCLUDED]) & (1 << terms) - 1, filled(0.0), ZERO
                at_left, at_right = in_left + lists[inner, IN_LEFT], in_right + lists[inner, IN_RIGHT]
                while possible:
                    for state in range(_UNROLLED):
                        if possible >> state & 1:
                            a = np.int64(index[np.uint64(at_left + state * left_step)])
                            b = np.int64(index[np.uint64(at_right + state * right_step)])
                            if a != ZERO and b != ZERO:
                                value = add(value, product(load(rows, a), load(rows, b), primes, inverses))
                                reached = row
                    possible >>= _UNROLLED
                    at_left, at_right = at_left + _UNROLLED * left_step, at_right + _UNROLLED * right_step
                if reached != ZERO:
                    value = reduced(value, primes, inverses)
                    store(rows, row, value)
                    # The row stays taken even if its terms cancel: a branch on that would wait for the arithmetic.
                    # Such terms may still count in a marginal.
                    reached, row = row * (keep | (not is_zero(value))), row + direction
                index[np.uint64(in_output + lists[inner, IN_OUTPUT])] = reached
            ends[side] = row + side
        places[table, ROW_COUNT] = direction * (row - places[table, FIRST_ROW])
        if not keep and max(left, right) >= given:
            ends[1 - side] = places[left if left >= given else right, BELOW]
    return True
