"""The counting semiring on a circuit, in integers of any size."""

from typing import Any, NamedTuple

import numpy as np

from ....core.compiled import inlined, lean_kernel
from ....core.ragged import Indices, Offsets
from ....core.splitmix import next_word
from ..memory import Memory
from ..planning.plan import JOIN, UNIT
from .circuit import Choices, Circuit
from .layout import Words
from .workspace import Rows, U

# numba would compile a callee again for each mix of literals and integer types.
I64: Any = np.int64
_0, _1, _32, _LOW = U(0), U(1), U(32), U(0xFFFFFFFF)
_LEFT, _RIGHT, _OUT, _NONE = range(4)
_FREE, _LIMBS_WANTED, _SUMS_WANTED = range(3)


class Numbers(NamedTuple):
    """A number for each row: step t's are `widths[t]` limbs of 32 bits each, lowest first, from `limbs[starts[t]]`.

    The last place, which is that of UNIT, holds the number 1. `sums` adds limbs in 64 bits, so that carries can wait.
    """

    starts: Offsets
    widths: Offsets
    limbs: Rows
    sums: Words
    cursor: Offsets


def no_numbers(steps: int, memory: Memory) -> Numbers:
    starts, widths = np.zeros(steps + 1, dtype=np.int64), np.ones(steps + 1, dtype=np.int64)
    limbs, sums = memory.full(256, 1, np.uint32), memory.empty(256, np.uint64)
    return Numbers(starts, widths, limbs, sums, np.array([1, 0, 0], dtype=np.int64))


def count_up(circuit: Circuit, inside: Numbers, start: int, stop: int, memory: Memory, *, keep: bool) -> Numbers:
    """Count the ways to reach each row of these steps. Without `keep`, a table's counts replace its inputs'."""
    while (start := _count_up(circuit, inside, start, stop, keep)) < stop:
        inside = _grown(inside, memory)
    return inside


def count_down(circuit: Circuit, inside: Numbers, memory: Memory) -> Numbers:
    """Count the ways to complete each row to an equilibrium."""
    outside, step = no_numbers(len(circuit.rows), memory), len(circuit.rows) - 1
    while (step := _count_down(circuit, inside, outside, step)) >= 0:
        outside = _grown(outside, memory)
    return outside


def total(inside: Numbers) -> int:
    """The number of the root's one row."""
    start = inside.starts[-2]
    return _integers(inside.limbs[start : start + inside.widths[-2]], int(inside.widths[-2]))[0]


def marginals(circuit: Circuit, inside: Numbers, outside: Numbers, factor: int, size: int, span: int) -> list[int]:
    """How many equilibria take an entry in each of the `size` runs of `span` entries of a factor's mask."""
    step = int(circuit.plan.position[factor])
    width = int(inside.widths[circuit.plan.left[step]] + outside.widths[step]) + 1
    sums = np.empty(size * width, dtype=np.uint64)
    _marginals(circuit, inside, outside, step, span, width, sums)
    return _integers(sums, width)


def sample_entries(
    circuit: Circuit, choices: Choices, inside: Numbers, size: int, seed: int, memory: Memory
) -> Indices:
    """The mask entries of `size` independent and exactly uniform equilibria."""
    entries = memory.empty((size, len(circuit.plan.position)), np.int32)
    state = np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64)
    work = np.empty((2, 2 * inside.widths.max() + 1), dtype=np.uint64)
    _sample(circuit, choices, inside, state, work[0], work[1], np.zeros(len(circuit.rows), dtype=np.int32), entries)
    return entries


def _grown(numbers: Numbers, memory: Memory) -> Numbers:
    free, limbs, sums = numbers.cursor.tolist()
    return numbers._replace(limbs=memory.grow(numbers.limbs, limbs, free), sums=memory.grow(numbers.sums, sums, 0))


def _integers(limbs: Rows | Words, width: int) -> list[int]:
    data = limbs.astype("<u4").tobytes()
    return [int.from_bytes(data[at : at + 4 * width], "little") for at in range(0, len(data), 4 * width)]


