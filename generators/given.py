"""The family of one graph: the user's."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import games
from ..widths import Graph, InputError
from .contract import Topology


class GivenGraph:
    """Your own graph, from a file or from networkx."""

    def __init__(self, *, graph: object):
        found = games.read_graph(Path(graph)) if isinstance(graph, str | os.PathLike) else as_graph(graph)
        # Without names, nobody could tell which shuffled player is which vertex.
        self.graph = found if found.names else replace(found, names=tuple(map(str, range(found.vertices))))
        if not found.vertices:
            raise InputError("the graph has no vertex")

    def __call__(self, rng: np.random.Generator) -> Topology:
        return Topology(self.graph)


def as_graph(graph: Any) -> Graph:
    """A Graph, from a Graph or a networkx graph."""
    if isinstance(graph, Graph):
        return graph
    if not (hasattr(graph, "nodes") and hasattr(graph, "edges")):
        raise InputError(f"expected a Graph or a networkx graph, not {type(graph).__name__}")
    return games.graph_from_networkx(graph)
