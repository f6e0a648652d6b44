"""Sparse Gaussian elimination, which counts the equilibria of a parity game."""

import heapq

import numpy as np
from numpy.typing import NDArray

from ..core.ragged import unflatten
from ..widths import Graph

Row = dict[int, int]

# Limits on work, not time, so that what is known of a game does not depend on the machine.
MAX_UNKNOWNS = 200_000
MAX_UPDATES = 10**7


def count_parity_solutions(graph: Graph, targets: NDArray[np.int64], prime: int) -> int | None:
    """How many x solve (A + I)x = targets modulo `prime`, or None if that is too much work to find.

    The pivot is always in the shortest row, and in that row's shortest column, which keeps the rows sparse.
    """
    if graph.vertices > MAX_UNKNOWNS:
        return None
    closed = graph.closed_neighborhoods()
    scopes = unflatten(closed.offsets, closed.members)
    rows = {index: dict.fromkeys(scope, 1) for index, scope in enumerate(scopes)}
    columns = [set(scope) for scope in scopes]  # The matrix is symmetric.
    right = targets.tolist()
    queue = sorted((len(row), index) for index, row in rows.items())
    free = updates = 0
    while queue:
        length, index = heapq.heappop(queue)
        if index not in rows or len(rows[index]) != length:
            continue
        row = rows.pop(index)
        if not row:
            if right[index]:
                return 0
            free += 1
            continue
        for column in row:
            columns[column].remove(index)
        pivot = min(row, key=lambda column: len(columns[column]))
        updates += length * len(columns[pivot])
        if updates > MAX_UPDATES:
            return None
        inverse = pow(row[pivot], -1, prime)
        for other in list(columns[pivot]):
            factor = rows[other][pivot] * inverse % prime
            _subtract(rows[other], other, row, factor, columns, prime)
            right[other] = (right[other] - factor * right[index]) % prime
            heapq.heappush(queue, (len(rows[other]), other))
    return int(prime**free)


def _subtract(row: Row, index: int, source: Row, factor: int, columns: list[set[int]], prime: int) -> None:
    """Take `factor` times `source` from row number `index`, and keep `columns` up to date."""
    for column, coefficient in source.items():
        if value := (row.get(column, 0) - factor * coefficient) % prime:
            row[column] = value
            columns[column].add(index)
        else:
            del row[column]
            columns[column].remove(index)