@inlined
def _add_product(sums: Words, to: U, a: Rows, a_at: U, a_width: U, b: Rows, b_at: U, b_width: U) -> None:
    """Each limb of `sums` grows by less than 2^33 for each limb of `b`."""
    for shift in range(b_width):
        factor, high = U(b[b_at + shift]), _0
        for limb in range(a_width):
            product = factor * U(a[a_at + limb])
            sums[to + shift + limb] += (product & _LOW) + high
            high = product >> _32
        sums[to + shift + a_width] += high


@inlined
def _carry(sums: Words, rows: U, width: U) -> U:
    """Bring each limb below 2^32, and return how many limbs the largest number needs."""
    needed = _1
    for row in range(rows):
        carry = _0
        for limb in range(width):
            carry += sums[row * width + limb]
            sums[row * width + limb] = carry & _LOW
            needed = max(needed, limb + _1 if carry else _0)
            carry >>= _32
    return needed


@inlined
def _row(circuit: Circuit, arc: U | int, side: int) -> U:
    return U(circuit.outs[arc]) if side == _OUT else circuit.pairs[arc] >> _32 if side else circuit.pairs[arc] & _LOW


@lean_kernel
def _sum_over_arcs(
    circuit: Circuit,
    step: int,
    sides: tuple[int, int, int],
    a: Numbers,
    a_step: int,
    b: Numbers,
    b_step: int,
    sums: Words,
    width: int,
) -> None:
    """For each arc, add to the row at its first side the product of the numbers at its other two sides.

    The arcs into one row have distinct rows of `b`, which has fewer than 2^31 limbs, so no sum overflows.
    """
    a_start, a_width, b_start, b_width = (
        U(a.starts[a_step]),
        U(a.widths[a_step]),
        U(b.starts[b_step]),
        U(b.widths[b_step]),
    )
    for arc in range(U(circuit.ends[step]), U(circuit.ends[step + 1])):
        to, a_at = _row(circuit, arc, sides[0]) * U(width), a_start + _row(circuit, arc, sides[1]) * a_width
        if sides[2] == _NONE:
            for limb in range(a_width):
                sums[to + limb] += a.limbs[a_at + limb]
        else:
            b_at = b_start + _row(circuit, arc, sides[2]) * b_width
            _add_product(sums, to, a.limbs, a_at, a_width, b.limbs, b_at, b_width)


@inlined
def _make_room(numbers: Numbers, size: int) -> bool:
    """Clear `size` sums. False, with the lengths wanted in the cursor, if they or their limbs do not fit."""
    numbers.cursor[_LIMBS_WANTED], numbers.cursor[_SUMS_WANTED] = numbers.cursor[_FREE] + size, size
    if size > len(numbers.sums) or numbers.cursor[_FREE] + size > len(numbers.limbs):
        return False
    for at in range(size):
        numbers.sums[at] = 0
    return True


@lean_kernel
def _store(numbers: Numbers, step: int, rows: int, width: int) -> None:
    start, needed = U(numbers.cursor[_FREE]), _carry(numbers.sums, U(rows), U(width))
    for row in range(U(rows)):
        for limb in range(needed):
            numbers.limbs[start + row * needed + limb] = numbers.sums[row * U(width) + limb]
    numbers.starts[step], numbers.widths[step], numbers.cursor[_FREE] = start, needed, start + U(rows) * needed


@lean_kernel
def _count_up(circuit: Circuit, inside: Numbers, start: int, stop: int, keep: bool) -> int:
    for step in range(start, stop):
        left, joins = I64(circuit.plan.left[step]), circuit.plan.factor[step] == JOIN
        width = inside.widths[left] + (inside.widths[step - 1] if joins else 0) + 1
        if not _make_room(inside, circuit.rows[step] * width):
            return step
        sides = (I64(_OUT), I64(_LEFT), I64(_RIGHT if joins else _NONE))
        _sum_over_arcs(circuit, step, sides, inside, left, inside, step - 1, inside.sums, width)
        if not keep and left != UNIT:
            inside.cursor[_FREE] = inside.starts[left]
        _store(inside, step, circuit.rows[step], width)
    return stop


