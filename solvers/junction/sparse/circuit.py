"""The record of a pass: which pairs of rows gave which row. Every way down from the root is one equilibrium."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.compiled import inlined, lean_kernel
from ....core.ragged import Indices, Offsets, offsets_of
from ..factors import Factors
from ..memory import Memory
from ..planning.plan import JOIN, UNIT, Plan
from .layout import Words
from .workspace import EVERY_ARC, Rows

Profiles = NDArray[np.int32]

_BATCH_ENTRIES = 1 << 16


class Circuit(NamedTuple):
    """A plan with the `mode`, `rows`, `ends`, `pairs` and `outs` of the Workspace that ran it."""

    plan: Plan
    mode: int
    rows: Offsets
    ends: Offsets
    pairs: Words
    outs: Rows


class Choices(NamedTuple):
    """The arcs into each row, as linked lists: row r of step t starts at `heads[starts[t] + r]`, and -1 ends a list.

    Arcs are numbered within their step.
    """

    starts: Offsets
    heads: Indices
    following: Indices


def prune(circuit: Circuit, steps: int, memory: Memory) -> None:
    """Drop, in place, the rows of the first `steps` steps from which no table that is still alive was made."""
    starts = offsets_of(circuit.rows[:steps])
    _prune(circuit, starts, memory.full(starts[-1], 0, np.uint32), np.zeros(steps, dtype=np.bool_))


def link(circuit: Circuit, memory: Memory) -> Choices:
    starts = offsets_of(circuit.rows)
    choices = Choices(starts, memory.full(starts[-1], -1, np.int32), memory.empty(circuit.ends[-1], np.int32))
    _link(circuit, choices)
    return choices


def witness(circuit: Circuit, factors: Factors) -> Profiles:
    """The one profile of a circuit that kept one arc a row."""
    entries = np.empty((1, len(circuit.plan.position)), dtype=np.int32)
    _follow(circuit, np.zeros(len(circuit.rows), dtype=np.int32), entries[0])
    profile: Profiles = strategies_of(entries, factors)[0]
    return profile


def strategies_of(entries: Indices, factors: Factors) -> Profiles:
    """The profiles in which each factor takes these mask entries."""
    players = len(factors.variables)
    contexts = np.diff(factors.mask_offsets[: players + 1]).astype(np.int32) // factors.domains[:players]
    return (entries[:, :players] // contexts).take(factors.variables, axis=1)


def enumerate_profiles(circuit: Circuit, choices: Choices, factors: Factors) -> Iterator[Profiles]:
    """Every equilibrium, in batches that grow. Each costs at most one visit to each step."""
    rows, arcs = np.zeros((2, len(circuit.rows)), dtype=np.int32)
    current = np.zeros(len(circuit.plan.position), dtype=np.int32)
    size, started = 1, False
    while True:
        entries = np.empty((size, len(current)), dtype=np.int32)
        found = _turn(circuit, choices, rows, arcs, current, entries, started)
        yield strategies_of(entries[:found], factors)
        if found < size:
            return
        size, started = max(1, min(4 * size, _BATCH_ENTRIES // len(current))), True


@inlined
def _descend(circuit: Circuit, step: int, arc: int, rows: Indices, entries: Indices) -> None:
    """Take an arc: set the rows of the step's inputs, or the entry of its mask."""
    pair, plan = np.int64(circuit.pairs[circuit.ends[step] + arc]), circuit.plan
    if plan.left[step] != UNIT:
        rows[plan.left[step]] = pair & 0xFFFFFFFF
    if plan.factor[step] == JOIN:
        rows[step - 1] = pair >> 32
    else:
        entries[plan.factor[step]] = pair >> 32


@lean_kernel
def _follow(circuit: Circuit, rows: Indices, entries: Indices) -> None:
    for step in range(len(rows) - 1, -1, -1):
        _descend(circuit, step, rows[step], rows, entries)


@lean_kernel
def _link(circuit: Circuit, choices: Choices) -> None:
    for step in range(len(circuit.rows)):
        start, first = np.uint64(choices.starts[step]), np.uint64(circuit.ends[step])
        for arc in range(first, np.uint64(circuit.ends[step + 1])):
            row = start + circuit.outs[arc]
            choices.following[arc], choices.heads[row] = choices.heads[row], arc - first


@lean_kernel
def _turn(
    circuit: Circuit, choices: Choices, rows: Indices, arcs: Indices, current: Indices, entries: Indices, started: bool
) -> int:
    """An odometer: move the lowest step that has another arc, and reset those below. Every row has an arc."""
    for found in range(len(entries)):
        moved = len(rows)
        if started or found:
            moved = 0
            while moved < len(rows) and choices.following[circuit.ends[moved] + arcs[moved]] < 0:
                moved += 1
            if moved == len(rows):
                return found
            arcs[moved] = choices.following[circuit.ends[moved] + arcs[moved]]
        for step in range(min(moved, len(rows) - 1), -1, -1):
            if step < moved:
                arcs[step] = choices.heads[choices.starts[step] + rows[step]]
            _descend(circuit, step, arcs[step], rows, current)
        for factor in range(len(current)):
            entries[found, factor] = current[factor]
    return len(entries)


@lean_kernel
def _prune(circuit: Circuit, starts: Offsets, numbers: Rows, consumed: NDArray[np.bool_]) -> None:
    """Mark the useful rows from the top down. From the bottom up, `numbers` then holds each one's new number + 1."""
    plan, pairs, outs, ends = circuit.plan, circuit.pairs, circuit.outs, circuit.ends
    for step in range(len(consumed) - 1, -1, -1):
        left, joins = plan.left[step], plan.factor[step] == JOIN
        for row in range(starts[step], starts[step] if consumed[step] else starts[step + 1]):
            numbers[row] = 1
        if left == UNIT:
            continue
        consumed[left] = consumed[step - 1] = True
        for arc in range(ends[step], ends[step + 1]):
            useful = numbers[starts[step] + (outs[arc] if circuit.mode == EVERY_ARC else arc - ends[step])]
            numbers[starts[left] + (np.int64(pairs[arc]) & 0xFFFFFFFF)] |= useful
            if joins:
                numbers[starts[step - 1] + (np.int64(pairs[arc]) >> 32)] |= useful
    kept = begin = 0
    for step in range(len(consumed)):
        rows = 0
        for row in range(starts[step], starts[step + 1]):
            rows += numbers[row]
            numbers[row] *= rows
        for arc in range(begin, ends[step + 1]):
            out = numbers[starts[step] + (outs[arc] if circuit.mode == EVERY_ARC else arc - begin)]
            if out:
                near, far = np.int64(pairs[arc]) & 0xFFFFFFFF, np.int64(pairs[arc]) >> 32
                if plan.left[step] != UNIT:
                    near = numbers[starts[plan.left[step]] + near] - 1
                if plan.factor[step] == JOIN:
                    far = numbers[starts[step - 1] + far] - 1
                pairs[kept] = near | far << 32
                if circuit.mode == EVERY_ARC:
                    outs[kept] = out - 1
                kept += 1
        begin, ends[step + 1], circuit.rows[step] = ends[step + 1], kept, rows
