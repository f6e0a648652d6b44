"""Random trees, and the graphs of acyclic games that are built on them."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...core.ragged import Indices
from ..contract import Topology
from ..ranges import MAX_DEGREE, MAX_PLAYERS, integer, player_count
from .wires import Wires


class Tree:
    """A random tree of bounded degree."""

    def __init__(self, *, players: int | None = None, degree: int = 4):
        self.players = player_count(players)
        self.degree = integer("degree", degree, 2, MAX_PLAYERS)
        self.least_mean_degree = 2 - 2 / self.players

    def __call__(self, rng: np.random.Generator) -> Topology:
        # Each vertex has degree - 1 places for a child, and each edge takes one of all the places.
        places = max(min(self.degree, self.players) - 1, 1)
        taken = rng.choice(self.players * places, self.players - 1, replace=False, shuffle=False)
        wires = Wires(1, _parents(np.bincount(taken // places, minlength=self.players)), self.players)
        width = min(self.players - 1, 1)
        return Topology(wires.graph(), wires.tree_decomposition, width, width)


class Acyclic:
    """Not a tree, but with an acyclic hypergraph of neighbourhoods (hypertree width 1)."""

    def __init__(self, *, players: int | None = None, degree: int = 6):
        self.players = player_count(players, 3)
        self.degree = integer("degree", degree, 3, MAX_DEGREE)
        self.least_mean_degree = 2

    def __call__(self, rng: np.random.Generator) -> Topology:
        # Edges between siblings keep each closed neighbourhood a subtree, so the tree itself is a join tree.
        brood = min(2 * self.degree // 3, self.players - 1)
        upper = branching_tree(rng, self.players - brood, brood)
        # The last brood has only leaves, with degree to spare, so there is always a cycle.
        parents = np.append(upper, np.full(brood, len(upper) - 1, dtype=np.int32))
        wires = Wires(1, parents, self.players)
        graph = wires.graph(_sibling_edges(rng, parents, brood, self.degree - wires.graph().degrees))
        return Topology(graph, partial(wires.hypertree_decomposition, graph), 1, 1)


def branching_tree(rng: np.random.Generator, vertices: int, brood: int) -> Indices:
    """The parents in a random tree whose inner vertices, but for one, have `brood` children."""
    full, rest = divmod(vertices - 1, brood)
    children = np.zeros(vertices, dtype=np.int64)
    children[:full] = brood
    children[full] = rest
    return _parents(rng.permutation(children))


def _parents(children: NDArray[np.int64]) -> Indices:
    """The tree, in breadth-first order, with these numbers of children, which add up to one less than their count.

    Exactly one rotation of such a sequence describes a tree (the cycle lemma): the one that ends at the
    first minimum of the running total of children less vertices.
    """
    rotated = np.roll(children, -1 - int(np.cumsum(children - 1).argmin()))
    return np.repeat(np.arange(-1, len(children), dtype=np.int32), np.append(1, rotated))


def _sibling_edges(
    rng: np.random.Generator, parents: Indices, brood: int, spare: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Join consecutive siblings, and others with probability 3/4, while both have `spare` degree."""
    edges = []
    for gap in range(1, brood):
        siblings = np.flatnonzero(parents[gap:] == parents[:-gap])
        if gap > 1:
            siblings = siblings[rng.random(len(siblings)) < 0.75]
        # The pairs of one turn are disjoint, so they can be added at once.
        for turn in (0, 1):
            pairs = siblings[siblings // gap % 2 == turn, None] + np.array([0, gap])
            pairs = pairs[(spare[pairs] > 0).all(axis=1)]
            spare[pairs] -= 1
            edges.append(pairs)
    return np.concatenate(edges)
