"""How tight the width bounds are within a budget, and how the near-linear steps scale."""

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


def test_how_often_treewidth_is_optimal_on_the_published_graphs(once, benchmark, reference_data):
    cases = [(widths.read_gr(path), w) for path, w in published(reference_data / "graphs/graphs.tsv", "treewidth")]
    found = once(lambda: [widths.tree_decomposition(graph, seconds=0.35) for graph, _ in cases])
    excess = [td.width - width for td, (_, width) in zip(found, cases, strict=True)]
    benchmark.extra_info.update(optimal=excess.count(0), cases=len(cases))
    assert min(excess) == 0


def test_how_often_hypertree_width_is_optimal_on_the_published_hypergraphs(once, benchmark, reference_data):
    table = published(reference_data / "hypergraphs/widths.tsv", "hypertree_width")
    cases = [(widths.read_hypergraph(path), width) for path, width in table]
    found = once(lambda: [widths.hypertree_decomposition(hypergraph, seconds=0.4) for hypergraph, _ in cases])
    excess = [hd.width - width for hd, (_, width) in zip(found, cases, strict=True)]
    benchmark.extra_info.update(optimal=excess.count(0), cases=len(cases))
    assert min(excess) == 0


@pytest.mark.parametrize("family", ["grid", "bounded-treewidth"])
def test_how_far_the_width_found_for_a_bare_game_is_from_the_true_one(once, benchmark, family):
    graphs = {width: generate(family, players=240, width=width).graph() for width in range(2, 11)}
    excess = once(lambda: [widths.tree_decomposition(graph, seconds=0.15).width - w for w, graph in graphs.items()])
    benchmark.extra_info["largest_excess"] = max(excess)
    assert min(excess) == 0


@pytest.mark.parametrize(
    ("make", "seconds", "least"),
    [(lambda: grid(8, 100), 0.5, 8), (lambda: sparse_random_graph(100_000, 3), 1.0, 100)],
    ids=["narrow", "very wide"],
)
def test_how_near_measuring_keeps_to_its_budget(once, benchmark, make, seconds, least):
    graph = make()
    measured = once(lambda: widths.measure_widths(graph, seconds=seconds))
    benchmark.extra_info["budget_seconds"] = seconds
    assert least <= measured.treewidth.upper < graph.vertices / 2


def test_a_join_tree_of_200000_bags_is_found_and_validated(once):
    children = np.arange(1, 200_000)
    tree = widths.Graph.from_edges(200_000, np.column_stack([children, np.random.default_rng(0).integers(children)]))
    hypergraph = tree.closed_neighborhoods()

    def find_and_validate():
        joined = widths.join_tree(hypergraph)
        widths.validate_hypertree_decomposition(joined, hypergraph)
        return joined

    assert once(find_and_validate).width == 1
