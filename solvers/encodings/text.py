"""Formulas and tables as the text that outside solvers read."""

from collections.abc import Iterator, Sequence
from typing import IO

import numpy as np
from numpy.typing import NDArray

from ..constraints.model import Constraints
from .cnf import Cnf
from .tables import rarer_rows


class Words:
    """Turns an array of indices into the words that they stand for, without a Python loop."""

    def __init__(self, words: Sequence[bytes]):
        self._padded = np.array(words, dtype=np.bytes_)

    def __call__(self, indices: NDArray[np.integer]) -> bytes:
        return np.take(self._padded, indices).tobytes().replace(b"\0", b"")


def write_dimacs(cnf: Cnf, file: IO[bytes]) -> None:
    file.write(b"p cnf %d %d\n" % (cnf.variables, len(cnf)))
    # A negative literal indexes from the end.
    words = Words([b"0\n", *(b"%d " % v for v in (*range(1, cnf.variables + 1), *range(-cnf.variables, 0)))])
    for batch in cnf.batches():
        file.write(words(np.insert(batch.literals, batch.offsets[1:], 0)))


def wcsp_lines(constraints: Constraints, top: int) -> Iterator[bytes]:
    """toulbar2's own format: each unsatisfied player costs 1, and a total of `top` is forbidden."""
    largest = int(constraints.strategies.max())
    yield b"game %d %d %d %d\n" % (constraints.players, largest, constraints.players, top)
    yield line(constraints.strategies.tolist())
    words = Words([b"%d " % value for value in range(largest + 1)])
    for player in range(constraints.players):
        rows, allowed = rarer_rows(constraints, player)
        yield line([rows.shape[1], *constraints.scope(player).tolist(), int(allowed), len(rows)])
        yield words(np.column_stack([rows, np.full(len(rows), int(not allowed))])) + b"\n"


def line(numbers: Sequence[int]) -> bytes:
    return " ".join(map(str, numbers)).encode() + b"\n"
