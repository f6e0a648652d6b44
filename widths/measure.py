"""All the widths of one instance."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from .budget import Budget
from .decomposition import HypertreeDecomposition, TreeDecomposition
from .errors import InputError
from .graph import Graph, Hypergraph
from .hypertree import MAX_EFFORT, HypertreeSearch, load_searches
from .lifting import scope_graph
from .ragged import offsets_of
from .treewidth import TreewidthBracket, TreewidthSearch
from .validate import validate_hypertree_decomposition, validate_tree_decomposition

_SCOPE_EFFORT = 700_000


@dataclass(frozen=True)
class Bounds:
    """A width is at least `lower` and at most `upper`."""

    lower: int
    upper: int

    def __post_init__(self) -> None:
        if self.lower > self.upper:
            raise InputError(f"the lower bound {self.lower} is wrong: there is a decomposition of width {self.upper}")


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
    """Bound each width, in about `seconds` of CPU time in all, or sooner if the bounds meet.

    Without a hypergraph, that of the graph's closed neighbourhoods is measured. Without a graph, `treewidth` is
    that of the primal graph. A `certificate` is validated and then used as an upper bound. `lower` is taken on
    trust: it bounds the hypertree width if the certificate is a hypertree decomposition, and else the treewidth.
    """
    if hypergraph is None:
        if graph is None:
            raise InputError("there is neither a graph nor a hypergraph to measure")
        hypergraph = graph.closed_neighborhoods()
        scopes = True
    else:
        scopes = graph is not None and _same(graph, scope_graph(hypergraph))
    if seconds > 0:
        load_searches()
    budget = Budget(seconds)
    # Given scopes, the lift bounds a primal graph that is too large to search.
    effort = min(_SCOPE_EFFORT * (1 + seconds), MAX_EFFORT) if scopes else MAX_EFFORT
    search = HypertreeSearch(hypergraph, seed, effort)
    own = TreewidthSearch(graph, seed) if graph else search.primal
    if isinstance(certificate, HypertreeDecomposition):
        validate_hypertree_decomposition(certificate, hypergraph)
        search.offer(certificate)
        search.lower = max(search.lower, lower)
    else:
        if certificate:
            validate_tree_decomposition(certificate, graph or hypergraph.primal_graph())
        own.offer(certificate)
        own.lower = max(own.lower, lower)
    _narrow(own if graph else None, search, scopes, budget)
    return _collect(own, search, hypergraph if scopes else None)


def _same(graph: Graph, other: Graph | None) -> bool:
    return (
        other is not None
        and np.array_equal(graph.offsets, other.offsets)
        and np.array_equal(graph.targets, other.targets)
    )


def _narrow(own: TreewidthBracket | None, search: HypertreeSearch, scopes: bool, budget: Budget) -> None:
    """Share the budget among the bounds that have not met. The graph's own treewidth comes first."""
    if own:
        own.start()
        own.improve(budget if search.settled and search.primal.settled else budget.share(0.5))
        if scopes:
            search.learn_from_game_graph(own)
    search.start()
    search.improve(budget if search.primal.settled else budget.share(0.4))
    search.primal.improve(budget if search.settled else budget.share(0.7))
    search.improve(budget)
    if own:
        if scopes:
            own.offer(search.primal.best)
        own.improve(budget)


def _collect(own: TreewidthBracket, search: HypertreeSearch, scopes: Hypergraph | None) -> Widths:
    primal_lower, primal_upper, hypertree_upper = search.primal.lower, search.primal.best.width, search.best.width
    if scopes:  # what the lift of the graph's best decomposition gives, without building it
        totals = offsets_of(np.diff(scopes.offsets)[own.best.members])[own.best.offsets]
        primal_lower = max(primal_lower, own.lower)
        primal_upper = min(primal_upper, int(np.diff(totals).max(initial=1)) - 1)
        hypertree_upper = min(hypertree_upper, own.best.width + 1)
    return Widths(
        Bounds(own.lower, own.best.width),
        Bounds(primal_lower, primal_upper),
        Bounds(search.lower, hypertree_upper),
        search.acyclic,
    )
