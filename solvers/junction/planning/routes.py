"""The paper's routes from a game to a clique tree of its primal graph."""

from typing import Literal

from .... import widths
from ....core.errors import InputError
from ....games import Game
from ....widths import HypertreeDecomposition, TreeDecomposition
from ...contract import Request, Unsupported

Route = Literal["auto", "join", "lift", "hypertree", "approx", "heuristic", "given"]


def clique_tree(game: Game, route: Route, request: Request, seconds: float) -> TreeDecomposition | None:
    """The route's clique tree, after about `seconds` of searching. None for `auto`, which plans as it goes."""
    if route == "auto":
        return None
    hypergraph = game.hypergraph()
    match route:
        case "join":  # Theorem 4.4
            joined = widths.join_tree(hypergraph)
            if joined is None:
                raise Unsupported("the game's hypergraph is not acyclic, so it has no join tree; use tree=auto")
            return joined.tree
        case "lift":  # Theorem 4.6
            return widths.lift(widths.tree_decomposition(game.graph(), seconds=seconds), hypergraph)
        case "hypertree":  # Theorem 4.7
            return widths.hypertree_decomposition(hypergraph, seconds=seconds).tree
        case "approx":  # Theorem 4.8
            approximate = widths.approximate_decomposition(game.graph())
            assert approximate is not None
            return widths.lift(approximate, hypergraph)
        case "heuristic":
            return widths.tree_decomposition(hypergraph.primal_graph(), seconds=seconds)
        case "given":
            return _given(game, request.decomposition)


def _given(game: Game, given: TreeDecomposition | HypertreeDecomposition | None) -> TreeDecomposition:
    if given is None:
        raise Unsupported("tree=given needs a decomposition, and this game came without one; use tree=auto")
    try:
        if isinstance(given, HypertreeDecomposition):
            widths.validate_hypertree_decomposition(given, game.hypergraph())
            return given.tree
        widths.validate_tree_decomposition(given, game.graph())
    except InputError as error:
        raise InputError(f"the decomposition does not fit the game: {error}") from None
    return widths.lift(given, game.hypergraph())