@lean_kernel
def _count_down(circuit: Circuit, inside: Numbers, outside: Numbers, start: int) -> int:
    """The root's row is completed in one way, which is how `no_numbers` starts every step."""
    for step in range(start, -1, -1):
        left, joins = I64(circuit.plan.left[step]), circuit.plan.factor[step] == JOIN
        for side in range(int(left != UNIT) + int(joins)):
            below, other = (step - 1, left) if side == _RIGHT else (left, step - 1)
            width = outside.widths[step] + (inside.widths[other] if joins else 0) + 1
            if not _make_room(outside, circuit.rows[below] * width):
                return step
            sides = (side, I64(_OUT), I64(1 - side if joins else _NONE))
            _sum_over_arcs(circuit, step, sides, outside, step, inside, other, outside.sums, width)
            _store(outside, below, circuit.rows[below], width)
    return -1


@lean_kernel
def _marginals(
    circuit: Circuit, inside: Numbers, outside: Numbers, step: int, span: int, width: int, sums: Words
) -> None:
    left = circuit.plan.left[step]
    a_width, b_width, terms = U(outside.widths[step]), U(inside.widths[left]), _0
    for at in range(len(sums)):
        sums[at] = 0
    for arc in range(circuit.ends[step], circuit.ends[step + 1]):
        a_at = U(outside.starts[step]) + _row(circuit, arc, _OUT) * a_width
        b_at = U(inside.starts[left]) + _row(circuit, arc, _LEFT) * b_width
        to = _row(circuit, arc, _RIGHT) // U(span) * U(width)
        _add_product(sums, to, outside.limbs, a_at, a_width, inside.limbs, b_at, b_width)
        # Here a row can come again and again, so the limbs alone do not bound the number of terms.
        terms += b_width
        if terms > 1 << 29:
            terms = _0
            _carry(sums, U(len(sums) // width), U(width))
    _carry(sums, U(len(sums) // width), U(width))


@inlined
def _less(number: Words, limbs: Rows | Words, start: U, width: U) -> bool:
    limb = width - _1
    while limb and number[limb] == limbs[start + limb]:
        limb -= _1
    return bool(number[limb] < limbs[start + limb])


@inlined
def _draw_below(limbs: Rows, start: U, width: U, state: Words, drawn: Words) -> U:
    """Draw a uniform number below a positive one, by rejection. Returns the limbs that the latter really has."""
    while not limbs[start + width - _1]:
        width -= _1
    bits = _1
    while bits < limbs[start + width - _1]:
        bits = bits << _1 | _1
    while True:
        for limb in range(width):
            drawn[limb] = next_word(state) >> _32
        drawn[width - _1] &= bits
        if _less(drawn, limbs, start, width):
            return width


@lean_kernel
def _sample(
    circuit: Circuit,
    choices: Choices,
    inside: Numbers,
    state: Words,
    drawn: Words,
    sums: Words,
    rows: Indices,
    entries: Indices,
) -> None:
    """From the root down, take each arc with the share of its row's count that comes through it."""
    for sample in range(len(entries)):
        for step in range(len(rows) - 1, -1, -1):
            left, factor, first = circuit.plan.left[step], circuit.plan.factor[step], circuit.ends[step]
            right = step - 1 if factor == JOIN else UNIT
            arc = first + choices.heads[choices.starts[step] + rows[step]]
            if choices.following[arc] >= 0:
                own, a_width, b_width = U(inside.widths[step]), U(inside.widths[left]), U(inside.widths[right])
                width = _draw_below(inside.limbs, U(inside.starts[step]) + U(rows[step]) * own, own, state, drawn)
                for limb in range(a_width + b_width + _1):
                    sums[limb] = 0
                while choices.following[arc] >= 0:
                    a_at = U(inside.starts[left]) + _row(circuit, arc, _LEFT) * a_width
                    b_at = U(inside.starts[right]) + (_row(circuit, arc, _RIGHT) * b_width if factor == JOIN else _0)
                    _add_product(sums, _0, inside.limbs, a_at, a_width, inside.limbs, b_at, b_width)
                    _carry(sums, _1, a_width + b_width + _1)
                    if _less(drawn, sums, _0, width):
                        break
                    arc = first + choices.following[arc]
            if left != UNIT:
                rows[left] = _row(circuit, arc, _LEFT)
            if factor == JOIN:
                rows[right] = _row(circuit, arc, _RIGHT)
            else:
                entries[sample, factor] = _row(circuit, arc, _RIGHT)
