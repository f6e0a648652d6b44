"""Rooted forests, given by each node's parent (-1 for a root). Pointer doubling keeps deep ones near-linear."""

import numpy as np
from numpy.typing import NDArray

from ..core.errors import InputError
from ..core.ragged import Indices

Counts = NDArray[np.int64]


def path_sums(parents: Indices, weights: Counts) -> Counts:
    """For each node, the total weight of itself and its ancestors."""
    sums, jumps = weights.copy(), parents.copy()
    for _ in range(len(parents).bit_length() + 1):
        active = np.flatnonzero(jumps >= 0)
        if not len(active):
            return sums
        sums[active] += sums[jumps[active]]
        jumps[active] = jumps[jumps[active]]
    raise InputError("the bags do not form a tree: their parents run in a cycle")


def depths(parents: Indices) -> Counts:
    """How many ancestors each node has."""
    return path_sums(parents, np.ones(len(parents), dtype=np.int64)) - 1


def subtree_intervals(parents: Indices) -> tuple[Counts, Counts]:
    """Preorder numbers `first` and `end`: b lies in the subtree of a when `first[a] <= first[b] < end[a]`."""
    sizes, jumps = np.ones(len(parents), dtype=np.int64), parents.copy()
    while len(active := np.flatnonzero(jumps >= 0)):
        sizes += np.bincount(jumps[active], sizes[active], len(parents)).astype(np.int64)
        jumps[active] = jumps[jumps[active]]
    by_parent = np.argsort(parents, kind="stable")
    before = np.cumsum(sizes[by_parent]) - sizes[by_parent]
    eldest = np.searchsorted(parents[by_parent], parents[by_parent])
    steps = np.empty_like(sizes)
    steps[by_parent] = 1 + before - before[eldest]
    first = path_sums(parents, steps) - 1
    return first, first + sizes


def parents_from_edges(nodes: int, edges: list[tuple[int, int]]) -> Indices:
    """Root each tree of an undirected forest at its lowest node."""
    adjacent: list[list[int]] = [[] for _ in range(nodes)]
    for a, b in edges:
        adjacent[a].append(b)
        adjacent[b].append(a)
    unseen = -2
    parents = [unseen] * nodes
    for root in range(nodes):
        if parents[root] != unseen:
            continue
        parents[root], queue = -1, [root]
        for node in queue:
            for other in adjacent[node]:
                if parents[other] == unseen:
                    parents[other] = node
                    queue.append(other)
    if nodes - parents.count(-1) != len(edges):
        raise InputError("the bags do not form a tree: their edges close a cycle")
    return np.array(parents, dtype=np.int32)
