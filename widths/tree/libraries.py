"""Upper bounds on treewidth from other libraries: goatd, or networkx on platforms that goatd has no wheel for."""

from typing import Any

from ..decomposition import TreeDecomposition
from ..forest import parents_from_edges
from ..graph import Graph

# networkx's min-fill is pure Python and at least quadratic.
_NETWORKX_VERTICES = 200


def load_goatd() -> Any:
    """The goatd module, or None."""
    try:
        import goatd
    except ImportError:
        return None
    return goatd


def min_fill(graph: Graph, seed: int) -> TreeDecomposition | None:
    """The min-fill heuristic, which is repeatable. None if the graph is too large for networkx."""
    if load_goatd():
        return _goatd(graph, order="minfill", seed=seed % 2**64)
    return _networkx_min_fill(graph) if graph.vertices <= _NETWORKX_VERTICES else None


def portfolio(graph: Graph, seed: int, seconds: float) -> TreeDecomposition | None:
    """goatd's portfolio, which is not repeatable, and gives one huge bag if time runs out. None without goatd."""
    if not load_goatd() or seconds < 0.002:
        return None
    return _goatd(graph, order="portfolio", seed=seed % 2**64, budget_ms=int(seconds * 1000))


def _goatd(graph: Graph, **options: object) -> TreeDecomposition:
    goatd = load_goatd()
    found = goatd.decompose(goatd.Graph(graph.vertices, list(zip(*graph.edges().T.tolist(), strict=True))), **options)
    bags = found.bags
    return TreeDecomposition.from_bags(bags, parents_from_edges(len(bags), found.edges))


def _networkx_min_fill(graph: Graph) -> TreeDecomposition:
    import networkx as nx
    from networkx.algorithms.approximation import treewidth_min_fill_in

    copy = nx.empty_graph(graph.vertices)
    copy.add_edges_from(graph.edges().tolist())
    _, tree = treewidth_min_fill_in(copy)
    numbers = {bag: number for number, bag in enumerate(tree)}
    edges = [(numbers[a], numbers[b]) for a, b in tree.edges]
    return TreeDecomposition.from_bags(map(sorted, numbers), parents_from_edges(len(numbers), edges))
