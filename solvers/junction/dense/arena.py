"""The memory of one pass: rows of residues, in which tables live on two stacks that grow towards each other.

A table is a dense index, with a row number for each entry, and then its rows. An entry that is 0 has the row ZERO,
and an entry that a clash excludes is neither written nor read.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .lanes import LANES, Rows
from .listing import Words
from .network import Network
from .residues import Field
from .states import value_of

# The first rows. The values of the given tables follow, and then their index.
ZERO, NEGATED_PRIMES, INVERSES, FIRST_VALUE = range(4)
ROW_BYTES = 8 * LANES
ENTRIES_IN_A_ROW = ROW_BYTES // 4
MAX_ROWS = 2**32
# The columns of `places`: where a table's index starts, where its stack ended before it, its first row, its number of
# rows, and how far from each row its derivative is.
INDEX, BELOW, FIRST_ROW, ROW_COUNT, SHIFT = range(5)


class Arena(NamedTuple):
    """`index` is a view of `rows`. The rows from `ends[0]` up to `ends[1]` are free.

    Another thread stops the pass by setting `cancelled[0]`.
    """

    rows: Rows
    index: NDArray[np.uint32]
    places: Words
    ends: Words
    cancelled: Words


def given_rows(network: Network) -> int:
    """The rows that are taken before the first step."""
    return FIRST_VALUE + len(network.codes) + len(network.entries) // ENTRIES_IN_A_ROW + 1


def new_arena(rows: int, tables: int, cancelled: Words) -> Arena:
    """Pages that no table reaches are never touched, and cost nothing."""
    memory = np.empty((rows + 1) * LANES)
    skipped = -memory.__array_interface__["data"][0] % ROW_BYTES // 8
    aligned = memory[skipped : skipped + rows * LANES]
    places = np.zeros((tables, SHIFT + 1), np.int64)
    return Arena(aligned.reshape(rows, LANES), aligned.view(np.uint32), places, np.zeros(2, np.int64), cancelled)


def start_pass(arena: Arena, network: Network, fields: Sequence[Field]) -> None:
    """Empty the arena, and put the given tables into it, modulo the primes of `fields`."""
    primes = np.array([field.prime for field in fields], np.float64)
    values = np.array([[value_of(code, field) for field in fields] for code in network.codes.tolist()], np.float64)
    arena.rows[ZERO], arena.rows[NEGATED_PRIMES], arena.rows[INVERSES] = 0, -primes, 1 / primes
    arena.rows[FIRST_VALUE : FIRST_VALUE + len(values)] = np.where(2 * values > primes, values - primes, values)
    start = (FIRST_VALUE + len(values)) * ENTRIES_IN_A_ROW
    arena.index[start : start + len(network.entries)] = FIRST_VALUE + network.entries
    arena.places[: len(network.pairs), INDEX] = start + network.entry_offsets[:-1]
    arena.ends[:] = given_rows(network), len(arena.rows)
