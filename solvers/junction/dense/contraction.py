"""Take the steps modulo one group of primes. Each lane of a row goes through the same sums and products."""

import numpy as np

from ....core.compiled import inlined, lean_kernel
from .arena import (
    BELOW,
    ENTRIES_IN_A_ROW,
    FIRST_ROW,
    INNER,
    INVERSES,
    KEY,
    NEGATED_PRIMES,
    OUTER_UNIT,
    ROW_COUNT,
    ZERO,
    Arena,
    Words,
    block_of,
    row_of,
)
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
        first, last, start, stop, terms, outers = list_entries(table, network, schedule, scratch, places)
        left, right, side = steps[table, LEFT], steps[table, RIGHT], 0 if keep else steps[table, SIDE]
        blocks = _push_index(arena, table, side, lists, first, last, start, stop, outers)
        if blocks < 0:
            return False
        direction, row = 1 - 2 * side, places[table, FIRST_ROW]
        # The player that is summed out varies fastest in the tables that have it.
        left_step = steps[table, LEFT_SCOPE] & steps[table, ELIMINATES]
        right_step = steps[table, RIGHT_SCOPE] & steps[table, ELIMINATES]
        for outer in range(first, last):
            if cancelled[0] or ends[1] - ends[0] < stop - start:
                return False
            excluded, block = lists[outer, EXCLUDED], blocks + (outer - first) * (stop - start) - start
            in_left, in_right = places[left, KEY] + lists[outer, IN_LEFT], places[right, KEY] + lists[outer, IN_RIGHT]
            for inner in range(np.uint64(start), np.uint64(stop)):
                if lists[inner, CHOSEN] & excluded:
                    continue
                possible, value, reached = ~(excluded | lists[inner, EXCLUDED]) & (1 << terms) - 1, filled(0.0), ZERO
                left_key, right_key = in_left + lists[inner, IN_LEFT], in_right + lists[inner, IN_RIGHT]
                left_block, right_block = block_of(index, left_key), block_of(index, right_key)
                while possible:
                    for state in range(_UNROLLED):
                        if possible >> state & 1:
                            a = row_of(index, left_block, left_key + state * left_step)
                            b = row_of(index, right_block, right_key + state * right_step)
                            if a != ZERO and b != ZERO:
                                value = add(value, product(load(rows, a), load(rows, b), primes, inverses))
                                reached = row
                    possible >>= _UNROLLED
                    left_key, right_key = left_key + _UNROLLED * left_step, right_key + _UNROLLED * right_step
                if reached != ZERO:
                    value = reduced(value, primes, inverses)
                    store(rows, row, value)
                    # The row stays taken even if its terms cancel: a branch on that would wait for the arithmetic.
                    # Such terms may still count in a marginal.
                    reached, row = row * (keep | (not is_zero(value))), row + direction
                index[np.uint64(block) + inner] = reached
            ends[side] = row + side
        places[table, ROW_COUNT] = direction * (row - places[table, FIRST_ROW])
        if not keep and max(left, right) >= given:
            ends[1 - side] = places[left if left >= given else right, BELOW]
    return True


@inlined
def _push_index(
    arena: Arena, table: int, side: int, lists: Words, first: int, last: int, start: int, stop: int, outers: int
) -> int:
    """Put the table's directories on the stack `side`. Returns where its blocks start, or -1 if there is no room."""
    _, index, places, ends, _ = arena
    size = (places[table, INNER] + outers + (last - first) * (stop - start) - 1) // ENTRIES_IN_A_ROW + 1
    if ends[1] - ends[0] < size:
        return -1
    inner_directory, places[table, BELOW] = (ends[side] - side * size) * ENTRIES_IN_A_ROW, ends[side]
    ends[side] += (1 - 2 * side) * size
    outer_directory = inner_directory + places[table, INNER]
    places[table, KEY], places[table, FIRST_ROW] = outer_directory * OUTER_UNIT + inner_directory, ends[side] - side
    blocks: int = outer_directory + outers
    for inner in range(start, stop):
        index[inner_directory + lists[inner, IN_OUTPUT]] = inner - start
    for outer in range(first, last):
        index[outer_directory + lists[outer, IN_OUTPUT] // OUTER_UNIT] = blocks + (outer - first) * (stop - start)
    return blocks
