"""The family of one graph: the user's."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...games import graph_from_networkx
from ...games.networks.options import Columns, Options
from ...games.networks.reading import announce, read_network
from ...widths import Graph
from ..contract import Topology

# A suite reads a file for each of its games, and the user is told of it once.
_announced: set[tuple[Path, str, tuple[str, ...]]] = set()


class GivenGraph:
    """Your own graph, from a file or from networkx."""

    def __init__(
        self, *, graph: object, columns: Columns | None = None, layout: str | None = None, skip_rows: int | None = None
    ):
        options = Options.checked(columns, layout, skip_rows)
        if isinstance(graph, str | os.PathLike):
            graph = graph_in(Path(graph), options)
        elif given := options.given():
            raise InputError(f"{next(iter(given))} is for a network in a file")
        found = as_graph(graph)
        # Without names, nobody could tell which shuffled player is which vertex.
        self.graph = found if found.names else replace(found, names=tuple(map(str, range(found.vertices))))
        self.players = found.vertices
        self.least_mean_degree = 0

    def __call__(self, rng: np.random.Generator) -> Topology:
        return Topology(self.graph)


def graph_in(path: Path, options: Options) -> Graph:
    network = read_network(path, options)
    if (account := (path.absolute(), network.account(), network.notes)) not in _announced:
        _announced.add(account)
        announce(path, network)
    return network.graph


def as_graph(graph: Any) -> Graph:
    """A Graph, from a Graph or a networkx graph."""
    if not (isinstance(graph, Graph) or hasattr(graph, "nodes")):
        raise InputError(f"expected a Graph or a networkx graph, not {type(graph).__name__}")
    found = graph if isinstance(graph, Graph) else graph_from_networkx(graph)
    if not found.vertices:
        raise InputError("the graph has no vertex")
    return found
