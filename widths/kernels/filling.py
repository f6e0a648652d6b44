"""The minimum-fill order with random ties, on a matrix of bits. It suits graphs of up to a few thousand vertices."""

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import inlined, lean_kernel
from ...core.ragged import Indices
from ...core.splitmix import Stream, uniform
from . import index

Bits = NDArray[np.uint64]

_ONE = np.uint64(1)


@inlined
def _ones(word: np.uint64) -> int:
    word -= word >> _ONE & np.uint64(0x5555555555555555)
    word = (word & np.uint64(0x3333333333333333)) + (word >> np.uint64(2) & np.uint64(0x3333333333333333))
    word = word + (word >> np.uint64(4)) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return index(word * np.uint64(0x0101010101010101) >> np.uint64(56))


@inlined
def _common(matrix: Bits, u: int, v: int, found: Indices) -> int:
    """List the common neighbours of u and v in `found`, and return their number."""
    count = 0
    for column in range(matrix.shape[1]):
        word = matrix[u, column] & matrix[v, column]
        while word:
            found[count], count = 64 * column + _ones(~word & word - _ONE), count + 1
            word &= word - _ONE
    return count


@lean_kernel
def min_fill(matrix: Bits, scores: NDArray[np.float64], lists: Indices, below: int, stream: Stream) -> bool:
    """Write the order into `lists[0]`. False as soon as a vertex has `below` neighbours when it is eliminated.

    Bit u of row v of `matrix` says that they are neighbours. It is used up. The other two `lists` are scratch, and
    a vertex's score is its fill plus a random fraction.
    """
    order, clique, others = lists[0], lists[1], lists[2]
    size = len(scores)
    for vertex in range(size):
        clique[vertex] = vertex
    for step in range(len(scores)):
        for vertex in clique[:size]:
            degree, links = _common(matrix, index(vertex), index(vertex), others), 0
            for other in others[: min(degree, below)]:
                for column in range(matrix.shape[1]):
                    links += _ones(matrix[vertex, column] & matrix[other, column])
            scores[vertex] = (degree * (degree - 1) - links) // 2 + uniform(stream)
        best, least = index(0), np.inf
        for vertex in range(len(scores)):
            if scores[vertex] < least:
                best, least = vertex, scores[vertex]
        order[step], scores[best], size = best, np.inf, _common(matrix, best, best, clique)
        if size >= below:
            return False
        for first in range(size):
            u = index(clique[first])
            matrix[u, best >> 6] &= ~(_ONE << np.uint64(best & 63))
            for second in range(first):
                v = index(clique[second])
                if not matrix[u, v >> 6] >> np.uint64(v & 63) & _ONE:
                    for other in others[: _common(matrix, u, v, others)]:
                        scores[other] -= 1
                    matrix[u, v >> 6] |= _ONE << np.uint64(v & 63)
                    matrix[v, u >> 6] |= _ONE << np.uint64(u & 63)
    return True
