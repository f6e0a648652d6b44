"""Random regular graphs, whose treewidth grows in proportion to their size."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from ...core.errors import InputError
from ...widths import Graph
from ..contract import Topology
from ..ranges import MAX_DEGREE, integer, player_count

Pairs = NDArray[np.int64]
_TRIES_FOR_A_SWITCH = 100


class BoundedDegree:
    """A random regular graph, bipartite on request."""

    def __init__(self, *, players: int | None = None, degree: int = 3, bipartite: bool = False):
        if not isinstance(bipartite, bool | np.bool_):
            raise InputError(f"bipartite must be true or false, not {bipartite!r}")
        self.bipartite = bool(bipartite)
        self.degree = self.least_mean_degree = integer("degree", degree, 1, MAX_DEGREE)
        kind = f"for a {'bipartite ' if bipartite else ''}regular graph of degree {degree}"
        self.players = player_count(players, 2 * self.degree if bipartite else self.degree + 1, kind)
        if self.players % 2 and (bipartite or self.degree % 2):
            raise InputError(f"players must be even {kind}: take {self.players - 1} or {self.players + 1}")

    def __call__(self, rng: np.random.Generator) -> Topology:
        half = self.players // 2
        full = half if self.bipartite else self.players - 1
        if 2 * self.degree <= full:
            return Topology(Graph.from_edges(self.players, self._edges(rng, self.degree)))
        # A dense graph leaves no room for switches, so draw the edges that it lacks.
        joined = np.ones((self.players, self.players), dtype=bool)
        if self.bipartite:
            joined[:half, :half] = joined[half:, half:] = False
        u, v = self._edges(rng, full - self.degree).T
        joined[u, v] = joined[v, u] = False
        return Topology(Graph.from_edges(self.players, np.argwhere(joined)))

    def _edges(self, rng: np.random.Generator, degree: int) -> Pairs:
        """Pair the ends of the edges at random, and mend the few loops and repeats."""
        ends = np.repeat(np.arange(self.players), degree)
        while True:
            if self.bipartite:
                pairs = rng.permuted(ends.reshape(2, -1), axis=1).T
            else:
                pairs = rng.permutation(ends).reshape(-1, 2)
            if _make_simple(rng, pairs, self.players):
                return pairs


def _make_simple(rng: np.random.Generator, pairs: Pairs, vertices: int) -> bool:
    """Let each loop or repeated edge swap its second end with a random edge. False if one finds no partner."""

    def code(u: int, v: int) -> int:
        return min(u, v) * vertices + max(u, v)

    codes = pairs.min(axis=1) * vertices + pairs.max(axis=1)
    faulty = np.ones(len(pairs), dtype=bool)
    faulty[np.unique(codes, return_index=True)[1]] = False
    present = Counter(codes.tolist())
    for edge in np.flatnonzero(faulty | (pairs[:, 0] == pairs[:, 1])):
        for other in rng.integers(len(pairs), size=_TRIES_FOR_A_SWITCH):
            (a, b), (c, d) = pairs[[edge, other]].tolist()
            new = code(a, d), code(c, b)
            if a != d and c != b and new[0] != new[1] and not (present[new[0]] or present[new[1]]):
                present.subtract([code(a, b), code(c, d)])
                present.update(new)
                pairs[[edge, other], 1] = d, b
                break
        else:
            return False
    return True
