"""All the widths of one instance."""

from dataclasses import asdict, dataclass
from typing import Any

from .decomposition import HypertreeDecomposition, TreeDecomposition
from .graph import Graph, Hypergraph
from .hypertree import hypertree_decomposition
from .treewidth import TreewidthSearch


@dataclass(frozen=True)
class Bounds:
    """A width is at least `lower` and at most `upper`."""

    lower: int
    upper: int


@dataclass(frozen=True)
class Widths:
    """The treewidth of a graph; and of a hypergraph, the primal graph's treewidth, hypertree width and acyclicity."""

    treewidth: Bounds
    primal_treewidth: Bounds
    hypertree_width: Bounds
    acyclic: bool

    def to_json(self) -> dict[str, Any]:
        """The fields as a dict of plain values, ready for `json.dumps`."""
        return asdict(self)


def measure_widths(
    graph: Graph | None,
    hypergraph: Hypergraph | None = None,
    *,
    seconds: float = 1.0,
    seed: int = 0,
    certificate: TreeDecomposition | HypertreeDecomposition | None = None,
    lower: int = 0,
) -> Widths:
    """Bound each width."""
    if hypergraph is None:
        assert graph is not None
        hypergraph = graph.closed_neighborhoods()
    primal = hypergraph.primal_graph()
    searches = [TreewidthSearch(graph or primal, seed), TreewidthSearch(primal, seed)]
    for search in searches:
        search.start()
    width = hypertree_decomposition(hypergraph, seconds=0, seed=seed).width
    own, lifted = (Bounds(search.lower, search.best.width) for search in searches)
    return Widths(own, lifted, Bounds(min(width, 2), width), width <= 1)
