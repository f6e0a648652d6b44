"""All the widths of one instance."""

from dataclasses import asdict, dataclass
from typing import Any, Protocol, runtime_checkable

import numpy as np

from ..core.errors import InputError
from ..core.ragged import offsets_of
from .budget import Budget
from .decomposition import HypertreeDecomposition, TreeDecomposition
from .graph import Graph, Hypergraph
from .hyper.hypertree import MAX_EFFORT, HypertreeSearch, load_searches
from .lifting import lift_with_covers, scope_graph
from .tree.treewidth import TreewidthSearch
from .validate import validate_hypertree_decomposition, validate_tree_decomposition

_EFFORT_PER_SECOND = 350_000


@runtime_checkable
class HasGraphs(Protocol):
    """Whatever has a graph and a hypergraph, as a game does."""

    def graph(self) -> Graph: ...

    def hypergraph(self) -> Hypergraph: ...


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
    graph: Graph | HasGraphs | None,
    hypergraph: Hypergraph | None = None,
    *,
    seconds: float = 1.0,
    seed: int = 0,
    certificate: TreeDecomposition | HypertreeDecomposition | None = None,
    lower: int = 0,
) -> Widths:
    """Bound each width, in about `seconds` of CPU time in all, or sooner if the bounds meet.

    A game stands for its graph and its hypergraph. Without a hypergraph, that of the graph's closed neighbourhoods
    is measured. Without a graph, `treewidth` is that of the primal graph. A `certificate` is validated and then used
    as an upper bound. `lower` is taken on trust: it bounds the hypertree width if the certificate is a hypertree
    decomposition, and else the treewidth.
    """
    measurement = Measurement(graph, hypergraph, seconds=seconds, seed=seed, certificate=certificate, lower=lower)
    return measurement.widths


class Measurement:
    """The `widths` that `measure_widths` returns, with the decompositions that prove their upper bounds."""

    def __init__(
        self,
        graph: Graph | HasGraphs | None,
        hypergraph: Hypergraph | None = None,
        *,
        seconds: float = 1.0,
        seed: int = 0,
        certificate: TreeDecomposition | HypertreeDecomposition | None = None,
        lower: int = 0,
    ):
        if isinstance(graph, HasGraphs):
            hypergraph = hypergraph or graph.hypergraph()
            graph = graph.graph()
        if not isinstance(graph, Graph | None):
            advice = "; pass it second, after None" if isinstance(graph, Hypergraph) else ""
            raise InputError(f"expected a game or a pnebench.widths.Graph, not {_type_name(graph)}{advice}")
        if seconds > 0:
            load_searches()
        budget = Budget(seconds)
        if hypergraph is not None:
            self._scopes = graph is not None and _same(graph, scope_graph(hypergraph))
        elif graph is not None:
            self._scopes, hypergraph = True, graph.closed_neighborhoods()
        else:
            raise InputError("there is neither a graph nor a hypergraph to measure")
        # Given scopes, the lift bounds a primal graph that is too large to search in the time.
        effort = min(_EFFORT_PER_SECOND * (0.5 + seconds), MAX_EFFORT) if self._scopes else MAX_EFFORT
        self._hypergraph, self._search = hypergraph, HypertreeSearch(hypergraph, seed, effort)
        self._own = TreewidthSearch(graph, seed) if graph else self._search.primal
        if isinstance(certificate, HypertreeDecomposition):
            validate_hypertree_decomposition(certificate, hypergraph)
            self._search.offer(certificate)
            self._search.lower = max(self._search.lower, lower)
        else:
            if certificate:
                validate_tree_decomposition(certificate, graph or hypergraph.primal_graph())
            self._own.offer(certificate)
            self._own.lower = max(self._own.lower, lower)
        self._narrow(budget)
        self.widths = self._collect()

    def tree_decomposition(self) -> TreeDecomposition:
        """A decomposition of the graph, or without one of the primal graph, whose width is `treewidth.upper`."""
        return self._own.best

    def hypertree_decomposition(self) -> HypertreeDecomposition:
        """A decomposition whose width is `hypertree_width.upper`. MemoryError if it is too large to build."""
        if self._search.best.width == self.widths.hypertree_width.upper:
            return self._search.best
        return lift_with_covers(self._own.best, self._hypergraph)

    def _narrow(self, budget: Budget) -> None:
        """Share the budget among the bounds that have not met. The graph's own treewidth comes first."""
        own, search = self._own, self._search
        if own is not search.primal:
            own.start()
            own.improve(budget if search.settled and search.primal.settled else budget.share(0.6))
        if self._scopes:
            search.learn_from_game_graph(own)
        search.start()
        search.improve(budget if search.primal.settled else budget.share(0.4))
        search.primal.improve(budget if search.settled else budget.share(0.7))
        search.improve(budget)
        if self._scopes:
            own.offer(search.primal.best)
        own.improve(budget)

    def _collect(self) -> Widths:
        own, search = self._own, self._search
        primal_lower, primal_upper, hypertree_upper = search.primal.lower, search.primal.best.width, search.best.width
        if self._scopes:  # what the lift of the graph's best decomposition gives, without building it
            totals = offsets_of(np.diff(self._hypergraph.offsets)[own.best.members])[own.best.offsets]
            primal_lower = max(primal_lower, own.lower)
            primal_upper = min(primal_upper, int(np.diff(totals).max(initial=1)) - 1)
            hypertree_upper = min(hypertree_upper, own.best.width + 1)
        return Widths(
            Bounds(own.lower, own.best.width),
            Bounds(primal_lower, primal_upper),
            Bounds(search.lower, hypertree_upper),
            search.acyclic,
        )


def _type_name(value: object) -> str:
    return f"{type(value).__module__.partition('.')[0]}'s {type(value).__name__}".removeprefix("builtins's ")


def _same(graph: Graph, other: Graph | None) -> bool:
    if other is None:
        return False
    return np.array_equal(graph.offsets, other.offsets) and np.array_equal(graph.targets, other.targets)
