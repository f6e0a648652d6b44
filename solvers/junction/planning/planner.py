"""Choosing a plan: the cheap candidates first, and better ones only while they could save more than they cost.

Effort is counted in rows, and never in seconds, so that a game always gets the same plan and a seed the same samples.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from itertools import count, takewhile

import numpy as np

from ....core.ragged import owners
from ....widths import Graph, Hypergraph, TreeDecomposition
from ....widths.tree.elimination import order_from_decomposition
from ....widths.tree.libraries import min_fill
from ..factors import Factors
from .forecast import Forecast, Model, forecast
from .orders import Adjacency, game_graph, min_degree_order, sweep_order
from .plan import Plan, plan_from_clique_tree, plan_from_order

# The share of the expected work that may go into looking for a better plan.
_SHARE = 0.3
# No heuristic rescues a plan that costs more, and min-fill takes minutes on a large graph that is so wide.
_HOPELESS = 1e25


class Planner:
    """`best` is the cheapest plan so far. With `tree`, a clique tree of the primal graph, it is the only one."""

    def __init__(self, factors: Factors, tree: TreeDecomposition | None = None, model: Model = Model.RANDOM):
        self._factors, self._free = factors, tree is None
        if tree is None:
            plan = plan_from_order(self._adjacency, min_degree_order(self._adjacency))
        else:
            plan = plan_from_clique_tree(factors, replace(tree, members=factors.variables[tree.members]))
        self.start_over(plan, model)

    def start_over(self, plan: Plan, model: Model) -> None:
        """Judge plans by `model` from now on, starting with this one."""
        self.model, self._spent = model, 0.0
        self.best: Forecast = forecast(self._factors, plan, model)
        self._candidates = self._list_candidates() if self._free else iter(())
        self._next = next(self._candidates, None)

    def improve(self, effort: float, surprise: float = 1.0) -> None:
        """Try candidates, for `effort` at most in all. `surprise` is how many times the forecast the work has been."""
        while self._next is not None:
            price, make = self._next
            if self._spent + price > min(effort, _SHARE * surprise * self.best.cost):
                return
            self._spent += price
            if (plan := make()) is not None:
                candidate = forecast(self._factors, plan, self.model)
                self.best = min(self.best, candidate, key=lambda known: known.cost)
            self._next = next(self._candidates, None)

    def _list_candidates(self) -> Iterator[tuple[float, Callable[[], Plan | None]]]:
        """Each with its price: the rows that could be joined in the time that it takes."""
        size = len(self._factors.scopes)
        yield size * 20, partial(self._sweep, 48)
        for seed in takewhile(lambda _: self.best.cost < _HOPELESS, count()):
            yield size * 70 + 2e4, partial(self._eliminate, seed)
            if seed < 2:
                yield size * (12 + 60 * seed), partial(self._sweep, 12 + 400 * seed)
            if seed % 16 == (0 if self.model == Model.DENSE else 15):
                yield size * 2000 + 2e4, partial(self._triangulate, seed)

    def _sweep(self, smoothing: int) -> Plan:
        return plan_from_order(self._adjacency, sweep_order(self._adjacency, smoothing))

    def _eliminate(self, seed: int) -> Plan | None:
        tree = min_fill(self._graph, seed)
        if tree is None:
            return None
        return plan_from_order(self._adjacency, order_from_decomposition(tree, self._graph.vertices))

    def _triangulate(self, seed: int) -> Plan | None:
        tree = min_fill(self._primal_graph, seed)
        return None if tree is None else plan_from_clique_tree(self._factors, tree)

    @cached_property
    def _adjacency(self) -> Adjacency:
        return game_graph(self._factors)

    @cached_property
    def _graph(self) -> Graph:
        offsets, targets = self._adjacency
        return Graph.from_edges(len(offsets) - 1, np.column_stack([owners(offsets), targets]))

    @cached_property
    def _primal_graph(self) -> Graph:
        factors = self._factors
        return Hypergraph(len(factors.domains), factors.scope_offsets, factors.scopes).primal_graph()
