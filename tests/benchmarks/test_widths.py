"""How tight the width bounds are within a budget, and how the near-linear steps scale."""

import time

import numpy as np
import pytest
from width_oracles import grid, published, sparse_random_graph

from pnebench import widths
from pnebench.generators import generate
from pnebench.widths.warm import warm_up


@pytest.fixture
def once(benchmark):
    warm_up()
    return lambda function: benchmark.pedantic(function, rounds=1)


def test_treewidth_is_optimal_on_at_least_24_of_the_31_published_graphs(once, benchmark, reference_data):
    cases = [(widths.read_gr(path), w) for path, w in published(reference_data / "graphs/graphs.tsv", "treewidth")]
    found = once(lambda: [widths.tree_decomposition(graph, seconds=0.35) for graph, _ in cases])
    excess = [td.width - width for td, (_, width) in zip(found, cases, strict=True)]
    benchmark.extra_info["optimal"] = excess.count(0)
    assert min(excess) == 0
    assert excess.count(0) >= 24


def test_hypertree_width_is_optimal_on_at_least_13_of_the_15_published_hypergraphs(once, benchmark, reference_data):
    table = published(reference_data / "hypergraphs/widths.tsv", "hypertree_width")
    cases = [(widths.read_hypergraph(path), width) for path, width in table]
    found = once(lambda: [widths.hypertree_decomposition(hypergraph, seconds=0.4) for hypergraph, _ in cases])
    excess = [hd.width - width for hd, (_, width) in zip(found, cases, strict=True)]
    benchmark.extra_info["optimal"] = excess.count(0)
    assert min(excess) == 0
    assert excess.count(0) >= 13


@pytest.mark.parametrize("family", ["grid", "bounded-treewidth"])
def test_the_width_of_a_bare_game_is_found_to_within_2(once, family):
    graphs = {width: generate(family, players=240, width=width).graph() for width in range(2, 11)}
    excess = once(lambda: [widths.tree_decomposition(graph, seconds=0.15).width - w for w, graph in graphs.items()])
    assert 0 <= min(excess) <= max(excess) <= 2


@pytest.mark.parametrize(
    ("make", "seconds", "allowed"),
    [(lambda: grid(8, 100), 0.5, 0.75), (lambda: sparse_random_graph(100_000, 3), 1.0, 5.0)],
    ids=["narrow", "very wide"],
)
def test_measuring_keeps_near_its_budget(once, make, seconds, allowed):
    graph, started = make(), time.process_time()
    once(lambda: widths.measure_widths(graph, seconds=seconds))
    assert time.process_time() - started < allowed


def test_a_join_tree_of_200000_bags_is_found_and_validated(once):
    children = np.arange(1, 200_000)
    tree = widths.Graph.from_edges(200_000, np.column_stack([children, np.random.default_rng(0).integers(children)]))
    hypergraph, started = tree.closed_neighborhoods(), time.process_time()
    once(lambda: widths.validate_hypertree_decomposition(widths.join_tree(hypergraph), hypergraph))
    assert time.process_time() - started < 3
