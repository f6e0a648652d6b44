"""Choosing a plan: the cheap candidates first, and better ones only while they could save more than they cost.

Effort is counted in rows, and never in seconds, so that a game always gets the same plan and a seed the same samples.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import cached_property, partial
from itertools import count, takewhile
from typing import TYPE_CHECKING

import numpy as np

from ....core.ragged import owners
from ....widths import Graph, Hypergraph, TreeDecomposition
from ....widths.tree.elimination import order_from_decomposition
from ....widths.tree.libraries import min_fill
from ..factors import Factors
from .forecast import Forecast, Model, forecast
from .merging import merge_rows
from .orders import Adjacency, game_graph, min_degree_order, sweep_order
from .plan import Plan, plan_from_clique_tree, plan_from_order

if TYPE_CHECKING:
    from ..hubs.restoring import Restoration

# The share of the expected work that may go into looking for a better plan.
_SHARE = 0.3
# No heuristic rescues a plan that costs more, and min-fill takes minutes on a large graph that is so wide.
_HOPELESS = 1e25
# What splitting the masks costs, in rows for each player.
_MERGING_PRICE = 1500

Candidate = tuple[float, Callable[[], Forecast | None]]


class Planning:
    """`best` is the cheapest plan so far. A candidate has a price: the rows that could be joined while it is made."""

    # The way back to the players, if the plans are over other variables.
    restoration: "Restoration | None" = None
    restart_price = 0.0

    def __init__(self, first: Forecast, candidates: Iterator[Candidate]):
        self.best, self._spent = first, 0.0
        self._candidates = candidates
        self._next = next(candidates, None)

    def improve(self, effort: float, surprise: float = 1.0) -> None:
        """Try candidates, for `effort` at most in all. `surprise` is how many times the forecast the work has been."""
        while self._next is not None:
            price, make = self._next
            if self._spent + price > min(effort, _SHARE * surprise * self.best.cost):
                return
            self._spent += price
            if (candidate := make()) is not None:
                self.best = min(self.best, candidate, key=lambda known: known.cost)
            self._next = next(self._candidates, None)

    def prepared(self, chosen: Forecast) -> Forecast:
        """What to run for the chosen plan."""
        return chosen

    def changes_model(self, chosen: Forecast, step: int, work: int) -> bool:
        """Hear that `step` of the chosen plan took `work` to reach, and say whether plans are now judged otherwise."""
        return False

    def _seeds(self) -> Iterator[int]:
        return takewhile(lambda _: self.best.cost < _HOPELESS, count())


class Planner(Planning):
    """Plans for one mask a player. With `tree`, a clique tree of the primal graph, there is only that one.

    The masks of the players in `spare` stay whole when rows are merged.
    """

    def __init__(
        self,
        factors: Factors,
        tree: TreeDecomposition | None = None,
        model: Model = Model.RANDOM,
        spare: Collection[int] = (),
    ):
        self._factors, self._free, self._spare = factors, tree is None, factors.variables[list(spare)].tolist()
        if tree is None:
            plan = plan_from_order(self._adjacency, min_degree_order(self._adjacency))
        else:
            plan = plan_from_clique_tree(factors, replace(tree, members=factors.variables[tree.members]))
        self._start(plan, model)

    def prepared(self, chosen: Forecast) -> Forecast:
        merged = merge_rows(chosen.factors, chosen.plan, self._spare) if self._model == Model.MERGED else None
        return forecast(*merged, Model.DENSE) if merged else chosen

    def changes_model(self, chosen: Forecast, step: int, work: int) -> bool:
        """More rows than independent masks would leave means that they have a structure, which merging may find."""
        price = _MERGING_PRICE * len(self._factors.domains)
        if self._model != Model.RANDOM or work <= max(2 * chosen.blind_work[step], price):
            return False
        self.restart_price = price
        self._start(chosen.plan, Model.MERGED)
        return True

    def _start(self, plan: Plan, model: Model) -> None:
        self._model = model
        super().__init__(self._judged(plan), self._list_candidates() if self._free else iter(()))

    def _judged(self, plan: Plan) -> Forecast:
        return forecast(self._factors, plan, self._model)

    def _list_candidates(self) -> Iterator[Candidate]:
        size = len(self._factors.scopes)
        yield size * 20, partial(self._sweep, 48)
        for seed in self._seeds():
            yield size * 70 + 2e4, partial(self._eliminate, seed)
            if seed < 2:
                yield size * (12 + 60 * seed), partial(self._sweep, 12 + 400 * seed)
            if seed % 16 == (0 if self._model == Model.DENSE else 15):
                yield size * 2000 + 2e4, partial(self._triangulate, seed)

    def _sweep(self, smoothing: int) -> Forecast:
        return self._judged(plan_from_order(self._adjacency, sweep_order(self._adjacency, smoothing)))

    def _eliminate(self, seed: int) -> Forecast | None:
        tree = min_fill(self._graph, seed)
        if tree is None:
            return None
        return self._judged(plan_from_order(self._adjacency, order_from_decomposition(tree, self._graph.vertices)))

    def _triangulate(self, seed: int) -> Forecast | None:
        tree = min_fill(self._primal_graph, seed)
        return None if tree is None else self._judged(plan_from_clique_tree(self._factors, tree))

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
