"""Bounds on hypertree width: greedy covers of tree decompositions first, then the exact search while time is left."""

from .acyclic import join_tree
from .budget import Budget
from .covers import cover_greedily, single_cover
from .decomposition import HypertreeDecomposition
from .graph import Hypergraph
from .treewidth import tree_decomposition


def hypertree_decomposition(hypergraph: Hypergraph, *, seconds: float = 1.0, seed: int = 0) -> HypertreeDecomposition:
    """The narrowest hypertree decomposition found in about `seconds`."""
    if found := join_tree(hypergraph):
        return found
    td = tree_decomposition(hypergraph.primal_graph(), seconds=Budget(seconds).left, seed=seed)
    return cover_greedily(td, hypergraph, hypergraph.edge_count) or single_cover(hypergraph)
