"""Formulas and tables as the text that outside solvers read."""

from collections.abc import Sequence
from typing import IO

import numpy as np
from numpy.typing import NDArray

from .cnf import Cnf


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


def line(numbers: Sequence[int]) -> bytes:
    return " ".join(map(str, numbers)).encode() + b"\n"
