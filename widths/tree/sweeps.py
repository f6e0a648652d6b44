"""Orders that sweep across a graph. They beat the greedy orders on grids and other long, thin graphs."""

import numpy as np

from ...core.incidence import group, kernel_arrays, runs
from ...core.ragged import Indices, owners
from ..decomposition import TreeDecomposition
from ..graph import Graph
from .elimination import decomposition_from_order
from .greedy import shuffled_vertices

_SWEEP_ENTRIES = 2**21
_NARROW = 32


def breadth_first_order(graph: Graph, seed: int = 0) -> Indices:
    """Each component in turn, breadth first from one of its far ends."""
    return _breadth_first(graph, seed)[0]


def fiedler_order(graph: Graph, seed: int = 0) -> Indices:
    """The largest component by the second eigenvector of its Laplacian, and the others breadth first.

    It factorises the Laplacian, which costs about as much as the minimum-degree order.
    """
    from scipy.sparse import csr_array, diags_array
    from scipy.sparse.linalg import splu

    order, _, begin, end = _breadth_first(graph, seed)
    if end - begin < 3:
        return order
    part = order[begin:end]
    adjacency = csr_array((np.ones(len(graph.targets)), graph.targets, graph.offsets), shape=(graph.vertices,) * 2)
    # Without its first row and column, the Laplacian of a connected graph is positive definite.
    grounded = (diags_array(graph.degrees[part[1:]].astype(float)) - adjacency[part[1:]][:, part[1:]]).tocsc()
    factors = splu(grounded, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    vector = np.linspace(-1, 1, len(part))
    for _ in range(20):  # inverse iteration, from the breadth-first ranks
        vector = np.append(0, factors.solve(vector[1:]))
        vector -= vector.mean()
        vector /= np.abs(vector).max()
    order[begin:end] = part[np.argsort(vector, kind="stable")]
    return order


def sweep_decomposition(graph: Graph, order: Indices, below: int) -> TreeDecomposition | None:
    """A decomposition along `order` whose width is less than `below`, or None.

    Where a bag for each vertex would be too much, it is a path with a bag for each block of the order.
    """
    # A vertex is in the bags from the place of its first neighbour to its own.
    last = np.empty(graph.vertices, dtype=np.int64)
    last[order] = np.arange(graph.vertices)
    first = last.copy()
    np.minimum.at(first, owners(graph.offsets), last[graph.targets])
    entries, room = int((last - first + 1).sum()), _SWEEP_ENTRIES + 4 * graph.vertices
    if min(entries, graph.vertices * below) <= max(room, _NARROW * graph.vertices):
        return decomposition_from_order(graph, order, below)
    block = 1 + entries // room
    first, last = first // block, last // block
    bags = int(last.max()) + 1
    if np.cumsum(np.bincount(first, minlength=bags + 1) - np.bincount(last + 1)).max() > below:
        return None
    spans = last - first + 1
    offsets, members = group(bags, runs(first, spans), np.repeat(np.arange(graph.vertices, dtype=np.int32), spans))
    return TreeDecomposition(offsets, members, np.append(np.arange(1, bags), -1).astype(np.int32))


def _breadth_first(graph: Graph, seed: int) -> tuple[Indices, Indices, int, int]:
    from ..kernels.orders import breadth_first

    return breadth_first(*kernel_arrays(graph.offsets, graph.targets), shuffled_vertices(graph, seed))
