import json
import subprocess
import sys

import networkx as nx
import pytest
from hypothesis import given, settings
from oracles import small_games
from width_oracles import (
    as_graph,
    graham_succeeds,
    graphs,
    grid,
    hypergraphs,
    hypertree_width,
    published,
    sparse_random_graph,
    treewidth,
)

from pnebench.games import game_from_tables
from pnebench.generators import generate
from pnebench.widths import (
    Bounds,
    Graph,
    Hypergraph,
    InputError,
    TreeDecomposition,
    Widths,
    exact_hypertree_decomposition,
    measure_widths,
    read_gr,
    read_hypergraph,
    validate_hypertree_decomposition,
    validate_tree_decomposition,
)
from pnebench.widths.measure import Measurement
from pnebench.widths.tree.sweeps import fiedler_order, sweep_decomposition

# A test that passes this budget would never end if the search went on after its bounds had met.
FOREVER = 1e6


def certified(graph, hypergraph, **options):
    """The widths, once their upper bounds are seen to be those of valid decompositions."""
    measurement = Measurement(graph, hypergraph, **options)
    td, hd = measurement.tree_decomposition(), measurement.hypertree_decomposition()
    validate_tree_decomposition(td, graph or hypergraph.primal_graph())
    validate_hypertree_decomposition(hd, hypergraph or graph.closed_neighborhoods())
    assert (td.width, hd.width) == (measurement.widths.treewidth.upper, measurement.widths.hypertree_width.upper)
    return measurement.widths


def check_exact(graph, hypergraph):
    whole = hypergraph or graph.closed_neighborhoods()
    primal = treewidth(whole.primal_graph())
    truth = [treewidth(graph) if graph else primal, primal, hypertree_width(whole)]
    exact = Widths(*(Bounds(width, width) for width in truth), graham_succeeds(whole))
    assert certified(graph, hypergraph, seconds=FOREVER) == exact
    quick = certified(graph, hypergraph, seconds=0)
    for bounds, width in zip((quick.treewidth, quick.primal_treewidth, quick.hypertree_width), truth, strict=True):
        assert bounds.lower <= width <= bounds.upper


@settings(max_examples=30)
@given(graphs(max_vertices=8))
def test_a_small_graph_is_measured_exactly(graph):
    check_exact(graph, None)


@settings(max_examples=30)
@given(hypergraphs())
def test_a_small_hypergraph_is_measured_exactly(hypergraph):
    check_exact(None, hypergraph)


@settings(max_examples=30)
@given(small_games(max_strategies=1))
def test_a_small_game_is_measured_exactly(game):
    check_exact(game.graph(), game.hypergraph())


def test_a_graph_says_nothing_of_a_hypergraph_that_is_not_its_scopes():
    check_exact(as_graph(nx.complete_graph(6)), grid(1, 6).closed_neighborhoods())
    check_exact(grid(1, 6), Hypergraph.from_edges(6, nx.complete_graph(6).edges))


def test_a_star_is_measured_without_building_its_primal_graph():
    star = Graph.from_edges(100_001, [(0, leaf) for leaf in range(1, 100_001)])
    assert json.loads(json.dumps(measure_widths(star, seconds=FOREVER).to_json())) == {
        "treewidth": {"lower": 1, "upper": 1},
        "primal_treewidth": {"lower": 100_000, "upper": 100_000},
        "hypertree_width": {"lower": 1, "upper": 1},
        "acyclic": True,
    }


def test_the_lift_bounds_a_primal_graph_that_is_too_large_to_search():
    widths = certified(grid(4, 10_000), None, seconds=0)
    assert widths.treewidth.lower <= 4 <= widths.treewidth.upper <= 5
    assert 4 <= widths.primal_treewidth.lower <= 8 <= widths.primal_treewidth.upper < 30
    assert widths.hypertree_width.upper <= 6
    json.dumps(widths.to_json())


