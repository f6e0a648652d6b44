import sys

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from width_oracles import as_graph, bag_sets, graphs, grid, sparse_random_graph, treewidth

from pnebench.widths import Graph, InputError, tree_decomposition, validate_tree_decomposition
from pnebench.widths.budget import Budget
from pnebench.widths.tree import libraries, sweeps
from pnebench.widths.tree.annealing import anneal_decomposition
from pnebench.widths.tree.elimination import decomposition_from_order, order_from_decomposition
from pnebench.widths.tree.greedy import min_degree_order, minor_min_width
from pnebench.widths.tree.sweeps import breadth_first_order, fiedler_order, sweep_decomposition


def checked_width(td, graph):
    validate_tree_decomposition(td, graph)
    return td.width


@given(graphs())
def test_small_graphs_get_their_exact_treewidth_and_a_lower_bound_below_it(graph):
    width = treewidth(graph)
    # The search ends when its bounds meet, so this budget is never reached.
    assert checked_width(tree_decomposition(graph, seconds=1000), graph) == width
    assert minor_min_width(graph) <= width <= checked_width(tree_decomposition(graph, seconds=0), graph)


@given(graphs(max_vertices=30))
def test_every_order_gives_a_decomposition_without_a_bag_inside_its_neighbor(graph):
    for order in (min_degree_order(graph)[0], breadth_first_order(graph), fiedler_order(graph)):
        assert sorted(order) == list(range(graph.vertices))
        td = decomposition_from_order(graph, order, graph.vertices + 1)
        width, bags = checked_width(td, graph), bag_sets(td)
        assert all(a - b and b - a for a, b in ((bags[c], bags[p]) for c, p in enumerate(td.parents) if p >= 0))
        assert decomposition_from_order(graph, order, width) is None
        again = decomposition_from_order(graph, order_from_decomposition(td, graph.vertices), width + 1)
        assert checked_width(again, graph) <= width


def test_minor_min_width_sees_a_clique_that_is_subdivided():
    halves = [(end, (u, v)) for u, v in nx.complete_graph(7).edges for end in (u, v)]
    assert minor_min_width(as_graph(nx.Graph(halves))) == 6


@pytest.mark.parametrize("rows", [2, 5, 10])
def test_sweeps_find_the_width_of_a_grid(rows):
    graph = grid(rows, 60)
    assert checked_width(sweep_decomposition(graph, fiedler_order(graph), 99), graph) == rows
    assert checked_width(tree_decomposition(graph, seconds=0), graph) <= rows + 1


def test_a_sweep_too_large_for_a_bag_a_vertex_is_made_of_blocks(monkeypatch):
    monkeypatch.setattr(sweeps, "_SWEEP_ENTRIES", 0)
    graph = grid(50, 80)
    td = sweep_decomposition(graph, breadth_first_order(graph), graph.vertices)
    assert 50 <= checked_width(td, graph) <= 65
    assert len(td.members) <= 6 * graph.vertices
    assert sweep_decomposition(graph, breadth_first_order(graph), td.width) is None


def test_annealing_takes_a_poor_order_to_the_published_width_of_the_dodecahedron():
    graph = as_graph(nx.dodecahedral_graph())
    poor = decomposition_from_order(graph, np.arange(20, dtype=np.int32), 20)
    annealed = anneal_decomposition(graph, poor, 100_000, 2.0, np.random.default_rng(0), Budget(1000))
    assert poor.width > checked_width(annealed, graph) == 6


@given(graphs(max_vertices=30))
def test_annealing_keeps_a_decomposition_valid(graph):
    if graph.vertices:
        poor = decomposition_from_order(graph, np.arange(graph.vertices, dtype=np.int32), graph.vertices)
        annealed = anneal_decomposition(graph, poor, 5000, 2.0, np.random.default_rng(0), Budget(1000))
        assert annealed is None or checked_width(annealed, graph) < poor.width


def test_without_a_budget_the_seed_decides_the_tree():
    graph = sparse_random_graph(200, 3)
    first, second, other = (tree_decomposition(graph, seconds=0, seed=seed) for seed in (1, 1, 2))
    assert (bag_sets(first), first.parents.tolist()) == (bag_sets(second), second.parents.tolist())
    assert bag_sets(first) != bag_sets(other)


def test_goatd_decomposes_a_graph_of_several_components():
    pytest.importorskip("goatd", reason="goatd has no wheel for this platform")
    graph = as_graph(nx.disjoint_union_all([nx.cycle_graph(5), nx.empty_graph(2), nx.complete_graph(4)]))
    assert checked_width(libraries.min_fill(graph, 0), graph) == 3
    assert checked_width(libraries.portfolio(graph, 0, 0.02), graph) >= 3


def test_networkx_stands_in_for_goatd(monkeypatch):
    monkeypatch.setitem(sys.modules, "goatd", None)
    graph = as_graph(nx.disjoint_union_all([nx.complete_graph(5), nx.empty_graph(2), nx.cycle_graph(12)]))
    assert libraries.portfolio(graph, 0, 1.0) is None
    assert checked_width(libraries.min_fill(graph, 0), graph) == 4
    assert checked_width(tree_decomposition(grid(6, 50), seconds=0), grid(6, 50)) <= 7


def test_a_very_wide_graph_gets_a_decomposition_of_modest_size():
    graph = sparse_random_graph(20_000, 3)
    td = tree_decomposition(graph, seconds=0)
    assert checked_width(td, graph) < 0.3 * graph.vertices
    assert len(td.members) < 3_000_000


def test_two_hubs_do_not_hide_a_small_width():
    graph = Graph.from_edges(30_002, [(hub, leaf) for hub in (0, 1) for leaf in range(2, 30_002)])
    assert checked_width(tree_decomposition(graph, seconds=0), graph) == 2


@pytest.mark.parametrize("seconds", [-1, float("nan"), float("inf")])
def test_a_senseless_budget_is_refused(seconds):
    with pytest.raises(InputError, match="seconds must be"):
        tree_decomposition(grid(2, 2), seconds=seconds)
