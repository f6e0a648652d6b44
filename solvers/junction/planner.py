"""Choosing a plan: the cheap candidates first, and better ones only while they could save more than they cost.

Effort is counted in rows, and never in seconds, so that a game always gets the same plan and a seed the same samples.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import count

from ...games import Game
from ...widths import Graph, TreeDecomposition
from ...widths.elimination import order_from_decomposition
from ...widths.libraries import min_fill
from .factors import Factors
from .forecast import Forecast, forecast
from .orders import Adjacency, game_graph, min_degree_order, sweep_order
from .plan import Plan, plan_from_clique_tree, plan_from_order

# The share of the expected work that may go into looking for a better plan.
_SHARE = 0.3


class Planner:
    """`best` is the cheapest plan so far. With `tree`, a clique tree of the primal graph, it is the only one."""

    def __init__(self, game: Game, factors: Factors, tree: TreeDecomposition | None = None, *, soft: bool = False):
        self._game, self._factors, self._soft, self._spent = game, factors, soft, 0.0
        if tree is None:
            plan = plan_from_order(self._adjacency, min_degree_order(self._adjacency))
        else:
            plan = plan_from_clique_tree(factors, tree)
        self.best: Forecast = forecast(factors, plan, soft=soft)
        self._candidates = self._list_candidates() if tree is None else iter(())
        self._next = next(self._candidates, None)

    def improve(self, effort: float, surprise: float = 1.0) -> None:
        """Try candidates, for `effort` at most in all. `surprise` is how many times the forecast the work has been."""
        while self._next is not None:
            price, make = self._next
            if self._spent + price > min(effort, _SHARE * surprise * self.best.cost):
                return
            self._spent += price
            if (plan := make()) is not None:
                candidate = forecast(self._factors, plan, soft=self._soft)
                self.best = min(self.best, candidate, key=lambda known: known.cost)
            self._next = next(self._candidates, None)

    def _list_candidates(self) -> Iterator[tuple[float, Callable[[], Plan | None]]]:
        """Each with its price: the rows that could be joined in the time that it takes."""
        size = len(self._factors.scopes)
        for smoothing in (16, 64):
            yield size * (20 + smoothing / 6), partial(self._sweep, smoothing)
        for seed in count():
            yield size * 150 + 2e4, partial(self._eliminate, seed)
            if seed == 1:
                yield size * 100, partial(self._sweep, 400)
            if seed % 8 == (0 if self._soft else 7):
                yield size * 2000 + 2e4, partial(self._triangulate, seed)

    def _sweep(self, smoothing: int) -> Plan:
        return plan_from_order(self._adjacency, sweep_order(self._adjacency, smoothing))

    def _eliminate(self, seed: int) -> Plan | None:
        tree = min_fill(self._graph, seed)
        return tree and plan_from_order(self._adjacency, order_from_decomposition(tree, self._game.players))

    def _triangulate(self, seed: int) -> Plan | None:
        tree = min_fill(self._primal_graph, seed)
        return tree and plan_from_clique_tree(self._factors, tree)

    @cached_property
    def _adjacency(self) -> Adjacency:
        return game_graph(self._factors)

    @cached_property
    def _graph(self) -> Graph:
        return self._game.graph()

    @cached_property
    def _primal_graph(self) -> Graph:
        return self._game.hypergraph().primal_graph()
