"""Choosing a plan for a network. Each candidate order is lowered, and judged by the forecast of what comes out."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ....core.ragged import Indices, flatten, owners
from ....widths import Graph, Hypergraph
from ....widths.tree.cheapest import CheapestOrder
from ....widths.tree.elimination import order_from_decomposition
from ....widths.tree.libraries import min_fill
from ...constraints.lowering.limits import Limits
from ...constraints.lowering.network import Network, Table
from ...constraints.lowering.partial_sums import TooManySums
from ..factors import make_factors
from ..planning.forecast import Forecast, Model, forecast
from ..planning.orders import Adjacency, min_degree_order, sweep_order
from ..planning.plan import elimination_parents
from ..planning.planner import Candidate, Planning
from .restoring import Restoration
from .weaving import Weaver

# What weaving costs, in rows for each variable of each constraint.
WEAVING_PRICE = 600
# The first annealing's moves, and a move in rows.
_MOVES_A_VARIABLE, _MOVE_PRICE = 200, 20
# Extra variables depend on each other, which the forecast cannot know. So the full tables' size has this much say.
_CAUTION = 0.25
_WIDEST_ANNEALED = 62


class NetworkPlanner(Planning):
    """With `order`, an elimination order of the network's first variables, there is only that plan."""

    def __init__(
        self, network: Network, restoration: Restoration, limits: Limits, *, scored: bool, order: Indices | None = None
    ):
        self.restoration, self._network, self._limits = restoration, _with_owners(network), limits
        self.size, self._weaver = network.size, Weaver(self._network, limits, scored=scored)
        self._offsets, self._scopes = flatten(table.scope for table in self._network.tables)
        if order is None:
            super().__init__(self._follow(self._cliques, min_degree_order(_adjacency(self._cliques))), self._others())
        else:
            super().__init__(self._follow(self._stars, _extended(order, network)), iter(()))

    def _others(self) -> Iterator[Candidate]:
        price = WEAVING_PRICE * self.size + len(self.best.factors.masks) / 2 + 5e4
        graphs = [self._cliques] + [self._stars] * (len(self._stars.targets) < len(self._cliques.targets))
        for seed in self._seeds():
            moves = _MOVES_A_VARIABLE * min(seed + 1, 8) * self._cliques.vertices
            yield price + _MOVE_PRICE * moves, partial(self._anneal, moves, seed % 2 == 0)
            for graph in graphs:
                yield price, partial(self._eliminate, graph, seed)
                if seed < 2:
                    yield price, partial(self._try, graph, sweep_order(_adjacency(graph), 48 + 400 * seed))

    def _eliminate(self, graph: Graph, seed: int) -> Forecast | None:
        tree = min_fill(graph, seed)
        return None if tree is None else self._try(graph, order_from_decomposition(tree, graph.vertices), seed % 2 == 0)

    def _anneal(self, moves: int, largest_first: bool) -> Forecast | None:
        search = self._annealing
        if search is None:
            return None
        search.fill(2, self._limits.check)
        search.anneal(moves, self._limits.check)
        return self._try(self._cliques, search.result()[0], largest_first)

    def _try(self, graph: Graph, order: Indices, largest_first: bool = True) -> Forecast | None:
        try:
            return self._follow(graph, order, largest_first)
        except TooManySums:
            return None

    def _follow(self, graph: Graph, order: Indices, largest_first: bool = True) -> Forecast:
        """A table that is a clique of the graph is joined at its first variable, and a star at its owner."""
        places = np.argsort(order)[self._scopes]
        starts = self._offsets[:-1]
        homes = np.minimum.reduceat(places, starts) if len(starts) else places
        if graph is not self._cliques:
            homes = np.where(np.diff(self._offsets) > 2, places[starts], homes)
        parents = elimination_parents(_adjacency(graph), order)
        woven = self._weaver.weave(order, parents, homes.astype(np.int32), largest_first=largest_first)
        variables = np.arange(self._network.soft or len(self._network.domains), dtype=np.int32)
        factors = make_factors(variables, *woven.tables)
        # Sums are far from random masks, and leave more rows. No more, though, than if they only defined variables.
        densities = factors.densities.copy()
        densities[woven.links] = np.sqrt(densities[woven.links] / factors.domains[woven.links])
        if self._network.reciprocal:
            densities[woven.roots] = np.sqrt(densities[woven.roots])
        densities[: self._network.soft] = 1
        densities.flags.writeable = False
        found = forecast(factors._replace(densities=densities), woven.plan, Model.RANDOM)
        if not math.isfinite(found.cost):
            return found
        return replace(found, work=found.work * max(found.dense / found.cost, 1) ** _CAUTION)

    @cached_property
    def _annealing(self) -> CheapestOrder | None:
        """The owner of a sum counts for a value more, which stands for its partial sum. None if no search can help."""
        values = np.maximum(self._network.domains, 2)
        values[[total.owner for total in self._network.sums]] += 1
        search = CheapestOrder(self._cliques, values)
        return search if 2 < search.first_width < _WIDEST_ANNEALED else None

    @cached_property
    def _stars(self) -> Graph:
        """Each owner, joined to the other variables of its tables and sums. Of the game's own, it is the game graph."""
        offsets, scopes = flatten(constraint.scope for constraint in self._network.constraints)
        return Graph.from_edges(len(self._network.domains), np.column_stack([scopes[offsets[owners(offsets)]], scopes]))

    @cached_property
    def _cliques(self) -> Graph:
        vertices = len(self._network.domains)
        tables = Hypergraph(vertices, self._offsets, self._scopes).primal_graph()
        return Graph.from_edges(vertices, np.concatenate([tables.edges(), self._stars.edges()]))


def _adjacency(graph: Graph) -> Adjacency:
    return Adjacency(graph.offsets, graph.targets)


def _extended(order: Indices, network: Network) -> Indices:
    """Each further variable goes just before the first player whose constraint depends on it."""
    reads: list[list[int]] = [[] for _ in network.domains]
    for constraint in network.constraints:
        reads[constraint.scope[0]] += [variable for variable in constraint.scope[1:] if variable >= len(order)]
    placed: dict[int, None] = {}
    for player in order.tolist():
        group = [player]
        for variable in group:
            group += reads[variable]
            reads[variable] = []
        placed.update(dict.fromkeys(reversed(group)))
    return np.array(list(placed), dtype=np.int32)


def _with_owners(network: Network) -> Network:
    """A variable's value is read from a table that it owns. Those without one take over a spare table, or a new one."""
    owned = {total.owner for total in network.sums}
    tables, spare = list(network.tables), []
    for index, table in enumerate(tables):
        spare += [index] * (table.scope[0] in owned)
        owned.add(table.scope[0])
    for index in spare:
        scope, entries = tables[index]
        if (heir := next((variable for variable in scope if variable not in owned), None)) is not None:
            owned.add(heir)
            tables[index] = Table((heir, *(v for v in scope if v != heir)), np.moveaxis(entries, scope.index(heir), 0))
    tables += [Table((v,), np.zeros(size, dtype=np.int8)) for v, size in enumerate(network.domains) if v not in owned]
    return Network(network.domains, network.soft, tables, network.sums, network.reciprocal)
