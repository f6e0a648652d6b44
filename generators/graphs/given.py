"""The family of one graph: the user's."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...games import graph_from_networkx, read_graph
from ...widths import Graph
from ..contract import Topology


class GivenGraph:
    """Your own graph, from a file or from networkx."""

    def __init__(self, *, graph: object):
        found = as_graph(read_graph(Path(graph)) if isinstance(graph, str | os.PathLike) else graph)
        # Without names, nobody could tell which shuffled player is which vertex.
        self.graph = found if found.names else replace(found, names=tuple(map(str, range(found.vertices))))
        self.players = found.vertices
        self.least_mean_degree = 0

    def __call__(self, rng: np.random.Generator) -> Topology:
        return Topology(self.graph)


def as_graph(graph: Any) -> Graph:
    """A Graph, from a Graph or a networkx graph."""
    if not (isinstance(graph, Graph) or hasattr(graph, "nodes")):
        raise InputError(f"expected a Graph or a networkx graph, not {type(graph).__name__}")
    found = graph if isinstance(graph, Graph) else graph_from_networkx(graph)
    if not found.vertices:
        raise InputError("the graph has no vertex")
    return found
