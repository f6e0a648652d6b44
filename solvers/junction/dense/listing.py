"""The entries of one step, as two short lists whose pairs are the entries: the outer and the inner players' states.

Each state of each player of the step is one bit of a word. The lowest bits belong to the player that is summed out.
"""

from typing import NamedTuple

import numpy as np

from ....core.compiled import inlined, lean_kernel
from ....widths.kernels import index
from .arena import INNER, OUTER_UNIT, Words
from .network import FAR, NEAR, OTHER, Network
from .schedule import BAG, ELIMINATES, LEFT, LEFT_SCOPE, RIGHT, RIGHT_SCOPE, SCOPE, Schedule

MAX_BITS = 62
# The columns of a list: the states chosen, the states that they exclude, and what they add to a key of each table.
CHOSEN, EXCLUDED, IN_LEFT, IN_RIGHT, IN_OUTPUT = range(5)
_ALL_INNER = 32


class Scratch(NamedTuple):
    """`lists` has four equal parts. `states` has a list's columns for each bit, and `bits[v]` is player v's first."""

    lists: Words
    states: Words
    bits: Words


def new_scratch(players: int, most_states: int, most_entries: float) -> Scratch:
    room = (int(most_entries**0.5) + _ALL_INNER + 1) * most_states
    return Scratch(
        np.empty((4 * room, IN_OUTPUT + 1), np.int64), np.empty((64, IN_OUTPUT + 1), np.int64), np.full(players, -1)
    )


@inlined
def _split(table: int, counts: Words, schedule: Schedule) -> tuple[int, int, int]:
    """Where in `bags` the output's outer players start; and the lengths of its inner and outer directories."""
    begin, end = schedule.bag_offsets[schedule.steps[table, BAG]], schedule.bag_offsets[schedule.steps[table, BAG] + 1]
    scope, split, inner, outer = schedule.steps[table, SCOPE], begin, 1, 1
    for at in range(begin, end):
        outer *= counts[schedule.bags[at]] if scope >> at - begin & 1 else 1
    while split < end and inner < max(outer, _ALL_INNER):
        count = counts[schedule.bags[split]] if scope >> split - begin & 1 else 1
        split, inner, outer = split + 1, inner * count, outer // count
    return split, inner, outer


@inlined
def _next_stride(stride: int, count: int, inner: int) -> int:
    return OUTER_UNIT if stride * count == inner else stride * count


@inlined
def _number_states(table: int, counts: Words, schedule: Schedule, scratch: Scratch, places: Words) -> None:
    """Give the step's players their bits, and each bit its row of `states`."""
    steps, states = schedule.steps, scratch.states
    begin, scope, eliminates = schedule.bag_offsets[steps[table, BAG]], steps[table, SCOPE], steps[table, ELIMINATES]
    # A step that sums nobody out has one term, with a bit that nothing excludes.
    bit, left, right, output = 1 - eliminates, index(1), index(1), index(1)
    for place in range(schedule.bag_offsets[steps[table, BAG] + 1] - begin):
        if (scope | eliminates) >> place & 1:
            player = schedule.bags[begin + place]
            count, scratch.bits[player] = counts[player], bit
            in_left, in_right = steps[table, LEFT_SCOPE] >> place & 1, steps[table, RIGHT_SCOPE] >> place & 1
            for state in range(count):
                states[bit, CHOSEN], states[bit, EXCLUDED], states[bit, IN_OUTPUT] = 1 << bit, 0, state * output
                states[bit, IN_LEFT], states[bit, IN_RIGHT] = state * left * in_left, state * right * in_right
                bit += 1
            left = _next_stride(left, count, places[steps[table, LEFT], INNER]) if in_left else left
            right = _next_stride(right, count, places[steps[table, RIGHT], INNER]) if in_right else right
            output = _next_stride(output, count, places[table, INNER]) if scope >> place & 1 else output


@inlined
def _note_clashes(player: int, network: Network, scratch: Scratch) -> None:
    """Let the states of this player and of the step's later ones exclude each other."""
    (_, states, bits), clashes = scratch, network.clashes
    for clash in range(network.clash_offsets[player], network.clash_offsets[player + 1]):
        other, near, far = clashes[clash, OTHER], clashes[clash, NEAR], clashes[clash, FAR]
        if bits[other] >= 0:
            for state in range(network.counts[player]):
                states[bits[player] + state, EXCLUDED] |= (near >> state & 1) * far << bits[other]
            for state in range(network.counts[other]):
                states[bits[other] + state, EXCLUDED] |= (far >> state & 1) * near << bits[player]


@inlined
def _extend(scratch: Scratch, start: int, stop: int, first_bit: int, count: int, row: int) -> int:
    """From `row` on, write each row from `start` to `stop` with each state that it leaves a player. Returns the end."""
    lists, states, _ = scratch
    for old in range(np.uint64(start), np.uint64(stop)):
        for bit in range(first_bit, first_bit + count):
            new, state = np.uint64(row), np.uint64(bit)
            for column in range(IN_OUTPUT + 1):
                before, added = lists[old, column], states[state, column]
                lists[new, column] = before + added if column >= IN_LEFT else before | added
            row += 1 - (lists[old, EXCLUDED] >> bit & 1)
    return row


@lean_kernel
def list_entries(table: int, network: Network, schedule: Schedule, scratch: Scratch, places: Words) -> tuple[int, ...]:
    """Where in `scratch.lists` the outer list starts and stops, and the inner; an entry's terms; and the length
    of the output's outer directory. That of its inner one goes into `places`.
    """
    counts, bags, steps, bits = network.counts, schedule.bags, schedule.steps, scratch.bits
    begin, end = schedule.bag_offsets[steps[table, BAG]], schedule.bag_offsets[steps[table, BAG] + 1]
    scope, (split, places[table, INNER], outer) = steps[table, SCOPE], _split(table, counts, schedule)
    _number_states(table, counts, schedule, scratch, places)
    for at in range(begin, end):
        if bits[bags[at]] >= 0:
            _note_clashes(bags[at], network, scratch)
    room, outer_start, outer_stop, start, stop = len(scratch.lists) // 4, 0, 0, 0, 0
    for half in range(2):
        outer_start, outer_stop, start, stop = start, stop, 2 * half * room, 2 * half * room + 1
        for column in range(IN_OUTPUT + 1):
            scratch.lists[start, column] = 0
        for at in range((split if half else end) - 1, (begin if half else split) - 1, -1):
            if scope >> at - begin & 1:
                other_part = (4 * half + 1) * room - start
                start, stop = other_part, _extend(scratch, start, stop, bits[bags[at]], counts[bags[at]], other_part)
    for at in range(begin, end):
        bits[bags[at]] = -1
    return outer_start, outer_stop, start, stop, counts[bags[begin]] if steps[table, ELIMINATES] else 1, outer
