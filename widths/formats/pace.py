"""The PACE formats: graphs (.gr), hypergraphs (.hgr) and their decompositions (.td, .htd). Files count from 1."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice
from os import PathLike
from pathlib import Path

import numpy as np

from ...core.errors import InputError
from ...core.ragged import Indices, Offsets, flatten, owners, unflatten
from ...core.text import atomic_write, read_text
from ..decomposition import HypertreeDecomposition, TreeDecomposition
from ..forest import depths, parents_from_edges
from ..graph import Graph, Hypergraph
from .hyperbench import parse_hyperbench
from .pace_lines import PaceLines

StrPath = str | PathLike[str]


def read_gr(path: StrPath) -> Graph:
    """Read a PACE graph. Loops and repeated edges are dropped."""
    lines = PaceLines(Path(path), "p tw VERTICES EDGES")
    vertices, count = lines.header
    ends = lines.plain_pairs(vertices)
    if ends is None:
        ends = np.array([lines.pair(words, vertices, "vertex") for words in lines], dtype=np.int64)
    lines.expect(count, len(ends), "edges")
    return Graph.from_edges(vertices, ends)


def read_hypergraph(path: StrPath) -> Hypergraph:
    """Read a PACE hypergraph (.hgr) or a HyperBench one (.hg). Under another suffix, the content decides."""
    file = Path(path)
    suffix = file.suffix.lower()
    if suffix != ".hgr":
        text = read_text(file)
        if suffix == ".hg" or not any(line.split()[:2] == ["p", "htd"] for line in text.splitlines()):
            return parse_hyperbench(text, str(file))
    lines = PaceLines(file, "p htd VERTICES HYPEREDGES")
    vertices, count = lines.header
    edges: dict[int, list[int]] = {}
    for words in lines:
        lines.define(edges, words, count, "hyperedge", vertices)
    lines.expect(count, len(edges), "hyperedges")
    return Hypergraph.from_edges(vertices, (edges[edge] for edge in range(count)))


def read_td(path: StrPath) -> TreeDecomposition:
    """Read a PACE tree decomposition, rooted at its first bag. To check it against a graph, validate it."""
    lines = PaceLines(Path(path), "s td BAGS LARGEST_BAG VERTICES")
    count, largest, vertices = lines.header
    bags: dict[int, list[int]] = {}
    edges = []
    for words in lines:
        if words[0] == "b":
            lines.define(bags, words[1:], count, "bag", vertices)
        else:
            edges.append(lines.pair(words, count, "bag"))
    lines.expect(count, len(bags), "bags")
    lines.expect(largest, max(map(len, bags.values()), default=0), "vertices in the largest bag")
    with lines.blamed():
        return TreeDecomposition.from_bags((bags[bag] for bag in range(count)), parents_from_edges(count, edges))


def read_htd(path: StrPath) -> HypertreeDecomposition:
    """Read a PACE hypertree decomposition. To check it against a hypergraph, validate it."""
    lines = PaceLines(Path(path), "s htd BAGS WIDTH VERTICES HYPEREDGES")
    count, width, vertices, edge_count = lines.header
    bags: dict[int, list[int]] = {}
    covers: dict[int, set[int]] = {}
    above: dict[int, int] = {}
    for words in lines:
        if words[0] == "b":
            lines.define(bags, words[1:], count, "bag", vertices)
        elif words[0] == "w":
            if len(words) != 4 or words[3] not in ("0", "1"):
                raise lines.error("expected 'w BAG HYPEREDGE 0' or 'w BAG HYPEREDGE 1'")
            bag, edge = lines.index(words[1], count, "bag"), lines.index(words[2], edge_count, "hyperedge")
            if words[3] == "1":
                covers.setdefault(bag, set()).add(edge)
        else:
            parent, child = lines.pair(words, count, "bag")
            if child in above:
                raise lines.error(f"bag {child + 1} has a second parent")
            above[child] = parent
    lines.expect(count, len(bags), "bags")
    lines.expect(width, max(map(len, covers.values()), default=0), "hyperedges in the largest cover")
    tree = TreeDecomposition.from_bags((bags[b] for b in range(count)), [above.get(b, -1) for b in range(count)])
    with lines.blamed():
        depths(tree.parents)
    return HypertreeDecomposition(tree, *flatten(sorted(covers.get(bag, ())) for bag in range(count)))


def write_gr(graph: Graph, path: StrPath) -> None:
    """Write a PACE graph. The format has no place for names."""
    edges = graph.edges() + 1
    _write(path, [f"p tw {graph.vertices} {len(edges)}"], map("{} {}".format, *edges.T.tolist()))


def write_hgr(hypergraph: Hypergraph, path: StrPath) -> None:
    """Write a PACE hypergraph."""
    header = f"p htd {hypergraph.vertices} {hypergraph.edge_count}"
    _write(path, [header], _numbered("", hypergraph.offsets, hypergraph.members))


def write_td(td: TreeDecomposition, vertices: int, path: StrPath) -> None:
    """Write a PACE tree decomposition of a graph with this many vertices. A forest is joined into one tree."""
    _check_below(td.members, vertices, "vertex")
    parents = td.parents.copy()
    roots = np.flatnonzero(parents < 0)
    parents[roots[1:]] = roots[:1]
    header = f"s td {td.bag_count} {np.diff(td.offsets).max(initial=0)} {vertices}"
    _write(path, [header], _numbered("b ", td.offsets, td.members), _tree_edges(parents))


def write_htd(hd: HypertreeDecomposition, hypergraph: Hypergraph, path: StrPath) -> None:
    """Write a PACE hypertree decomposition of `hypergraph`. A forest is joined below a new, empty bag."""
    _check_below(hd.tree.members, hypergraph.vertices, "vertex")
    _check_below(hd.covers, hypergraph.edge_count, "hyperedge")
    offsets, parents = hd.tree.offsets, hd.tree.parents
    if np.count_nonzero(parents < 0) > 1:  # hanging one root below another could break condition 4
        offsets, parents = np.append(offsets, offsets[-1]), np.append(np.where(parents < 0, len(parents), parents), -1)
    header = f"s htd {len(parents)} {hd.width} {hypergraph.vertices} {hypergraph.edge_count}"
    covers = map("w {} {} 1".format, (owners(hd.cover_offsets) + 1).tolist(), (hd.covers + 1).tolist())
    _write(path, [header], _numbered("b ", offsets, hd.tree.members), _tree_edges(parents), covers)


def _check_below(numbers: Indices, limit: int, kind: str) -> None:
    if numbers.max(initial=-1) >= limit:
        raise InputError(f"the decomposition names {kind} {numbers.max()}, which is outside 0 to {limit - 1}")


def _numbered(prefix: str, offsets: Offsets, members: Indices) -> Iterator[str]:
    for number, row in enumerate(unflatten(offsets, members + 1), 1):
        yield prefix + " ".join(map(str, [number, *row]))


def _tree_edges(parents: Indices) -> Iterator[str]:
    return (f"{parent + 1} {child}" for child, parent in enumerate(parents.tolist(), 1) if parent >= 0)


def _write(path: StrPath, *parts: Iterable[str]) -> None:
    lines = chain(*parts)
    with atomic_write(Path(path)) as file:
        while batch := list(islice(lines, 65536)):
            file.write(("\n".join(batch) + "\n").encode())
