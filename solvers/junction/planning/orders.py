"""Elimination orders of the game graph that cost a fraction of a microsecond a player."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.compiled import kernel
from ....core.ragged import Indices, Offsets
from ....widths.kernels.degrees import min_degree
from ....widths.kernels.orders import breadth_first
from ..factors import Factors

# Vertices of a higher degree go last. No table spans that many.
_MAX_DEGREE = 64


class Adjacency(NamedTuple):
    """An undirected graph whose lists of neighbours come in any order."""

    offsets: Offsets
    targets: Indices


def game_graph(factors: Factors) -> Adjacency:
    return Adjacency(*_symmetrise(factors.scope_offsets, factors.scopes, factors.holder_offsets, factors.holders))


def min_degree_order(graph: Adjacency) -> Indices:
    """Eliminate a vertex of least degree again and again. On a forest this peels leaves, and is optimal."""
    vertices = np.arange(len(graph.offsets) - 1, dtype=np.int32)
    order, _ = min_degree(*graph, vertices, _MAX_DEGREE, 16 * len(graph.targets) + 2**22)
    return order if len(order) == len(vertices) else np.concatenate([order, np.delete(vertices, order)])


def sweep_order(graph: Adjacency, smoothing: int) -> Indices:
    """Cross each component towards one of its far ends. Where it forks, each branch is crossed from its own tip.

    Distance from an end, averaged over neighbours `smoothing` times, tends towards the Fiedler vector. That
    straightens the front, and a straight front has more neighbouring players, whose masks can already drop rows.
    """
    _, distances, *_ = breadth_first(*graph, np.arange(len(graph.offsets) - 1, dtype=np.int32))
    return np.argsort(-_smoothed(*graph, distances.astype(np.float64), smoothing), kind="stable").astype(np.int32)


@kernel
def _symmetrise(
    scope_offsets: Offsets, scopes: Indices, holder_offsets: Offsets, holders: Indices
) -> tuple[Offsets, Indices]:
    players = len(scope_offsets) - 1
    offsets = np.zeros(players + 1, dtype=np.int64)
    targets = np.empty(2 * len(scopes), dtype=np.int32)
    size = 0
    for player in range(players):
        start, stop = scope_offsets[player], scope_offsets[player + 1]
        for at in range(start + 1, stop):
            targets[size] = scopes[at]
            size += 1
        for held in range(holder_offsets[player], holder_offsets[player + 1]):
            new = True
            for at in range(np.uint64(start), np.uint64(stop)):
                new &= scopes[at] != holders[held]
            targets[size] = holders[held]
            size += new
        offsets[player + 1] = size
    return offsets, targets[:size]


@kernel
def _smoothed(offsets: Offsets, targets: Indices, heights: NDArray[np.float64], smoothing: int) -> NDArray[np.float64]:
    smoothed = heights.copy()
    for _ in range(smoothing):
        for vertex in range(len(heights)):
            total = heights[vertex]
            for at in range(np.uint64(offsets[vertex]), np.uint64(offsets[vertex + 1])):
                total += heights[np.uint32(targets[at])]
            smoothed[vertex] = total / (offsets[vertex + 1] - offsets[vertex] + 1)
        heights, smoothed = smoothed, heights
    return heights
