"""Bounds on treewidth: cheap heuristics first, then better ones while time is left and the bounds differ."""

from functools import cache

import numpy as np

from ...core.ragged import owners
from ..budget import Budget
from ..decomposition import TreeDecomposition
from ..graph import Graph
from .annealing import anneal_decomposition
from .elimination import decomposition_from_order, single_bag
from .greedy import min_degree_order, minor_min_width
from .libraries import min_fill, portfolio
from .sweeps import breadth_first_order, fiedler_order, sweep_decomposition

EXACT_VERTICES = 18

# A step that cannot be interrupted is begun only if it is expected to fit. These are rough rates, in seconds.
_PER_EDGE = 5e-6
_PER_PAIR = 5e-9
_PER_ANNEALED_ENTRY = 2e-7
_QUICK_MIN_FILL = 0.5


def tree_decomposition(graph: Graph, *, seconds: float = 1.0, seed: int = 0) -> TreeDecomposition:
    """The narrowest tree decomposition found in about `seconds` of CPU time, or sooner if it is shown to be optimal.

    With `seconds=0` only the quick heuristics run, and the same seed gives the same tree.
    """
    if seconds > 0:
        load_heuristics()
    budget = Budget(seconds)
    search = TreewidthSearch(graph, seed)
    search.start()
    search.improve(budget)
    return search.best


@cache
def load_heuristics() -> None:
    """Import and compile what the search needs, so that this is not charged to a budget."""
    cycle = Graph.from_edges(5, [(v, (v + 1) % 5) for v in range(5)])
    min_degree_order(cycle)
    minor_min_width(cycle)
    min_fill(cycle, 0)
    sweep_decomposition(cycle, fiedler_order(cycle), 5)
    anneal_decomposition(cycle, single_bag(5), 1, 1.0, np.random.default_rng(0), Budget(0))
    _exact_within(cycle, 2)


class TreewidthBracket:
    """The `best` decomposition of a graph so far, and the best `lower` bound. On its own it does not search."""

    def __init__(self, vertices: int):
        self.best = single_bag(vertices)
        self.lower = 0

    @property
    def settled(self) -> bool:
        return self.best.width <= self.lower

    def offer(self, td: TreeDecomposition | None) -> None:
        if td is not None and td.width < self.best.width:
            self.best = td

    def start(self) -> None:
        """The steps that read no clock. They are near-linear, or are left out."""

    def improve(self, budget: Budget) -> None:
        """Spend the budget on closing the gap, after `start`."""


class TreewidthSearch(TreewidthBracket):
    """A bracket that narrows itself."""

    def __init__(self, graph: Graph, seed: int):
        super().__init__(graph.vertices)
        self._graph, self._seed = graph, seed
        self._rng = np.random.default_rng(seed % 2**64)
        self._min_fill_seconds = np.inf
        self._swept = False
        edges = len(graph.targets) // 2
        self.lower = 0 if not edges else 1 if edges < graph.vertices else 2

    def start(self) -> None:
        graph, seed = self._graph, self._seed
        if not self.settled:
            order, pairs = min_degree_order(graph, seed)
            self.offer(decomposition_from_order(graph, order, self.best.width))
            pairs += (graph.vertices - len(order)) ** 3 // 6 + int((graph.degrees**2).sum())
            self._min_fill_seconds = pairs * _PER_PAIR + len(graph.targets) / 2 * _PER_EDGE
        if not self.settled:
            self.lower = max(self.lower, minor_min_width(graph, seed))
        if not self.settled:
            self.offer(sweep_decomposition(graph, breadth_first_order(graph, seed), self.best.width))
        if not self.settled and self._min_fill_seconds <= _QUICK_MIN_FILL:
            self.offer(min_fill(graph, seed))

    def improve(self, budget: Budget) -> None:
        graph = self._graph
        while graph.vertices <= EXACT_VERTICES and self._worth(budget):
            narrower = _exact_within(graph, self.best.width - 1)
            self.offer(narrower)
            self.lower = self.lower if narrower else self.best.width
        if self._worth(budget, self._min_fill_seconds / 3) and not self._swept:
            self.offer(sweep_decomposition(graph, fiedler_order(graph, self._seed), self.best.width))
            self._swept = True
        self._retry_lower_bound(budget.share(0.05))
        self._anneal(budget.share(0.15))
        if self._worth(budget, self._min_fill_seconds * 2):
            self.offer(portfolio(graph, self._draw(), budget.left / 4))
        self._anneal(budget)

    def _worth(self, budget: Budget, expected_seconds: float = 0.0) -> bool:
        return not self.settled and budget.left > expected_seconds

    def _draw(self) -> int:
        return int(self._rng.integers(2**32))

    def _retry_lower_bound(self, budget: Budget) -> None:
        for _ in range(20):
            if self._worth(budget, len(self._graph.targets) * _PER_EDGE / 4):
                self.lower = max(self.lower, minor_min_width(self._graph, self._draw()))

    def _anneal(self, budget: Budget) -> None:
        """Ever longer runs. A cool one polishes the tree, and a hot one rebuilds it."""
        vertices = self._graph.vertices
        moves, heat = 200 * vertices, 1.0
        while self._worth(budget, vertices * self.best.width * _PER_ANNEALED_ENTRY):
            self.offer(anneal_decomposition(self._graph, self.best, moves, heat, self._rng, budget))
            moves, heat = moves * 2, 5.0 - heat


def _exact_within(graph: Graph, k: int) -> TreeDecomposition | None:
    from ..kernels.subsets import order_within

    masks = np.zeros(graph.vertices, dtype=np.int64)
    np.add.at(masks, owners(graph.offsets), 1 << graph.targets.astype(np.int64))
    order = np.zeros(graph.vertices - k - 1, dtype=np.int32)
    return decomposition_from_order(graph, order, k + 1) if order_within(masks, k, order) else None
