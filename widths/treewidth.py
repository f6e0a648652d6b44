"""Bounds on treewidth: cheap heuristics first, then better ones while time is left and the bounds differ."""

from .budget import Budget
from .decomposition import TreeDecomposition
from .elimination import decomposition_from_order, single_bag
from .graph import Graph
from .greedy import min_degree_order, minor_min_width
from .libraries import min_fill, portfolio
from .sweeps import breadth_first_order, sweep_decomposition


def tree_decomposition(graph: Graph, *, seconds: float = 1.0, seed: int = 0) -> TreeDecomposition:
    """The narrowest tree decomposition found in about `seconds`. With `seconds=0` it depends on the seed alone."""
    budget = Budget(seconds)
    search = TreewidthSearch(graph, seed)
    search.start()
    search.improve(budget)
    return search.best


class TreewidthSearch:
    def __init__(self, graph: Graph, seed: int):
        self.graph, self.seed = graph, seed
        self.best = single_bag(graph.vertices)
        self.lower = 0

    @property
    def settled(self) -> bool:
        return self.best.width <= self.lower

    def offer(self, td: TreeDecomposition | None) -> None:
        if td is not None and td.width < self.best.width:
            self.best = td

    def start(self) -> None:
        graph, seed = self.graph, self.seed
        order, work = min_degree_order(graph, seed)
        self.offer(decomposition_from_order(graph, order, self.best.width))
        self.lower = minor_min_width(graph, seed)
        if not self.settled:
            self.offer(sweep_decomposition(graph, breadth_first_order(graph, seed), self.best.width))
        if not self.settled and len(order) == graph.vertices and work < 2_000_000:
            self.offer(min_fill(graph, seed))

    def improve(self, budget: Budget) -> None:
        if not self.settled:
            self.offer(portfolio(self.graph, self.seed, budget.left / 2))
