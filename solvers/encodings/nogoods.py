"""Cover each player's forbidden entries with maximal boxes, and write a clause against each box.

A box is a set of strategies for each member of the scope. It starts as one forbidden entry that no box covers yet,
and grows along one axis after another for as long as all its entries are forbidden. An axis that it fills drops out
of the clause. The boxes may overlap.
"""

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import inlined, kernel
from ...core.ragged import Indices, Offsets
from ...widths.kernels import index
from ..constraints.model import Constraints, Masks

# How a box may grow along an axis: by all the other strategies at once, by any of them, or by freeing a bit.
WHOLE, SUBSET, BITS = range(3)

_OPEN, _ALLOWED, _COVERED = range(3)


def nogoods(
    constraints: Constraints, order: Indices, first: Indices, growth: tuple[int, int], excuses: int
) -> tuple[Indices, Indices]:
    """The lengths and literals of clauses which hold exactly when every player best-responds.

    `growth` is the rule for a player's own axis and that for its neighbours' axes. `first[p]` is p's first variable.
    If `excuses` is not 0, the variable `excuses + p` satisfies all the clauses of player p.
    """
    largest = np.diff(constraints.mask_offsets).max()
    state, cells = np.empty(largest, np.uint8), np.empty(largest, np.int32)
    return _cover(*constraints.arrays, order, first, *growth, excuses, state, cells)


@kernel
def _cover(
    strategies: Indices,
    scope_offsets: Offsets,
    scopes: Indices,
    table_offsets: Offsets,
    masks: Masks,
    order: Indices,
    first: Indices,
    own_growth: int,
    other_growth: int,
    excuses: int,
    state: NDArray[np.uint8],
    cells: Indices,
) -> tuple[Indices, Indices]:
    """`cells[:size]` lists the entries of the growing box, as positions in the player's row-major table."""
    lengths, literals = np.empty(1024, np.int32), np.empty(1024, np.int32)
    clauses = end = index(0)
    for player in order:
        scope = scopes[scope_offsets[player] : scope_offsets[player + 1]]
        entries = table_offsets[player + 1] - table_offsets[player]
        longest = 1
        for member in scope:
            longest += strategies[member]
        for entry in range(entries):
            state[entry] = masks[table_offsets[player] + entry]
        for entry in range(entries):
            if state[entry] != _OPEN:
                continue
            if clauses == len(lengths):
                lengths = _doubled(lengths)
            while end + longest > len(literals):
                literals = _doubled(literals)
            start = end
            end = _grow(entry, entries, scope, strategies, first, own_growth, other_growth, state, cells, literals, end)
            if excuses:
                literals[end] = excuses + player
                end += 1
            lengths[clauses] = end - start
            clauses += 1
    return lengths[:clauses], literals[:end]


@kernel
def _doubled(array: Indices) -> Indices:
    larger = np.empty(2 * len(array), np.int32)
    for i in range(len(array)):
        larger[i] = array[i]
    return larger


@inlined
def _grow(
    entry: int,
    entries: int,
    scope: Indices,
    strategies: Indices,
    first: Indices,
    own_growth: int,
    other_growth: int,
    state: NDArray[np.uint8],
    cells: Indices,
    literals: Indices,
    end: int,
) -> int:
    """Grow a box from `entry`, mark it covered, append its clause at `literals[end]`, and return the new end."""
    cells[0] = entry
    size, stride, rest = index(1), entries, entry
    for axis in range(len(scope)):
        count, variable = strategies[scope[axis]], first[scope[axis]]
        stride //= count
        value = rest // stride
        rest -= value * stride
        growth = other_growth if axis else own_growth
        if growth == BITS or count <= 2:
            size, end = _free_bits(value, count, stride, variable, state, cells, size, literals, end)
        else:
            size, end = _add_values(value, count, stride, variable, growth == WHOLE, state, cells, size, literals, end)
    for i in range(size):
        state[np.uint32(cells[i])] = _COVERED
    return end


@inlined
def _add_values(
    value: int,
    count: int,
    stride: int,
    variable: int,
    whole: bool,
    state: NDArray[np.uint8],
    cells: Indices,
    slab: int,
    literals: Indices,
    end: int,
) -> tuple[int, int]:
    """Grow along a one-hot axis. The clause gets "not `value`", or else the strategies that stay outside the box."""
    size, outside = slab, end
    for other in range(count):
        if other == value:
            continue
        if _copy_slab(state, cells, slab, (other - value) * stride, size):
            size += slab
        else:
            literals[outside] = variable + other
            outside += 1
    if size == slab or (whole and outside > end):
        literals[end] = -(variable + value)
        return slab, end + 1
    return size, outside


@inlined
def _free_bits(
    value: int,
    count: int,
    stride: int,
    variable: int,
    state: NDArray[np.uint8],
    cells: Indices,
    slab: int,
    literals: Indices,
    end: int,
) -> tuple[int, int]:
    """Grow along a binary-coded axis. Codes from `count` up are ruled out elsewhere, so they never stop a box."""
    size, bit, free = slab, index(0), index(0)
    while 1 << bit < count:
        grown, flips, fits = size, free, True
        while fits:
            other = value ^ (1 << bit) ^ flips
            if other < count:
                fits = _copy_slab(state, cells, slab, (other - value) * stride, grown)
                grown += slab
            if flips == 0:
                break
            flips = (flips - 1) & free
        if fits:
            size, free = grown, free | 1 << bit
        else:
            literals[end] = -(variable + bit) if value >> bit & 1 else variable + bit
            end += 1
        bit += 1
    return size, end


@inlined
def _copy_slab(state: NDArray[np.uint8], cells: Indices, slab: int, shift: int, target: int) -> bool:
    """Copy `cells[:slab]`, moved by `shift`, to `cells[target:]`. False if that would take in an allowed entry."""
    for i in range(slab):
        cell = cells[np.uint32(i)] + shift
        if state[np.uint32(cell)] == _ALLOWED:
            return False
        cells[np.uint32(target + i)] = cell
    return True
