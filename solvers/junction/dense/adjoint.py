"""Marginals: undo the steps in reverse, carrying the derivative of the count by each row."""

import numpy as np

from ....core.compiled import inlined, lean_kernel
from .arena import BELOW, FIRST_ROW, INVERSES, KEY, NEGATED_PRIMES, ROW_COUNT, SHIFT, ZERO, Arena, block_of, row_of
from .lanes import Row, Rows, add, filled, load, product, reduced, store
from .listing import CHOSEN, EXCLUDED, IN_LEFT, IN_OUTPUT, IN_RIGHT, Scratch, list_entries
from .network import Network
from .schedule import BAG, ELIMINATES, LEFT, LEFT_SCOPE, RIGHT, RIGHT_SCOPE, SIDE, Schedule


@inlined
def _increase(rows: Rows, row: int, term: Row, primes: Row, inverses: Row) -> None:
    store(rows, row, reduced(add(load(rows, row), term), primes, inverses))


@inlined
def _push_derivative(arena: Arena, table: int, side: int, value: float) -> bool:
    """Give each row of the table this derivative, on top of the stack `side`. False if there is no room."""
    rows, _, places, ends, _ = arena
    size = places[table, ROW_COUNT]
    if ends[1] - ends[0] < size:
        return False
    first = ends[side] - side * size
    places[table, BELOW], places[table, SHIFT] = ends[side], first - places[table, FIRST_ROW]
    ends[side] += (1 - 2 * side) * size
    for row in range(first, first + size):
        store(rows, row, filled(value))
    return True


@lean_kernel
def differentiate(network: Network, schedule: Schedule, scratch: Scratch, arena: Arena, marginals: Rows) -> bool:
    """After a pass that kept its tables. False if the arena is full or the pass was cancelled.

    `marginals` has equally many rows for each player, and row s gets the sum of the terms with the player in state s.
    """
    (rows, index, places, ends, cancelled), steps, lists = arena, schedule.steps, scratch.lists
    primes, inverses, given = load(rows, NEGATED_PRIMES), load(rows, INVERSES), len(network.pairs)
    if not _push_derivative(arena, len(steps) - 1, steps[-1, SIDE], 1.0):
        return False
    for table in schedule.sequence[::-1]:
        outer_start, outer_stop, start, stop, terms, _ = list_entries(table, network, schedule, scratch, places)
        left, right, side = steps[table, LEFT], steps[table, RIGHT], steps[table, SIDE]
        for source in (left, right):
            if source >= given and not _push_derivative(arena, source, 1 - side, 0.0):
                return False
        eliminates, marginal = steps[table, ELIMINATES], steps[table, BAG] * (len(marginals) // len(network.counts))
        left_step, right_step = steps[table, LEFT_SCOPE] & eliminates, steps[table, RIGHT_SCOPE] & eliminates
        shift, left_shift, right_shift = places[table, SHIFT], places[left, SHIFT], places[right, SHIFT]
        for outer in range(outer_start, outer_stop):
            if cancelled[0]:
                return False
            excluded, in_output = lists[outer, EXCLUDED], places[table, KEY] + lists[outer, IN_OUTPUT]
            in_left = places[left, KEY] + lists[outer, IN_LEFT]
            in_right = places[right, KEY] + lists[outer, IN_RIGHT]
            for inner in range(np.uint64(start), np.uint64(stop)):
                if lists[inner, CHOSEN] & excluded:
                    continue
                key = in_output + lists[inner, IN_OUTPUT]
                row = row_of(index, block_of(index, key), key)
                if row == ZERO:
                    continue
                closed, derivative = excluded | lists[inner, EXCLUDED], load(rows, row + shift)
                left_key, right_key = in_left + lists[inner, IN_LEFT], in_right + lists[inner, IN_RIGHT]
                for state in range(terms):
                    if closed >> state & 1:
                        continue
                    a = row_of(index, block_of(index, left_key), left_key + state * left_step)
                    b = row_of(index, block_of(index, right_key), right_key + state * right_step)
                    if a == ZERO or b == ZERO:
                        continue
                    by_a = product(derivative, load(rows, b), primes, inverses)
                    if left >= given:
                        _increase(rows, a + left_shift, by_a, primes, inverses)
                    if right >= given:
                        by_b = product(derivative, load(rows, a), primes, inverses)
                        _increase(rows, b + right_shift, by_b, primes, inverses)
                    if eliminates:
                        term = product(by_a, load(rows, a), primes, inverses)
                        _increase(marginals, marginal + state, term, primes, inverses)
        ends[side] = places[table, BELOW]
    return True
