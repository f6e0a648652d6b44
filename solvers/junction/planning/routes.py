"""The paper's routes from a game to a clique tree of its primal graph."""

from collections.abc import Iterator
from contextlib import contextmanager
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
    if starts_from_game_graph(route, request):  # Theorems 4.6 and 4.8
        return widths.lift(game_tree(game, route, request, seconds), hypergraph)
    match route:
        case "join":  # Theorem 4.4
            joined = widths.join_tree(hypergraph)
            if joined is None:
                raise Unsupported("the game's hypergraph is not acyclic, so it has no join tree; use tree=auto")
            return joined.tree
        case "hypertree":  # Theorem 4.7
            return widths.hypertree_decomposition(hypergraph, seconds=seconds).tree
        case "heuristic":
            return widths.tree_decomposition(hypergraph.primal_graph(), seconds=seconds)
    given = request.decomposition
    assert isinstance(given, HypertreeDecomposition)
    with _fitting():
        widths.validate_hypertree_decomposition(given, hypergraph)
    return given.tree


def starts_from_game_graph(route: Route, request: Request) -> bool:
    """Whether the route begins with a tree decomposition of the game graph, which the partial sums can follow too."""
    if route == "given":
        return not isinstance(request.decomposition, HypertreeDecomposition)
    return route in ("lift", "approx")


def game_tree(game: Game, route: Route, request: Request, seconds: float) -> TreeDecomposition:
    """The tree decomposition of a route that starts from the game graph."""
    if route == "lift":
        return widths.tree_decomposition(game.graph(), seconds=seconds)
    tree = widths.approximate_decomposition(game.graph()) if route == "approx" else request.decomposition
    if not isinstance(tree, TreeDecomposition):
        raise Unsupported("tree=given needs a decomposition, and this game came without one; use tree=auto")
    if route == "given":
        with _fitting():
            widths.validate_tree_decomposition(tree, game.graph())
    return tree


@contextmanager
def _fitting() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"the decomposition does not fit the game: {error}") from None
