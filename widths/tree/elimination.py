"""Elimination orders, and the tree decompositions that they stand for."""

import numpy as np

from ...core.incidence import kernel_arrays, select
from ...core.ragged import Indices, owners
from ..decomposition import TreeDecomposition
from ..forest import depths
from ..graph import Graph

MAX_BAG_ENTRIES = 2**25


def single_bag(vertices: int) -> TreeDecomposition:
    """The decomposition that every graph has."""
    offsets = np.array([0, vertices], dtype=np.int64)
    return TreeDecomposition(offsets, np.arange(vertices, dtype=np.int32), np.array([-1], dtype=np.int32))


def elimination_tree(graph: Graph, order: Indices, below: int) -> TreeDecomposition | None:
    """Bag i is `order[i]`, then its neighbours when it is eliminated; the vertices left out share a last bag.

    None if the width would not be less than `below`, or the bags would not fit in memory.
    """
    from ..kernels.orders import elimination_bags

    order = np.require(order, np.int32, ["C", "W"])
    places = np.full(graph.vertices, len(order), dtype=np.int32)
    places[order] = np.arange(len(order))
    rest = np.flatnonzero(places == len(order)).astype(np.int32)
    if below < max(len(rest), 1):
        return None
    members = np.empty(min(len(order) * below, MAX_BAG_ENTRIES + graph.vertices + len(graph.targets)), dtype=np.int32)
    offsets, parents, fits = elimination_bags(
        *kernel_arrays(graph.offsets, graph.targets), order, places, below, members
    )
    if not fits:
        return None
    if len(rest):
        offsets, parents = np.append(offsets, offsets[-1] + len(rest)), np.append(parents, np.int32(-1))
    return TreeDecomposition(offsets, np.concatenate([members[: offsets[len(order)]], rest]), parents)


def decomposition_from_order(graph: Graph, order: Indices, below: int) -> TreeDecomposition | None:
    """The elimination tree, without the bags that a child contains."""
    td = elimination_tree(graph, order, below)
    if td is None:
        return None
    # A child has one vertex that its parent lacks, so it contains the parent exactly when it is one larger.
    sizes, bags = np.diff(td.offsets), np.arange(td.bag_count, dtype=np.int32)
    larger = np.flatnonzero((td.parents >= 0) & (sizes == sizes[td.parents] + 1))
    heirs = bags.copy()
    heirs[td.parents[larger]] = larger
    while not np.array_equal(further := heirs[heirs], heirs):
        heirs = further
    kept = np.flatnonzero(heirs == bags)
    numbers = np.append((np.cumsum(heirs == bags) - 1)[heirs], -1)
    leaving = np.flatnonzero(numbers[td.parents] != numbers[:-1])
    parents = np.empty(len(kept), dtype=np.int32)
    parents[numbers[leaving]] = numbers[td.parents[leaving]]
    return TreeDecomposition(*select(td.offsets, td.members, kept), parents)


def order_from_decomposition(td: TreeDecomposition, vertices: int) -> Indices:
    """An elimination order that is no wider than `td`: the vertices by the depth of their highest bag."""
    highest = np.full(vertices, td.bag_count, dtype=np.int64)
    np.minimum.at(highest, td.members, depths(td.parents)[owners(td.offsets)])
    return np.argsort(-highest, kind="stable").astype(np.int32)
