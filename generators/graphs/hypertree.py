"""A family whose hypertree width is fixed while its treewidth grows with the degree.

It is a graph of degree 3 and hypertree width k, in which each vertex has become a clique of twins. Twins lie in
the same closed neighbourhoods, so they leave the hypertree width as it was. docs/families.md proves the lower bound.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...core.incidence import runs
from ...core.ragged import Offsets, offsets_of, owners
from ...widths import Graph
from ..contract import Topology
from ..ranges import MAX_DEGREE, MAX_WIDTH, integer, player_count
from .stretches import stretches


class BoundedHypertreeWidth:
    """Hypertree width exactly `width`, while neighbourhoods and treewidth grow with `degree`."""

    def __init__(self, *, players: int | None = None, width: int = 2, degree: int = 7):
        self.width = integer("width", width, 1, MAX_WIDTH)
        self.degree = integer("degree", degree, 3, MAX_DEGREE)
        # The part of the first stretch that the lower bound needs.
        self.core = self.width * (2 * self.width + 5) if self.width > 1 else 1
        self.players = player_count(players, self.core, f"at width {width}")
        thick = self.players >= self.width * self._clique_sizes().sum()
        self.least_mean_degree = self.degree // 2 if thick else 0

    def __call__(self, rng: np.random.Generator) -> Topology:
        sizes = self._sizes()
        firsts = offsets_of(sizes)
        wires, rungs = stretches(rng, self.width, np.tile([1, 0], self.width + 3), len(sizes))
        graph = _with_twins(wires.graph(rungs), firsts)
        return Topology(graph, partial(wires.hypertree_decomposition, graph, firsts), self.width, self.width)

    def _clique_sizes(self) -> NDArray[np.int64]:
        """For each layer of a stretch, sizes that bring a vertex with a rung to the full degree."""
        rung, rest = divmod(self.degree + 1, 4)
        sizes = np.resize([rung, rung + rest // 2, rung, rung + rest - rest // 2], 2 * (self.width + 3))
        sizes[-1] = sizes[1]  # The layer that forks lies next to layers of either size.
        return sizes

    def _sizes(self) -> NDArray[np.int64]:
        """How many players each vertex becomes. When players are few, the whole core comes before any twin."""
        stretch = np.repeat(self._clique_sizes(), self.width)
        wanted = np.tile(stretch, self.players // stretch.sum() + 1)
        vertices = max(int(np.searchsorted(np.cumsum(wanted), self.players)) + 1, self.core)
        twins = np.minimum(offsets_of(wanted[:vertices] - 1), self.players - vertices)
        return 1 + np.diff(twins)


def _with_twins(graph: Graph, firsts: Offsets) -> Graph:
    """The graph in which vertex v has become the clique from `firsts[v]` up to `firsts[v + 1]`."""
    sizes = np.diff(firsts)
    closed = graph.closed_neighborhoods()
    u, v = owners(closed.offsets), closed.members
    u, v = u[u <= v], v[u <= v]
    sources, v = runs(firsts[u], sizes[u]), np.repeat(v, sizes[u])
    pairs = np.column_stack([np.repeat(sources, sizes[v]), runs(firsts[v], sizes[v])])
    return Graph.from_edges(int(firsts[-1]), pairs)
