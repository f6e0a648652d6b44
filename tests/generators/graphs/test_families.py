"""The shape of each family's graphs."""

import math

import networkx as nx
import numpy as np
import pytest

from pnebench.generators import generate, generate_instance
from pnebench.widths import Graph


def network(family, **parameters):
    game = generate(family, strategies=1, **parameters)
    graph = nx.empty_graph(game.players)
    graph.add_edges_from(game.graph().edges().tolist())
    return graph


def degrees(graph):
    return {degree for _, degree in graph.degree}


@pytest.mark.parametrize("degree", [2, 3, 4, 1000])
@pytest.mark.parametrize("players", [1, 2, 3, 7, 200])
def test_a_tree_is_a_tree_within_its_degree(players, degree):
    for seed in range(3):
        graph = network("tree", players=players, degree=degree, seed=seed)
        assert nx.is_tree(graph)
        assert len(graph) == players
        assert max(degrees(graph)) <= degree


def test_a_tree_reaches_degree_four_by_default():
    assert degrees(network("tree", players=500)) == {1, 2, 3, 4}


@pytest.mark.parametrize(("players", "width"), [(2, 1), (9, 1), (4, 2), (9, 3), (23, 4)])
def test_a_grid_has_as_many_whole_rows_as_fit(players, width):
    assert nx.is_isomorphic(network("grid", players=players, width=width), nx.grid_2d_graph(width, players // width))


@pytest.mark.parametrize("bipartite", [False, True])
@pytest.mark.parametrize("players", [2, 4, 6, 8, 14, 50])
def test_bounded_degree_is_regular_at_every_possible_degree(players, bipartite):
    for degree in range(1, min(players // 2 if bipartite else players - 1, 27) + 1):
        for seed in range(3):
            graph = network("bounded-degree", players=players, degree=degree, bipartite=bipartite, seed=seed)
            assert (len(graph), degrees(graph)) == (players, {degree})
            assert nx.is_bipartite(graph) or not bipartite


def test_cubic_graphs_have_as_many_triangles_as_uniform_ones():
    # In a large uniform cubic graph their number is Poisson, with mean (3 - 1)³ / 6.
    samples = [sum(nx.triangles(network("bounded-degree", players=100, seed=seed)).values()) / 3 for seed in range(200)]
    assert np.mean(samples) == pytest.approx(4 / 3, abs=4 * math.sqrt(4 / 3 / 200))


@pytest.mark.parametrize(
    ("family", "parameters"),
    [
        *[("bounded-treewidth", {"width": width}) for width in (1, 2, 5)],
        *[("bounded-hypertree-width", {"width": width}) for width in (1, 2, 3)],
        ("log-treewidth", {}),
        ("acyclic", {}),
    ],
)
def test_a_family_is_connected_with_the_players_and_degree_asked_for(family, parameters):
    for degree in range(3, 12):
        for players in (35, 36, 37, 211):
            graph = network(family, players=players, degree=degree, seed=players, **parameters)
            assert len(graph) == players
            assert max(degrees(graph)) <= degree
            assert nx.is_connected(graph)


@pytest.mark.parametrize("degree", [3, 4, 6, 12])
def test_acyclic_is_never_a_tree(degree):
    for players in range(3, 30):
        assert not nx.is_forest(network("acyclic", players=players, degree=degree, seed=players))


def test_acyclic_goes_beyond_chordal_graphs():
    assert not nx.is_chordal(network("acyclic", players=100, degree=9))


@pytest.mark.parametrize("degree", range(3, 13))
def test_neighborhoods_grow_with_the_degree_at_a_fixed_hypertree_width(degree):
    assert max(degrees(network("bounded-hypertree-width", players=200, width=3, degree=degree))) == degree


def test_log_treewidth_grows_while_the_degree_does_not():
    instances = [generate_instance("log-treewidth", players=2**power) for power in range(6, 15, 2)]
    assert [instance.width for instance in instances] == [3, 4, 5, 6, 7]
    assert {instance.game.graph().degrees.max() for instance in instances} == {4}
    assert generate_instance("log-treewidth", players=1024, factor=1.2).width == 12


@pytest.mark.parametrize("family", ["tree", "grid", "acyclic", "bounded-treewidth", "bounded-hypertree-width"])
def test_the_order_of_the_players_says_nothing_of_the_graph(family):
    # Two uniform places among n lie n / 3 apart on average.
    edges = generate(family, players=3000).graph().edges()
    assert np.diff(edges).mean() == pytest.approx(1000, rel=0.1)


def named_edges(game):
    return {frozenset(game.name(player) for player in edge) for edge in game.graph().edges().tolist()}


def test_a_networkx_graph_keeps_its_names_on_the_shuffled_players():
    graph = nx.florentine_families_graph()
    graph.add_node("Pucci")
    game = generate("graph", graph=graph, payoffs="best-shot")
    assert named_edges(game) == set(map(frozenset, graph.edges))
    assert set(game.names) == set(graph)
    assert list(game.names) != list(graph)


def test_a_pace_file_gives_its_vertex_numbers_as_names(tmp_path):
    path = tmp_path / "path.gr"
    path.write_text("p tw 5 3\n1 2\n2 3\n3 5\n")
    for source in (path, str(path)):
        game = generate("graph", graph=source)
        assert sorted(game.names) == list("12345")
        assert named_edges(game) == {frozenset("12"), frozenset("23"), frozenset("35")}


def test_a_graph_without_names_is_named_by_its_vertices():
    game = generate("graph", graph=Graph.from_edges(4, [(0, 1), (1, 3)]))
    assert named_edges(game) == {frozenset("01"), frozenset("13")}
