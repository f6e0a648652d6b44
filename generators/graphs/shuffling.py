"""Renumbering the vertices, so that no solver can read the construction off the order of the players."""

from dataclasses import replace

from ...core.ragged import Indices
from ...widths import Graph, HypertreeDecomposition
from ..contract import Decomposition, Topology


def renumbered_graph(graph: Graph, numbers: Indices) -> Graph:
    """The graph in which vertex v, with its name, has become `numbers[v]`."""
    names = graph.names and tuple(graph.names[vertex] for vertex in numbers.argsort().tolist())
    return Graph.from_edges(graph.vertices, numbers[graph.edges()], names)


def renumbered_certificate(topology: Topology, numbers: Indices) -> Decomposition | None:
    """The topology's decomposition, for the renumbered graph. Hyperedge v moves with vertex v."""
    found = topology.decomposition() if callable(topology.decomposition) else topology.decomposition
    if isinstance(found, HypertreeDecomposition):
        tree = replace(found.tree, members=numbers[found.tree.members])
        return replace(found, tree=tree, covers=numbers[found.covers])
    return None if found is None else replace(found, members=numbers[found.members])