def test_a_certificate_and_its_lower_bound_settle_their_own_width():
    graph = grid(9, 12)
    td = sweep_decomposition(graph, fiedler_order(graph), 10)
    assert measure_widths(graph, seconds=0).treewidth.lower < 9
    assert measure_widths(graph, seconds=0, certificate=td, lower=9).treewidth == Bounds(9, 9)
    hypergraph = Hypergraph.from_edges(36, grid(6, 6).edges().tolist())
    hd = exact_hypertree_decomposition(hypergraph, 4)
    assert measure_widths(None, hypergraph, seconds=0).hypertree_width.lower < 4
    assert measure_widths(None, hypergraph, seconds=0, certificate=hd, lower=4).hypertree_width == Bounds(4, 4)


def test_a_false_certificate_or_lower_bound_is_refused():
    with pytest.raises(InputError, match="is in no bag"):
        measure_widths(grid(2, 2), certificate=TreeDecomposition.from_bags([[0]], [-1]))
    with pytest.raises(InputError, match="the lower bound 5 is wrong"):
        measure_widths(grid(2, 9), lower=5)
    with pytest.raises(InputError, match="neither a graph nor a hypergraph"):
        measure_widths(None)


def test_a_game_is_measured_by_its_own_scopes():
    # In a one-way ring each scope is an edge, so the primal graph is the ring and not its square.
    ring = game_from_tables([[[1, 0], [0, 1]]] * 7, [[(player + 1) % 7] for player in range(7)])
    assert measure_widths(ring, seconds=FOREVER).primal_treewidth == Bounds(2, 2)
    assert measure_widths(ring.graph(), seconds=FOREVER).primal_treewidth == Bounds(4, 4)


def test_a_hub_is_measured_without_building_the_primal_graph(monkeypatch):
    monkeypatch.delattr(Hypergraph, "primal_graph")
    spokes = [(0, leaf) for leaf in range(1, 5000)]
    graph = Graph.from_edges(5005, spokes + [(v, v + 1) for v in range(4999, 5004)] + [(5004, 1)])
    widths = measure_widths(generate("graph", graph=graph, payoffs="best-shot"), seconds=0)
    assert (widths.treewidth, widths.primal_treewidth.lower, widths.acyclic) == (Bounds(2, 2), 4999, False)


@pytest.mark.parametrize(
    ("given", "message"),
    [(nx.path_graph(3), "not networkx's Graph"), ("a.gr", "not str"), (Hypergraph.from_edges(1, [[0]]), "second")],
)
def test_what_is_neither_a_game_nor_a_graph_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        measure_widths(given)


def test_a_wide_graph_gets_certified_bounds_within_a_budget():
    widths = certified(sparse_random_graph(300, 4), None, seconds=0.2)
    assert 10 < widths.treewidth.lower < widths.treewidth.upper < 100


def test_the_bounds_hold_every_published_width(reference_data):
    for path, width in published(reference_data / "graphs" / "graphs.tsv", "treewidth"):
        bounds = certified(read_gr(path), None, seconds=0.02).treewidth
        assert bounds.lower <= width <= bounds.upper, path.name
    for path, width in published(reference_data / "hypergraphs" / "widths.tsv", "hypertree_width"):
        widths = certified(None, read_hypergraph(path), seconds=0.05)
        assert widths.hypertree_width.lower <= width <= widths.hypertree_width.upper, path.name
        assert widths.acyclic == (width == 1)


def test_after_the_warm_up_nothing_is_compiled_or_loaded_even_for_read_only_arrays():
    script = """
import sys
from pnebench import widths
from pnebench.widths.warm import warm_up
assert not {"numba", "scipy", "networkx"} & set(sys.modules)
warm_up()
def loaded():
    modules = [module for name, module in sys.modules.items() if name.startswith("pnebench.widths.kernels.")]
    return sum(len(getattr(value, "signatures", ())) for module in modules for value in vars(module).values())
before = loaded()
graph = widths.Graph.from_edges(60, [(v, (v * step + 1) % 60) for v in range(60) for step in (1, 7)])
scopes = graph.closed_neighborhoods()
for array in (graph.offsets, graph.targets, scopes.offsets, scopes.members):
    array.flags.writeable = False
widths.measure_widths(graph, scopes, seconds=0.05)
widths.approximate_decomposition(graph)
assert loaded() == before > 0
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
