"""The memory of one pass: rows of residues, in which tables live on two stacks that grow towards each other.

A table is an index and then its rows. Its players are split into inner and outer ones, and the index has a row number
for each pair of an outer and an inner choice of states in which nothing clashes. Before these come two dense
directories: where each inner choice is in a block, and where each outer choice's block starts. So an entry's *key*
is two places in the index, in the two halves of a word, and is a sum of one term for each player.

An entry that is 0 has the row ZERO. One that a clash excludes is neither written nor read.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.compiled import inlined
from ....widths.kernels import index as as_index
from .lanes import LANES, Rows
from .network import Network
from .residues import Field
from .states import value_of

Words = NDArray[np.int64]
Index = NDArray[np.uint32]

# The first rows. The values of the given tables follow, and then their index.
ZERO, NEGATED_PRIMES, INVERSES, FIRST_VALUE = range(4)
ROW_BYTES = 8 * LANES
ENTRIES_IN_A_ROW = ROW_BYTES // 4
MAX_ROWS = 2**32 // ENTRIES_IN_A_ROW
OUTER_UNIT = 2**32
# The columns of `places`: a table's first key, the length of its inner directory (0 for a given table), where
# its stack ended before it, its first row, its number of rows, and how far from each row its derivative is.
KEY, INNER, BELOW, FIRST_ROW, ROW_COUNT, SHIFT = range(6)


class Arena(NamedTuple):
    """`cells` is a view of `rows`, for the indexes. The rows from `ends[0]` up to `ends[1]` are free.

    Another thread stops the pass by setting `cancelled[0]`.
    """

    rows: Rows
    cells: Index
    places: Words
    ends: Words
    cancelled: Words


@inlined
def block_of(index: Index, key: int) -> int:
    return as_index(index[np.uint64(key) >> np.uint64(32)])


@inlined
def row_of(index: Index, block: int, key: int) -> int:
    return as_index(index[np.uint64(block + index[np.uint32(key)])])


def given_rows(network: Network) -> int:
    """The rows that are taken before the first step."""
    cells = int(network.counts.max()) ** 2 + len(network.pairs) + len(network.entries)
    return FIRST_VALUE + len(network.codes) + cells // ENTRIES_IN_A_ROW + 1


def new_arena(rows: int, tables: int, cancelled: Words) -> Arena:
    """Pages that no table reaches are never touched, and cost nothing."""
    memory = np.empty((rows + 1) * LANES)
    skipped = -memory.__array_interface__["data"][0] % ROW_BYTES // 8
    aligned = memory[skipped : skipped + rows * LANES]
    places = np.zeros((tables, SHIFT + 1), np.int64)
    return Arena(aligned.reshape(rows, LANES), aligned.view(np.uint32), places, np.zeros(2, np.int64), cancelled)


def start_pass(arena: Arena, network: Network, fields: Sequence[Field]) -> None:
    """Empty the arena, and put in the given tables modulo the primes of `fields`. They share an inner directory."""
    primes = np.array([field.prime for field in fields], np.float64)
    values = np.array([[value_of(code, field) for field in fields] for code in network.codes.tolist()], np.float64)
    arena.rows[ZERO], arena.rows[NEGATED_PRIMES], arena.rows[INVERSES] = 0, -primes, 1 / primes
    arena.rows[FIRST_VALUE : FIRST_VALUE + len(values)] = np.where(2 * values > primes, values - primes, values)
    inner = (FIRST_VALUE + len(values)) * ENTRIES_IN_A_ROW
    outer = inner + int(network.counts.max()) ** 2
    blocks = outer + len(network.pairs)
    arena.cells[inner:outer], arena.cells[outer:blocks] = np.arange(outer - inner), blocks + network.entry_offsets[:-1]
    arena.cells[blocks : blocks + len(network.entries)] = FIRST_VALUE + network.entries
    arena.places[: len(network.pairs), KEY] = np.arange(outer, blocks) * OUTER_UNIT + inner
    arena.ends[:] = given_rows(network), len(arena.rows)


def entry(arena: Arena, table: int, position: int) -> list[int]:
    """The residues at a position of a table, in which the first player varies fastest. No clash may exclude it."""
    key, inner = arena.places.item(table, KEY) % OUTER_UNIT**2, arena.places.item(table, INNER) or OUTER_UNIT
    block = arena.cells.item(key // OUTER_UNIT + position // inner)
    row = arena.cells.item(block + arena.cells.item(key % OUTER_UNIT + position % inner))
    return list(map(int, arena.rows[row].tolist()))
