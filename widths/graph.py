"""Graphs and hypergraphs on the vertices 0 to n - 1, in flat arrays."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..core.errors import InputError
from ..core.ragged import Indices, Offsets, flatten, offsets_of, owners


@dataclass(frozen=True, eq=False)
class Graph:
    """A simple undirected graph. Vertex v's neighbours are `targets[offsets[v]:offsets[v + 1]]`, ascending."""

    offsets: Offsets
    targets: Indices
    names: tuple[str, ...] | None = None

    @classmethod
    def from_edges(cls, vertices: int, edges: ArrayLike, names: tuple[str, ...] | None = None) -> Self:
        """The graph with these pairs as edges. Loops and repeats are dropped."""
        pairs = np.asarray(edges, dtype=np.int64).reshape(-1, 2)
        if len(pairs) and not 0 <= pairs.min() <= pairs.max() < vertices:
            raise InputError(f"an edge names a vertex outside 0 to {vertices - 1}")
        u, v = pairs[pairs[:, 0] != pairs[:, 1]].T
        codes = np.sort(np.concatenate([u * vertices + v, v * vertices + u]))
        sources, targets = np.divmod(codes[np.diff(codes, prepend=-1) != 0], max(vertices, 1))
        return cls(offsets_of(np.bincount(sources, minlength=vertices)), targets.astype(np.int32), names)

    @property
    def vertices(self) -> int:
        return len(self.offsets) - 1

    @property
    def degrees(self) -> Offsets:
        return np.diff(self.offsets)

    def neighbors(self, vertex: int) -> Indices:
        return self.targets[self.offsets[vertex] : self.offsets[vertex + 1]]

    def edges(self) -> Indices:
        """Each edge once, as a row (u, v) with u < v."""
        sources = owners(self.offsets)
        return np.column_stack([sources, self.targets])[sources < self.targets]

    def closed_neighborhoods(self) -> "Hypergraph":
        """The hypergraph whose edge v is v, then v's neighbours."""
        members = np.insert(self.targets, self.offsets[:-1], np.arange(self.vertices, dtype=np.int32))
        return Hypergraph(self.vertices, self.offsets + np.arange(self.vertices + 1), members)


@dataclass(frozen=True, eq=False)
class Hypergraph:
    """Hyperedge e is `members[offsets[e]:offsets[e + 1]]`, with no vertex twice. Equal hyperedges may occur."""

    vertices: int
    offsets: Offsets
    members: Indices

    @classmethod
    def from_edges(cls, vertices: int, edges: Iterable[Iterable[int]]) -> Self:
        offsets, members = flatten(dict.fromkeys(edge) for edge in edges)
        if len(members) and not 0 <= members.min() <= members.max() < vertices:
            raise InputError(f"a hyperedge names a vertex outside 0 to {vertices - 1}")
        return cls(vertices, offsets, members)

    @property
    def edge_count(self) -> int:
        return len(self.offsets) - 1

    def edge(self, index: int) -> Indices:
        return self.members[self.offsets[index] : self.offsets[index + 1]]

    def primal_graph(self) -> Graph:
        """The graph that joins two vertices when a hyperedge holds both."""
        sizes = np.diff(self.offsets)
        pairs = [np.empty((0, 2), dtype=np.int32)]
        for size in np.unique(sizes[sizes > 1]):
            starts = self.offsets[:-1][sizes == size]
            places = np.column_stack(np.triu_indices(size, 1))
            pairs.append(self.members[starts[:, None, None] + places].reshape(-1, 2))
        return Graph.from_edges(self.vertices, np.concatenate(pairs))
