"""The static order, judged by the fronts that it leaves on graphs of known shape."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from oracles import small_games

from pnebench.games import game_from_aggregate
from pnebench.generators import generate
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.encodings.static_order import static_order


def order_of(game):
    return static_order(constraints_of(game)).tolist()


def primal_graph(game):
    graph = nx.empty_graph(game.players)
    for scope in (game.scope(player).tolist() for player in range(game.players)):
        graph.add_edges_from((p, q) for p in scope for q in scope if p < q)
    return graph


def longest_context(game):
    """The most earlier players that one conflict can depend on: the width of eliminating the order backwards."""
    graph, widest = primal_graph(game), 0
    for player in reversed(order_of(game)):
        others = list(graph[player])
        graph.add_edges_from((p, q) for p in others for q in others if p < q)
        graph.remove_node(player)
        widest = max(widest, len(others))
    return widest


@settings(max_examples=30)
@given(game=small_games())
def test_every_player_comes_once(game):
    assert sorted(order_of(game)) == list(range(game.players))


@pytest.mark.parametrize(
    ("family", "options", "most"),
    [
        ("grid", {"width": 5}, 2 * 5 + 2),
        ("tree", {"degree": 4}, 4),
        ("bounded-treewidth", {"width": 3}, 4 * 3 + 2),
    ],
)
def test_the_context_stays_narrow_on_shuffled_bands_trees_and_forks(family, options, most):
    assert longest_context(generate(family, players=400, seed=1, **options)) <= most


def test_parts_are_finished_one_by_one_and_the_smaller_first():
    graph = nx.disjoint_union_all([nx.path_graph(30), nx.empty_graph(1), nx.cycle_graph(7)])
    order = order_of(game_from_aggregate(graph, [[0, 2], [1, 1]]))
    assert np.searchsorted([30, 31], order, side="right").tolist() == [1] + [2] * 7 + [0] * 30
    assert order[8] in (0, 1, 28, 29)
