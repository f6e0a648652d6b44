"""Bounds on hypertree width, and on the primal graph's treewidth. Each helps to find the other."""

from functools import cache

import numpy as np

from ..budget import Budget
from ..decomposition import HypertreeDecomposition, TreeDecomposition
from ..graph import Graph, Hypergraph
from ..lifting import lift_with_covers, lifted_entries, scope_graph
from ..tree.elimination import single_bag
from ..tree.sweeps import breadth_first_order
from ..tree.treewidth import TreewidthBracket, TreewidthSearch, load_heuristics
from .acyclic import join_tree
from .covers import cover_greedily, primal_decomposition, single_cover
from .exact import BitHypergraph, ExactSearch
from .refutation import Refutation, cover_bound, fits_exact_search

# The most pairs of vertices, or entries of bags, that are built for a search.
MAX_EFFORT = 12_000_000

# A step of the exact search may walk the whole hypergraph, so the larger that is, the fewer steps make a turn.
_TURN_WORK = 4_000
_QUICK_WORK = 8_000
_MOST_STEPS = 25


def hypertree_decomposition(hypergraph: Hypergraph, *, seconds: float = 1.0, seed: int = 0) -> HypertreeDecomposition:
    """The narrowest hypertree decomposition found in about `seconds` of CPU time, or sooner if it is shown optimal.

    Its `tree` decomposes the primal graph (Lemma B.1). With `seconds=0` the same seed gives the same result.
    """
    if seconds > 0:
        load_searches()
    budget = Budget(seconds)
    search = HypertreeSearch(hypergraph, seed, MAX_EFFORT)
    if not search.settled and (graph := scope_graph(hypergraph)):
        players = TreewidthSearch(graph, seed)
        players.start()
        search.learn_from_game_graph(players)
    if not search.settled:
        search.start()
        search.improve(budget.share(0.4))
    if not search.settled and budget.left:
        search.primal.improve(budget.share(0.5))
        search.improve(budget)
    return search.best


@cache
def load_searches() -> None:
    """Import and compile what the searches need, so that this is not charged to a budget."""
    load_heuristics()
    triangle = Hypergraph.from_edges(3, [(0, 1), (1, 2), (0, 2)])
    join_tree(triangle)
    cover_greedily(single_bag(3), triangle, 3)


class HypertreeSearch:
    """The `best` hypertree decomposition so far, the best `lower` bound, and the same for the `primal` graph.

    Nothing is built whose size would exceed `effort`.
    """

    def __init__(self, hypergraph: Hypergraph, seed: int, effort: float):
        self._hypergraph, self._seed, self._effort = hypergraph, seed, effort
        sizes = np.diff(hypergraph.offsets)
        joined = join_tree(hypergraph)
        self.acyclic = joined is not None
        self.lower = min(len(hypergraph.members), 1) if joined else 2
        self.best = (joined if self.lower else None) or single_cover(hypergraph)
        self._graph: Graph | None = None
        if not joined and (sizes * (sizes - 1) // 2).sum() <= effort:
            self._graph = hypergraph.primal_graph()
        self.primal = TreewidthSearch(self._graph, seed) if self._graph else TreewidthBracket(hypergraph.vertices)
        self.primal.lower = max(self.primal.lower, int(sizes.max(initial=0)) - 1)
        self.offer(self.best)
        self._size = max(hypergraph.vertices, hypergraph.edge_count, 1)
        self._steps = min(1 + _TURN_WORK // self._size, _MOST_STEPS)
        self._covered: TreeDecomposition | None = None
        self._bits: BitHypergraph | None = None
        self._exact: dict[int, ExactSearch] = {}
        self._refutation: Refutation | None = None

    @property
    def settled(self) -> bool:
        return self.best.width <= self.lower

    def offer(self, hd: HypertreeDecomposition | None) -> None:
        if hd is not None:
            self.primal.offer(primal_decomposition(hd, self._hypergraph.vertices))
            if hd.width < self.best.width:
                self.best = hd

    def learn_from_game_graph(self, players: TreewidthBracket) -> None:
        """Use the bounds on the graph whose scopes are the hyperedges. It is a subgraph of the primal graph."""
        self.primal.lower = max(self.primal.lower, players.lower)
        if not self.acyclic and lifted_entries(players.best, self._hypergraph) <= self._effort:
            lifted = lift_with_covers(players.best, self._hypergraph)
            self.offer(lifted)
            self._cover(lifted.tree)

    def start(self) -> None:
        """The steps that read no clock: greedy covers, and a fixed number of steps of the exact search."""
        self.primal.start()
        self.learn_from_primal_graph()
        if not self.settled and fits_exact_search(self._hypergraph):
            self._bits = BitHypergraph(self._hypergraph)
            for _ in range(min(_QUICK_WORK // self._size, 40)):
                self._search_whole()

    def improve(self, budget: Budget) -> None:
        """Spend the budget on the exact search, for several widths by turns, after `start`."""
        self.learn_from_primal_graph()
        if not self.settled and budget.left and self._graph and not self._refutation:
            self._refutation = Refutation(self._hypergraph, breadth_first_order(self._graph, self._seed))
        while not self.settled and budget.left:
            if self._refutation and not self._refutation.exhausted:
                self.lower += self._refutation.refutes(self.lower, 2 * _MOST_STEPS)
            elif not self._bits:
                return
            self._search_whole()

    def learn_from_primal_graph(self) -> None:
        """Use the present bounds on the primal graph."""
        if not self.settled:
            self.lower = max(self.lower, cover_bound(self._hypergraph, self.primal.lower))
            self._cover(self.primal.best)

    def _cover(self, td: TreeDecomposition) -> None:
        if not self.settled and td is not self._covered and len(td.members) <= self._effort:
            self._covered = td
            self.offer(cover_greedily(td, self._hypergraph, self.best.width))

    def _search_whole(self) -> None:
        """One turn each for the least width that is open, the largest, and one between."""
        if self._bits is None or self.settled:
            return
        widths = sorted({self.lower, (self.lower + self.best.width) // 2, self.best.width - 1})
        self._exact = {k: self._exact.get(k) or ExactSearch(self._bits, k) for k in widths}
        for k, search in self._exact.items():
            if self.lower <= k < self.best.width and search.advance(self._steps):
                found = search.decomposition()
                self.offer(found)
                self.lower = self.lower if found else k + 1
