from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from width_oracles import as_graph, graphs

from pnebench.widths import validate_tree_decomposition
from pnebench.widths.kernels.filling import min_fill
from pnebench.widths.tree.cheapest import CheapestOrder


def unhurried():
    pass


def searched(graph, values, moves):
    search = CheapestOrder(graph, values)
    if search.cost:
        search.fill(2, unhurried)
        search.offer(np.arange(search.core.vertices, dtype=np.int32)[::-1].copy(), moves, unhurried)
        search.anneal(moves, unhurried)
    return search


@given(graphs(max_vertices=30))
def test_the_result_is_a_decomposition_that_costs_no_more_than_the_first(graph):
    values = np.arange(graph.vertices) % 3 + 1
    search = searched(graph, values, 1000)
    order, tree = search.result()
    assert sorted(order) == list(range(graph.vertices))
    if graph.vertices:
        validate_tree_decomposition(tree, graph)
    assert search.cost <= CheapestOrder(graph, values).cost


def test_the_cost_is_the_number_of_entries_in_the_bags():
    graph, values = as_graph(nx.random_regular_graph(4, 30, seed=0)), np.arange(30) % 3 + 2
    search = searched(graph, values, 5000)
    _, tree = search.result()
    assert search.cost == pytest.approx(np.multiply.reduceat(values[tree.members], tree.offsets[:-1]).sum())


def test_minimum_fill_always_takes_a_vertex_that_adds_fewest_edges():
    graph = nx.random_regular_graph(3, 70, seed=0)
    matrix = np.packbits(np.pad(nx.to_numpy_array(graph, range(70), bool), [(0, 0), (0, 58)]), 1, "little")
    lists = np.empty((3, 70), np.int32)
    assert min_fill(matrix.view("<u8"), np.empty(70), lists, 62, np.zeros(1, np.uint64))
    for vertex in lists[0].tolist():
        missing = {v: [pair for pair in combinations(graph[v], 2) if not graph.has_edge(*pair)] for v in graph}
        assert len(missing[vertex]) == min(map(len, missing.values()))
        graph.add_edges_from(missing[vertex])
        graph.remove_node(vertex)


def test_annealing_finds_the_published_width_of_the_dodecahedron():
    assert searched(as_graph(nx.dodecahedral_graph()), np.full(20, 10), 50_000).result()[1].width == 6


def test_a_graph_with_a_huge_clique_has_no_tree():
    assert CheapestOrder(as_graph(nx.complete_graph(70)), np.full(70, 2)).result()[1] is None
