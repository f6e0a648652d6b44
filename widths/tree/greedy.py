"""The minimum-degree order and the minor-min-width lower bound. Both stay near-linear on a graph of any width."""

import numpy as np

from ...core.incidence import kernel_arrays
from ...core.ragged import Indices
from ..graph import Graph

_ELIMINATION_PAIRS = 5_000_000
_CONTRACTION_PAIRS = 1_000_000


def shuffled_vertices(graph: Graph, seed: int) -> Indices:
    return np.random.default_rng(seed % 2**64).permutation(graph.vertices).astype(np.int32)


def min_degree_order(graph: Graph, seed: int = 0) -> tuple[Indices, int]:
    """The order, and its work in pairs of neighbours. On a very wide graph it stops early and leaves a core out."""
    from ..kernels.degrees import min_degree

    arrays, pairs = kernel_arrays(graph.offsets, graph.targets), _ELIMINATION_PAIRS + 4 * len(graph.targets)
    return min_degree(*arrays, shuffled_vertices(graph, seed), graph.vertices, pairs)


def minor_min_width(graph: Graph, seed: int = 0) -> int:
    """A lower bound on treewidth: no minor has a minimum degree above it."""
    from ..kernels.contraction import contract

    edge_room = min(len(graph.targets) + min(2 * len(graph.targets), 600_000), graph.vertices**2)
    table = np.zeros(1 << (edge_room * 4 // 3 + 4).bit_length(), dtype=np.int64)
    arrays, pairs = kernel_arrays(graph.offsets, graph.targets), _CONTRACTION_PAIRS + len(graph.targets)
    return contract(*arrays, shuffled_vertices(graph, seed), table, pairs)
