"""Decide whether the hypertree width is at most k, by the backtracking search of Gottlob and Samer (det-k-decomp).

Sets of vertices are the bits of an integer. A *part* is a connected set of vertices that no bag holds yet, and its
*border* is their other neighbours. The part's first bag must cover the border and reach into the part.

A hyperedge inside another is kept: dropping it can raise the hypertree width.
"""

from collections import deque
from collections.abc import Generator, Iterator
from typing import NamedTuple

from ...core.errors import InputError
from ...core.ragged import flatten, unflatten
from ..decomposition import HypertreeDecomposition, TreeDecomposition
from ..graph import Hypergraph

# The bit sets take memory that is quadratic in the number of vertices.
MAX_VERTICES = 20_000

Part = tuple[int, int]  # its vertices, and its border
Cover = tuple[int, ...]


def exact_hypertree_decomposition(hypergraph: Hypergraph, k: int) -> HypertreeDecomposition | None:
    """A decomposition of width at most k, or None if there is none. The time is polynomial, of a degree about 2k."""
    if k < 1:
        raise InputError(f"k must be 1 or more, not {k}")
    search = ExactSearch(BitHypergraph(hypergraph), k)
    while not search.advance(10_000):
        pass
    return search.decomposition()


class BitHypergraph:
    """A hypergraph as bit sets: `edges[e]`, and for each vertex its `neighbors` and its distinct `incident` edges."""

    def __init__(self, hypergraph: Hypergraph):
        if hypergraph.vertices > MAX_VERTICES:
            raise InputError(f"the exact search takes at most {MAX_VERTICES:,} vertices, not {hypergraph.vertices:,}")
        rows = unflatten(hypergraph.offsets, hypergraph.members)
        self.edges = [sum(1 << vertex for vertex in row) for row in rows]
        self.neighbors = [0] * hypergraph.vertices
        self.incident: list[list[int]] = [[] for _ in range(hypergraph.vertices)]
        self.covered = 0
        for mask, edge in {mask: edge for edge, mask in enumerate(self.edges)}.items():
            self.covered |= mask
            for vertex in rows[edge]:
                self.neighbors[vertex] |= mask
                self.incident[vertex].append(edge)

    def around(self, vertices: int) -> int:
        """These vertices and their neighbours."""
        found = 0
        for vertex in _bits(vertices):
            found |= self.neighbors[vertex]
        return found

    def components(self) -> list[Part]:
        """The connected parts of the whole hypergraph, without the vertices that are in no hyperedge."""
        parts, rest = [], self.covered
        while rest:
            reached = frontier = rest & -rest
            while frontier := self.around(frontier) & ~reached:
                reached |= frontier
            parts.append((reached, 0))
            rest &= ~reached
        return parts

    def split(self, rest: int, bag: int, seeds: int) -> list[Part]:
        """The components of `rest`, with their borders in `bag`, given that each has a vertex among `seeds`.

        They grow side by side, and the last one left is all that remains, so a large one is not walked through.
        """
        growing = deque((1 << vertex, 1 << vertex) for vertex in _bits(seeds))
        parts, claimed = [], seeds
        while len(growing) > 1:
            reached, frontier = growing.popleft()
            frontier = self.around(frontier) & rest & ~reached
            reached |= frontier
            if frontier & claimed:
                for _ in range(len(growing)):
                    other = growing.popleft()
                    if other[0] & reached:
                        reached, frontier = reached | other[0], frontier | other[1]
                    else:
                        growing.append(other)
            claimed |= frontier
            if frontier:
                growing.append((reached, frontier))
            else:
                parts.append((reached, self.around(reached) & bag))
                rest &= ~reached
        if rest:
            parts.append((rest, sum(1 << vertex for vertex in _bits(bag) if self.neighbors[vertex] & rest)))
        return parts


class _Node(NamedTuple):
    bag: int
    cover: Cover
    children: list[Part]


class ExactSearch:
    """The search for one k, which can be run a few steps at a time."""

    def __init__(self, hypergraph: BitHypergraph, k: int):
        self.k, self._graph = k, hypergraph
        self._nodes: dict[int, _Node | None] = {}  # by part; None where it has no decomposition
        self._roots = hypergraph.components()
        self._stack = [self._solve_all(self._roots)]

    def advance(self, steps: int) -> bool:
        """Take up to this many steps, and say whether the search is over."""
        for _ in range(steps):
            if not self._stack:
                break
            try:
                if needed := next(self._stack[-1]):
                    self._stack.append(self._solve(*needed))
            except StopIteration:
                self._stack.pop()
        return not self._stack

    def decomposition(self) -> HypertreeDecomposition | None:
        """The result of a search that is over."""
        bags, covers, parents = [], [], []
        queue = [(part, -1) for part, _ in self._roots]
        for number, (part, parent) in enumerate(queue):
            node = self._nodes.get(part)
            if node is None:
                return None
            bags.append(_bits(node.bag))
            covers.append(node.cover)
            parents.append(parent)
            queue.extend((child, number) for child, _ in node.children)
        return HypertreeDecomposition(TreeDecomposition.from_bags(bags, parents), *flatten(covers))

    # These generators yield a part that must be solved before they go on, or None to count a step.
    def _solve_all(self, parts: list[Part]) -> Generator[Part | None, None, bool]:
        if any(self._nodes.get(part, True) is None for part, _ in parts):
            return False
        for part, border in parts:
            if part not in self._nodes:
                yield part, border
            if self._nodes[part] is None:
                return False
        return True

    def _solve(self, part: int, border: int) -> Generator[Part | None, None, bool]:
        tried = {0}
        for cover, union in self._covers(part, border):
            yield None
            if (taken := union & part) in tried:
                continue
            tried.add(taken)
            rest = part & ~taken
            children = self._graph.split(rest, border | taken, self._graph.around(taken) & rest)
            if (yield from self._solve_all(children)):
                self._nodes[part] = _Node(border | taken, cover, children)
                return True
        self._nodes[part] = None
        return False

    def _covers(self, part: int, border: int) -> Iterator[tuple[Cover, int]]:
        """Covers of the border, each with one more hyperedge if it does not reach into the part.

        Further hyperedges are never needed, as the bags below can add them one at a time. Other steps give ((), 0).
        """
        edges, incident = self._graph.edges, self._graph.incident
        extended = False
        stack: list[tuple[Cover, int]] = [((), 0)]
        while stack:
            cover, union = stack.pop()
            bare, left = border & ~union, self.k - len(cover)
            if bare:
                options = incident[bare.bit_length() - 1]
                if left == 1:
                    options = [edge for edge in options if not bare & ~edges[edge]]
                ranked = sorted(options, key=lambda edge: ((edges[edge] & bare).bit_count(), edges[edge] & part != 0))
                stack.extend(((*cover, edge), union | edges[edge]) for edge in ranked)
                yield (), 0
            elif union & part:
                yield cover, union
            elif left and not extended:
                extended = True  # which cover is extended makes no difference to the bag
                for edge in self._edges_into(part, border):
                    yield (*cover, edge), edges[edge]
            else:
                yield (), 0

    def _edges_into(self, part: int, border: int) -> Iterator[int]:
        """The hyperedges that meet the part, those near the border first."""
        near = self._graph.around(border) & part
        for vertices in (near, part & ~near):
            for vertex in _bits(vertices):
                yield from self._graph.incident[vertex]


def _bits(mask: int) -> Iterator[int]:
    while mask:
        vertex = mask.bit_length() - 1
        yield vertex
        mask ^= 1 << vertex
