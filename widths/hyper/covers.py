"""Hypertree decompositions made from tree decompositions. All four conditions of Definition A.1 hold."""

import numpy as np

from ...core.incidence import group, kernel_arrays, select
from ...core.ragged import offsets_of, owners
from ..decomposition import HypertreeDecomposition, TreeDecomposition
from ..forest import subtree_intervals
from ..graph import Hypergraph
from ..tree.elimination import MAX_BAG_ENTRIES


def single_cover(hypergraph: Hypergraph) -> HypertreeDecomposition:
    """The decomposition that every hypergraph has: one bag, covered by all the hyperedges."""
    members = np.flatnonzero(np.bincount(hypergraph.members)).astype(np.int32)
    tree = TreeDecomposition(offsets_of([len(members)]), members, np.array([-1], dtype=np.int32))
    edges = np.flatnonzero(np.diff(hypergraph.offsets)).astype(np.int32)
    return HypertreeDecomposition(tree, offsets_of([len(edges)]), edges)


def primal_decomposition(hd: HypertreeDecomposition, vertices: int) -> TreeDecomposition:
    """Lemma B.1: the bags decompose the primal graph, once each vertex that is in no hyperedge has a bag too."""
    tree = hd.tree
    absent = np.flatnonzero(np.bincount(tree.members, minlength=vertices) == 0).astype(np.int32)
    if not len(absent):
        return tree
    offsets = np.append(tree.offsets, tree.offsets[-1] + 1 + np.arange(len(absent)))
    return TreeDecomposition(
        offsets, np.append(tree.members, absent), np.append(tree.parents, np.full_like(absent, -1))
    )


def cover_greedily(td: TreeDecomposition, hypergraph: Hypergraph, below: int) -> HypertreeDecomposition | None:
    """Cover the bags of a decomposition of the primal graph, and widen them as condition 4 demands.

    None if the width would not be less than `below`, or the widened bags would not fit in memory.
    """
    from ..kernels.covers import cover_bags

    edges = kernel_arrays(hypergraph.offsets, hypergraph.members)
    incident = group(hypergraph.vertices, hypergraph.members, owners(hypergraph.offsets))
    first, end = subtree_intervals(td.parents)
    preorder = np.argsort(first)
    offsets, members = kernel_arrays(*select(td.offsets, td.members, preorder))
    coverable = np.diff(incident[0])[members] > 0
    offsets, members = offsets_of(coverable)[offsets], members[coverable]
    parents = np.append(first, -1)[td.parents[preorder]].astype(np.int32)
    tops = np.full(hypergraph.vertices, td.bag_count, dtype=np.int64)
    np.minimum.at(tops, members, owners(offsets))
    room = min(td.bag_count * hypergraph.vertices, 2 * len(members) + MAX_BAG_ENTRIES) + hypergraph.vertices
    chi, covers = np.empty(room, dtype=np.int32), np.empty(min(td.bag_count * below, room + below), dtype=np.int32)
    chi_offsets, cover_offsets, fits = cover_bags(
        offsets, members, parents, end[preorder], tops, *edges, *incident, below, chi, covers
    )
    if not fits:
        return None
    tree = TreeDecomposition(chi_offsets, chi[: chi_offsets[-1]].copy(), parents)
    return HypertreeDecomposition(tree, cover_offsets, covers[: cover_offsets[-1]].copy())
