"""The skeleton of every family of bounded width: parallel wires that run along a tree of layers.

A layer has one vertex on each wire, joined to the same wire's vertex in the parent layer. Any edges inside a
layer, the rungs, may be added: a front that moves one wire at a time still decomposes the graph.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...core.incidence import unions
from ...core.ragged import Indices, Offsets, offsets_of
from ...widths import Graph, HypertreeDecomposition, TreeDecomposition


@dataclass(frozen=True, eq=False)
class Wires:
    """Vertex `layer * count + wire`, for the first `vertices` such numbers. A layer comes after its parent."""

    count: int
    layer_parents: Indices
    vertices: int

    def graph(self, rungs: ArrayLike = ()) -> Graph:
        """The wires, with those of `rungs` whose ends both exist."""
        pairs = np.asarray(rungs, dtype=np.int64).reshape(-1, 2)
        along = np.column_stack([np.arange(self.vertices), self._previous()])[self.count :]
        return Graph.from_edges(self.vertices, np.concatenate([along, pairs[(pairs < self.vertices).all(axis=1)]]))

    def tree_decomposition(self) -> TreeDecomposition:
        """Of width `count`: bag v is the front that has just reached v, and the vertex that it has left."""
        bags = np.column_stack([self._fronts(), self._previous()])
        return TreeDecomposition(*_without_gaps(bags), self._bag_parents())

    def hypertree_decomposition(self, graph: Graph, firsts: Offsets | None = None) -> HypertreeDecomposition:
        """Of width `count`: cover v is the closed neighbourhoods of the front that has just reached v.

        A bag is all that its cover holds, so conditions 3 and 4 are met at once. If each vertex v has become a
        set of twins in `graph`, `firsts[v]` is one of them.
        """
        offsets, centres = _without_gaps(self._fronts())
        if firsts is not None:
            centres = firsts[centres].astype(np.int32)
        scopes = graph.closed_neighborhoods()
        bags = unions(offsets, centres, scopes.offsets, scopes.members)
        return HypertreeDecomposition(TreeDecomposition(*bags, self._bag_parents()), offsets, centres)

    def _previous(self) -> Indices:
        """For each vertex, the one before it on its wire; negative in the first layer."""
        layers, wires = np.divmod(np.arange(self.vertices, dtype=np.int32), self.count)
        previous: Indices = self.layer_parents[layers] * self.count + wires
        return previous

    def _fronts(self) -> Indices:
        """Row v has one vertex for each wire: in v's layer up to v's wire, and in the parent layer beyond."""
        wires = np.arange(self.count, dtype=np.int32)
        layers, reached = np.divmod(np.arange(self.vertices, dtype=np.int32)[:, None], self.count)
        fronts: Indices = np.where(wires <= reached, layers, self.layer_parents[layers]) * self.count + wires
        return fronts

    def _bag_parents(self) -> Indices:
        parents = np.arange(-1, self.vertices - 1, dtype=np.int32)
        starts = parents[:: self.count]
        starts[:] = (self.layer_parents[: len(starts)] + 1) * self.count - 1
        return parents


def _without_gaps(rows: Indices) -> tuple[Offsets, Indices]:
    present = rows >= 0
    return offsets_of(present.sum(axis=1)), rows[present]
