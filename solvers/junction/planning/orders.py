"""Elimination orders of the game graph that cost a fraction of a microsecond a player."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.compiled import kernel
from ....core.ragged import Indices, Offsets
from ..factors import Factors

# Vertices of a higher degree go last. No table spans that many, and updating them would take quadratic time.
_MAX_DEGREE = 64


class Adjacency(NamedTuple):
    """An undirected graph whose lists of neighbours come in any order."""

    offsets: Offsets
    targets: Indices


def game_graph(factors: Factors) -> Adjacency:
    return Adjacency(*_symmetrise(factors.scope_offsets, factors.scopes, factors.holder_offsets, factors.holders))


def min_degree_order(graph: Adjacency) -> Indices:
    """Eliminate a vertex of least degree again and again. On a forest this peels leaves, and is optimal."""
    return _min_degree(*graph)


def sweep_order(graph: Adjacency, smoothing: int) -> Indices:
    """Cross each component from one far end to the other.

    Distance from an end, averaged over neighbours `smoothing` times, tends towards the Fiedler vector. That
    straightens the front, and a straight front has more neighbouring players, whose masks can already drop rows.
    """
    return np.argsort(_heights(*graph, smoothing), kind="stable").astype(np.int32)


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
def _min_degree(offsets: Offsets, targets: Indices) -> Indices:
    """Vertex v's list is `pool[starts[v]:ends[v]]`. It may still name eliminated vertices, whose degree is -1.

    `heads[d]` starts a linked stack of (vertex, next) entries for the degree d. Stale entries are skipped.
    """
    vertices = len(offsets) - 1
    pool, used = np.concatenate((targets, targets)), len(targets)
    starts, ends = offsets[:-1].copy(), offsets[1:].copy()
    degrees = np.empty(vertices, dtype=np.int32)
    heads = np.full(_MAX_DEGREE + 1, -1, dtype=np.int32)
    queue, queued = np.empty(4 * vertices + 4 * _MAX_DEGREE, dtype=np.int32), 0
    for vertex in range(vertices):
        degrees[vertex] = ends[vertex] - starts[vertex]
        degree = min(degrees[vertex], _MAX_DEGREE)
        queue[queued], queue[queued + 1], heads[degree] = vertex, heads[degree], queued
        queued += 2
    order, done, least = np.empty(vertices, dtype=np.int32), 0, 0
    clique = np.empty(_MAX_DEGREE, dtype=np.int32)
    in_clique = np.full(vertices, -1, dtype=np.int32)
    while least < _MAX_DEGREE and used < 32 * len(targets) + 2**22:
        if heads[least] < 0:
            least += 1
            continue
        vertex, heads[least] = queue[heads[least]], queue[heads[least] + 1]
        if degrees[vertex] != least:
            continue
        order[done], degrees[vertex], size = vertex, -1, 0
        done += 1
        for at in range(starts[vertex], ends[vertex]):
            clique[size] = pool[at]
            size += degrees[pool[at]] >= 0
        if queued + 2 * size > len(queue):
            queue = np.concatenate((queue, queue))
        for member in range(size):
            other = clique[member]
            if offsets[other + 1] - offsets[other] >= _MAX_DEGREE:
                continue
            if size == 1:
                degrees[other] -= 1
            else:
                while used + degrees[other] + size > len(pool):
                    pool = np.concatenate((pool, pool))
                start = used
                for at in range(size):
                    pool[used], in_clique[clique[at]] = clique[at], vertex
                    used += at != member
                for at in range(starts[other], ends[other]):
                    pool[used] = pool[at]
                    used += (degrees[pool[at]] >= 0) & (in_clique[pool[at]] != vertex)
                degrees[other] = used - start
                if degrees[other] <= ends[other] - starts[other]:
                    for at in range(degrees[other]):
                        pool[starts[other] + at] = pool[start + at]
                    start, used = starts[other], start
                starts[other], ends[other] = start, start + degrees[other]
            degree = min(degrees[other], _MAX_DEGREE)
            queue[queued], queue[queued + 1], heads[degree] = other, heads[degree], queued
            queued += 2
            least = min(least, degree)
    for vertex in range(vertices):
        if degrees[vertex] >= 0:
            order[done] = vertex
            done += 1
    return order


@kernel
def _heights(offsets: Offsets, targets: Indices, smoothing: int) -> NDArray[np.float64]:
    vertices = len(offsets) - 1
    heights, smoothed = np.zeros(vertices), np.zeros(vertices)
    searches = np.zeros(vertices, dtype=np.int8)
    queue = np.empty(vertices, dtype=np.int32)
    for seed in range(vertices):
        source = seed
        # Each breadth-first search starts where the last one ended.
        while searches[seed] < 3:
            searches[source] += 1
            queue[0], heights[source], head, tail = source, 0.0, 0, 1
            while head < tail:
                source = queue[head]
                head += 1
                for at in range(offsets[source], offsets[source + 1]):
                    other = targets[at]
                    if searches[other] < searches[source]:
                        searches[other], heights[other], queue[tail] = searches[source], heights[source] + 1, other
                        tail += 1
    for _ in range(smoothing):
        for vertex in range(vertices):
            total = heights[vertex]
            for at in range(np.uint64(offsets[vertex]), np.uint64(offsets[vertex + 1])):
                total += heights[np.uint32(targets[at])]
            smoothed[vertex] = total / (offsets[vertex + 1] - offsets[vertex] + 1)
        heights, smoothed = smoothed, heights
    return heights
