import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from width_oracles import (
    as_graph,
    bag_sets,
    broken_conditions,
    edge_sets,
    graham_succeeds,
    graphs,
    grid,
    hypergraphs,
    hypertree_width,
    published,
    treewidth,
)

from pnebench.widths import (
    Hypergraph,
    InputError,
    exact_hypertree_decomposition,
    hypertree_decomposition,
    join_tree,
    read_hypergraph,
    tree_decomposition,
    validate_hypertree_decomposition,
)
from pnebench.widths.hyper.covers import cover_greedily
from pnebench.widths.hyper.refutation import Refutation, cover_bound


def checked_width(hd, hypergraph):
    validate_hypertree_decomposition(hd, hypergraph)
    return hd.width


@settings(max_examples=200)
@given(hypergraphs())
def test_a_join_tree_exists_exactly_when_grahams_algorithm_succeeds(hypergraph):
    joined = join_tree(hypergraph)
    assert (joined is not None) == graham_succeeds(hypergraph)
    if joined:
        assert checked_width(joined, hypergraph) <= 1
        assert bag_sets(joined.tree) == edge_sets(hypergraph)


@given(hypergraphs())
def test_the_searches_find_the_hypertree_width_of_small_hypergraphs(hypergraph):
    width = hypertree_width(hypergraph)
    for k in (1, 2, 3):
        found = exact_hypertree_decomposition(hypergraph, k)
        assert found is None if k < width else checked_width(found, hypergraph) <= k
    best = hypertree_decomposition(hypergraph)
    assert (checked_width(best, hypergraph), broken_conditions(best, hypergraph)) == (width, set())
    assert width == 0 or cover_bound(hypergraph, treewidth(hypergraph.primal_graph())) <= width


@pytest.mark.parametrize("size", [3, 4, 5, 6, 7])
def test_the_edges_of_a_clique_have_half_its_size_as_width(size):
    clique, width = Hypergraph.from_edges(size, nx.complete_graph(size).edges), (size + 1) // 2
    assert exact_hypertree_decomposition(clique, width - 1) is None
    assert checked_width(exact_hypertree_decomposition(clique, width), clique) == width


def test_hyperedges_inside_others_can_lower_the_width(reference_data):
    adler = read_hypergraph(reference_data / "hypergraphs" / "hg_adlerexample.hg")
    edges = edge_sets(adler)
    closed = Hypergraph.from_edges(adler.vertices, edges + [edge - {vertex} for edge in edges for vertex in edge])
    assert exact_hypertree_decomposition(adler, 2) is None
    assert checked_width(exact_hypertree_decomposition(closed, 2), closed) == 2


@given(graphs(max_vertices=40))
def test_greedy_covers_meet_all_four_conditions(graph):
    for hypergraph in (graph.closed_neighborhoods(), Hypergraph.from_edges(graph.vertices, graph.edges().tolist())):
        td = tree_decomposition(hypergraph.primal_graph(), seconds=0)
        hd = cover_greedily(td, hypergraph, graph.vertices + 1)
        width = checked_width(hd, hypergraph)
        assert width == 0 or cover_greedily(td, hypergraph, width) is None


def test_a_piece_refutes_a_width_for_a_large_hypergraph_but_never_the_true_one():
    edges = [*nx.complete_graph(5).edges, *nx.path_graph(range(4, 200)).edges]
    hypergraph = Hypergraph.from_edges(200, edges)
    order = np.roll(np.arange(200, dtype=np.int32), 40)
    for k, refutable in ((2, True), (3, False)):
        refutation, refuted = Refutation(hypergraph, order), False
        while not (refuted or refutation.exhausted):
            refuted = refutation.refutes(k, 100)
        assert refuted == refutable


def test_the_exact_search_goes_deeper_than_pythons_stack():
    cycle = Hypergraph.from_edges(1100, nx.cycle_graph(1100).edges)
    assert checked_width(exact_hypertree_decomposition(cycle, 2), cycle) == 2


def test_a_hypergraph_too_large_for_the_exact_search_still_gets_a_narrow_decomposition():
    hypergraph = grid(3, 7000).closed_neighborhoods()
    assert checked_width(hypertree_decomposition(hypergraph, seconds=0), hypergraph) <= 4
    with pytest.raises(InputError, match="at most 20,000 vertices"):
        exact_hypertree_decomposition(hypergraph, 2)


def test_without_a_budget_the_seed_decides_the_decomposition():
    hypergraph = as_graph(nx.random_regular_graph(3, 40, seed=0)).closed_neighborhoods()
    first, second = (hypertree_decomposition(hypergraph, seconds=0, seed=3) for _ in range(2))
    assert (bag_sets(first.tree), first.covers.tolist()) == (bag_sets(second.tree), second.covers.tolist())


def test_the_exact_search_reaches_every_published_hypertree_width(reference_data):
    for path, width in published(reference_data / "hypergraphs" / "widths.tsv", "hypertree_width"):
        hypergraph = read_hypergraph(path)
        assert checked_width(exact_hypertree_decomposition(hypergraph, width), hypergraph) == width, path.name
