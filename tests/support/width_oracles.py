"""Widths and decompositions straight from their definitions, and small graphs to try them on."""

import csv
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from pnebench.widths import Graph, Hypergraph


def as_graph(graph, seed=0):
    """A networkx graph, with its vertices shuffled."""
    numbers = dict(zip(graph, np.random.default_rng(seed).permutation(len(graph)).tolist(), strict=True))
    return Graph.from_edges(len(graph), [(numbers[u], numbers[v]) for u, v in graph.edges])


def as_networkx(graph):
    copy = nx.empty_graph(graph.vertices)
    copy.add_edges_from(graph.edges().tolist())
    return copy


def grid(rows, columns):
    """A shuffled grid, whose treewidth is its shorter side."""
    cells = np.random.default_rng(0).permutation(rows * columns).reshape(rows, columns)
    down, across = np.stack([cells[:-1], cells[1:]], -1), np.stack([cells[:, :-1], cells[:, 1:]], -1)
    return Graph.from_edges(cells.size, np.concatenate([down.reshape(-1, 2), across.reshape(-1, 2)]))


def sparse_random_graph(vertices, degree):
    """A nearly regular graph, whose treewidth is linear in its size from degree 3."""
    return Graph.from_edges(vertices, np.random.default_rng(0).permutation(vertices * degree) % vertices)


@st.composite
def graphs(draw, max_vertices=9):
    vertices = draw(st.integers(0, max_vertices))
    density = draw(st.sampled_from([0.15, 0.3, 0.5, 0.8]))
    return as_graph(nx.gnp_random_graph(vertices, density, seed=draw(st.integers(0, 2**32))))


@st.composite
def hypergraphs(draw):
    """With empty, equal and nested hyperedges, and vertices that are in none."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    vertices, count = rng.integers(3, 9), rng.integers(0, 13)
    sizes = rng.choice(5, size=count, p=[0.03, 0.07, 0.6, 0.25, 0.05])
    return Hypergraph.from_edges(int(vertices), [rng.permutation(vertices)[:size].tolist() for size in sizes])


def edge_sets(hypergraph):
    return [frozenset(hypergraph.edge(edge).tolist()) for edge in range(hypergraph.edge_count)]


def bag_sets(td):
    return [frozenset(td.bag(bag).tolist()) for bag in range(td.bag_count)]


def treewidth(graph):
    """The best elimination order, by dynamic programming over connected sets."""
    whole = as_networkx(graph)

    @cache
    def width(part):
        below = min(widest(part - {last}) for last in part)
        return max(len(nx.node_boundary(whole, part)), below)

    @cache
    def widest(vertices):
        return max((width(frozenset(part)) for part in nx.connected_components(whole.subgraph(vertices))), default=0)

    return widest(frozenset(whole))


def hypertree_width(hypergraph):
    """The fewest marshals who catch the robber monotonically (Gottlob, Leone and Scarcello), trying every move."""
    edges, primal = edge_sets(hypergraph), as_networkx(hypergraph.primal_graph())

    @cache
    def parts(vertices):
        return [frozenset(part) for part in nx.connected_components(primal.subgraph(vertices))]

    @cache
    def caught(part, k):
        border = nx.node_boundary(primal, part)
        moves = {frozenset().union(*chosen) for size in range(1, k + 1) for chosen in combinations(edges, size)}
        return any(
            border <= move and move & part and all(caught(rest, k) for rest in parts(part - move)) for move in moves
        )

    return next(k for k in range(len(edges) + 1) if all(caught(part, k) for part in parts(frozenset().union(*edges))))


def graham_succeeds(hypergraph):
    edges = edge_sets(hypergraph)
    while True:
        reduced = {frozenset(v for v in edge if sum(v in other for other in edges) > 1) for edge in edges}
        reduced = [edge for edge in reduced if not any(edge < other for other in reduced)]
        if sorted(map(sorted, reduced)) == sorted(map(sorted, edges)):
            return not any(edges)
        edges = reduced


def broken_conditions(hd, hypergraph):
    """The numbers of the conditions of Definition A.1 that fail."""
    bags, edges = bag_sets(hd.tree), edge_sets(hypergraph)
    tree = nx.empty_graph(len(bags), nx.DiGraph)
    tree.add_edges_from((parent, bag) for bag, parent in enumerate(hd.tree.parents.tolist()) if parent >= 0)
    covered = [frozenset().union(*(edges[edge] for edge in hd.cover(bag))) for bag in tree]
    below = [frozenset().union(*(bags[other] for other in nx.descendants(tree, bag))) for bag in tree]
    holders = [[bag for bag in tree if vertex in bags[bag]] for vertex in range(hypergraph.vertices)]
    holds = {
        1: all(any(edge <= bag for bag in bags) for edge in edges if edge),
        2: all(nx.is_weakly_connected(tree.subgraph(held)) for held in holders if held),
        3: all(bags[bag] <= covered[bag] for bag in tree),
        4: all(below[bag] & covered[bag] <= bags[bag] for bag in tree),
    }
    return {condition for condition, met in holds.items() if not met}


def published(table, column):
    """(path, width) for each file whose width the table of reference data gives."""
    with table.open(encoding="utf-8") as file:
        return [
            (table.parent / row["file"], int(row[column]))
            for row in csv.DictReader(file, delimiter="\t")
            if row[column]
        ]
