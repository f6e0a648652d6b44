"""Acyclicity and the join tree: the paper's Theorems 4.3 and 4.4."""

import numpy as np

from ...core.incidence import group, kernel_arrays
from ...core.ragged import owners
from ..decomposition import HypertreeDecomposition, TreeDecomposition
from ..graph import Hypergraph


def join_tree(hypergraph: Hypergraph) -> HypertreeDecomposition | None:
    """The join tree, whose bag e is hyperedge e and is covered by it, or None if the hypergraph is cyclic.

    Maximum cardinality search gives the same verdict as Graham's algorithm, in near-linear time.
    """
    from ..kernels.cardinality import cardinality_search, has_running_intersection

    offsets, members = kernel_arrays(hypergraph.offsets, hypergraph.members)
    parents, tops = cardinality_search(offsets, members, *group(hypergraph.vertices, members, owners(offsets)))
    if not has_running_intersection(offsets, members, parents, tops):
        return None
    numbers = np.arange(hypergraph.edge_count + 1, dtype=np.int64)
    return HypertreeDecomposition(TreeDecomposition(offsets, members, parents), numbers, numbers[:-1].astype(np.int32))
