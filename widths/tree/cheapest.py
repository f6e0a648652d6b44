"""Search for the elimination order whose tables are smallest in all. The same calls always find the same order."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.incidence import kernel_arrays
from ...core.ragged import Indices, offsets_of, owners
from ..decomposition import TreeDecomposition
from ..graph import Graph
from ..kernels.cheapening import NEAR, Landscape, cheapen
from ..kernels.degrees import min_degree
from ..kernels.filling import min_fill
from .elimination import elimination_tree

_MAX_BAG = 62
_MAX_MATRIX = 4096
# Annealing sees this power of each table's size, so that the tables just below the largest count too.
_POWER = 0.15
_HOT, _COLD = 1.2, 0.1
# Moves between two looks at the clock; and the price of one call of a kernel, in moves.
_BATCH, _CALL = 250_000, 600


class Candidate(NamedTuple):
    """An order of the core, with its elimination tree and the entries of all its bags."""

    cost: float
    order: Indices
    tree: TreeDecomposition | None


class CheapestOrder:
    """Vertex v has `values[v]` values, and an edge inside a bag leaves the share `surviving` of the bag's entries.

    Vertices of degree 2 or less go first, since no order does better, and the search is on the `core` that they leave.
    Effort is counted in moves of the annealing, and `spent` is all of it so far. The search starts from the
    minimum-degree order, whose width is `first_width`.
    """

    def __init__(self, graph: Graph, values: NDArray[np.int64], surviving: float = 1.0):
        self._graph, self._values, self._surviving = graph, values, surviving
        self._stream, self.spent = np.zeros(1, np.uint64), 0.0
        vertices, arrays = np.arange(graph.vertices, dtype=np.int32), kernel_arrays(graph.offsets, graph.targets)
        order, _ = min_degree(*arrays, vertices, _MAX_BAG, 16 * len(graph.targets) + 2**18)
        self._order, self._fringe = order, len(order)
        self._first = elimination_tree(graph, order, _MAX_BAG) if len(order) == graph.vertices else None
        self.first_width = _MAX_BAG if self._first is None else self._first.width
        if self._first is not None and self.first_width > 2:
            self._fringe = int((np.diff(self._first.offsets) > 3).argmax())

    @cached_property
    def _best(self) -> Candidate:
        order = np.arange(len(self._order) - self._fringe, dtype=np.int32)
        return self._candidate(order) if len(order) else Candidate(0.0, order, None)

    @property
    def cost(self) -> float:
        """The entries of the core's bags in the best order so far. It is 0 if there is nothing to search."""
        return self._best.cost

    def result(self) -> tuple[Indices, TreeDecomposition | None]:
        """The best order of all vertices, and its elimination tree: None if a bag would have over 62 vertices."""
        order = np.concatenate([self._order[: self._fringe], self._order[self._fringe :][self._best.order]])
        same = self._best.tree is None or np.array_equal(order, self._order)
        return (self._order, self._first) if same else (order, elimination_tree(self._graph, order, _MAX_BAG))

    @cached_property
    def core(self) -> Graph:
        """Its vertices are numbered by the minimum-degree order."""
        assert self._first is not None
        ranks = self._ranks
        starts = self._first.offsets[: self._fringe][np.diff(self._first.offsets[: self._fringe + 1]) == 3]
        fill = self._first.members[starts[:, None] + np.arange(1, 3)]
        edges = ranks[np.concatenate([self._graph.edges(), fill])]
        return Graph.from_edges(len(ranks) - self._fringe, edges[edges.min(axis=1) >= 0])

    def offer(self, order: Indices, moves: int, check: Callable[[], None]) -> None:
        """Try an order of the core, and if it is nearly as good as the best, polish it with so many moves."""
        candidate = self._candidate(order)
        self._keep(candidate)
        if moves and candidate.cost < 10 * self.cost:
            self._keep(self._annealed(candidate, moves, _COLD / 4, check))

    def fill(self, tries: int, check: Callable[[], None]) -> None:
        """Try the minimum-fill heuristic, with other ties each time."""
        n = self.core.vertices
        for _ in range(tries if n <= _MAX_MATRIX else 0):
            check()
            lists, self.spent = np.empty((3, n), np.int32), self.spent + self.fill_price
            if min_fill(self._matrix.copy(), np.empty(n), lists, _MAX_BAG, self._stream):
                self._keep(self._candidate(lists[0]))

    @property
    def fill_price(self) -> float:
        """What one try of `fill` takes, in moves."""
        n = len(self._best.order)
        return _CALL / 2 + n * (3 + n / 100)

    def anneal(self, moves: int, check: Callable[[], None]) -> None:
        """Heat the best order, and let it cool."""
        self._keep(self._annealed(self._best, moves, _HOT, check))

    def _keep(self, candidate: Candidate) -> None:
        if candidate.cost < self._best.cost:
            self._best = candidate

    def _candidate(self, order: Indices) -> Candidate:
        tree = elimination_tree(self.core, order, _MAX_BAG)
        return Candidate(math.inf if tree is None else self._run(tree, np.zeros(0), 0)[0], order, tree)

    def _annealed(self, start: Candidate, moves: int, hot: float, check: Callable[[], None]) -> Candidate:
        stage = max(2 * self.core.vertices, 500)
        stages = max(moves // stage, 2)
        heats, together = hot * (_COLD / _HOT) ** (np.arange(stages) / (stages - 1)), max(_BATCH // stage, 1)
        for done in range(0, stages, together):
            if start.tree is None:
                return start._replace(cost=math.inf)
            check()
            cost, order = self._run(start.tree, heats[done : done + together], stage)
            start = Candidate(cost, order, elimination_tree(self.core, order, _MAX_BAG))
        return start if start.tree is not None else start._replace(cost=math.inf)

    def _run(self, tree: TreeDecomposition, heats: NDArray[np.float64], moves: int) -> tuple[float, Indices]:
        n, landscape = self.core.vertices, self._landscape
        order, energies = np.empty(n, np.int32), np.empty(n)
        cheapen(landscape, tree.offsets, tree.members, tree.parents, heats, moves, self._stream, order, energies)
        self.spent += _CALL + n + moves * len(heats)
        return float(((energies * landscape.factors) ** (1 / _POWER)).sum()), order

    @cached_property
    def _ranks(self) -> Indices:
        """Each vertex's number in the core, which is negative for the others."""
        ranks = np.empty_like(self._order)
        ranks[self._order] = np.arange(len(ranks)) - self._fringe
        return ranks

    @cached_property
    def _landscape(self) -> Landscape:
        core, graph = self.core, self._graph
        sources, targets = self._ranks[owners(graph.offsets)], self._ranks[graph.targets]
        inside = (sources >= 0) & (targets >= 0)
        before = offsets_of(inside)[:-1]
        column = before - before[graph.offsets[owners(graph.offsets)]]
        listed = inside & (column < NEAR)
        near = np.full((core.vertices, NEAR), core.vertices, np.int32)
        near[sources[listed], column[listed]] = targets[listed]
        discounts = self._surviving ** (np.arange(2 * _MAX_BAG + 8) * _POWER / 2)
        factors = np.power(self._values[self._order[self._fringe :]], _POWER, dtype=np.float64)
        return Landscape(core.offsets, core.targets, near, factors, discounts)

    @cached_property
    def _matrix(self) -> NDArray[np.uint64]:
        core = self.core
        matrix = np.zeros((core.vertices, -(-core.vertices // 64)), np.uint64)
        bits = np.uint64(1) << (core.targets % 64).astype(np.uint64)
        np.add.at(matrix, (owners(core.offsets), core.targets // 64), bits)
        return matrix
