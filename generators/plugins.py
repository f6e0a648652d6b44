"""Users' own families and payoff models. They are plain functions, and what they return is checked."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.ragged import owners
from ..games import Game
from ..widths import (
    Graph,
    HypertreeDecomposition,
    TreeDecomposition,
    validate_hypertree_decomposition,
    validate_tree_decomposition,
)
from .contract import Known, Topology
from .graphs.given import as_graph
from .payoffs import Drawn


@dataclass(frozen=True)
class UserFamily:
    """`function(rng)` returns a networkx graph, a Graph or a Topology."""

    function: Callable[[np.random.Generator], Any]

    def __call__(self, rng: np.random.Generator) -> Topology:
        made = self.function(rng)
        topology = made if isinstance(made, Topology) else Topology(made)
        graph = as_graph(topology.graph)
        certificate = topology.decomposition() if callable(topology.decomposition) else topology.decomposition
        if isinstance(certificate, HypertreeDecomposition):
            validate_hypertree_decomposition(certificate, graph.closed_neighborhoods())
        elif isinstance(certificate, TreeDecomposition):
            validate_tree_decomposition(certificate, graph)
        elif certificate is not None:
            raise InputError(f"expected a tree or hypertree decomposition, not {type(certificate).__name__}")
        if certificate is not None and topology.lower_bound > certificate.width:
            raise InputError(
                f"the lower bound {topology.lower_bound} exceeds the decomposition's width, {certificate.width}"
            )
        return replace(topology, graph=graph, decomposition=certificate)


@dataclass(frozen=True)
class UserModel:
    """`function(rng, graph)` returns a Game on that graph."""

    function: Callable[[np.random.Generator, Graph], Any]

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        game = self.function(rng, graph)
        if not isinstance(game, Game):
            raise InputError(f"expected a Game, not {type(game).__name__}")
        closed = graph.closed_neighborhoods()
        # On any other scopes the family's certificate and lower bound would be void.
        codes = owners(closed.offsets).astype(np.int64) * graph.vertices
        if not (
            np.array_equal(game.scope_offsets, closed.offsets)
            and np.array_equal(np.sort(codes + game.scopes), np.sort(codes + closed.members))
        ):
            raise InputError("player p of the game must depend on exactly the neighbours of vertex p of the graph")
        return replace(game, names=game.names or graph.names), Known
