"""Each of the paper's routes to a clique tree: its answers, and its bound on the width."""

import pytest
from hypothesis import given, settings
from oracles import equilibria, small_games, violations

from pnebench.games import InputError
from pnebench.generators import generate, generate_instance
from pnebench.solvers import solve
from pnebench.widths import TreeDecomposition, hypertree_decomposition, join_tree, tree_decomposition


def largest_scope(game):
    return max(len(game.scope(player)) for player in range(game.players))


@pytest.mark.parametrize("route", ["join", "lift", "hypertree", "approx", "heuristic", "given"])
@settings(max_examples=40)
@given(game=small_games())
def test_every_route_equals_brute_force(route, game):
    options = {"decomposition": tree_decomposition(game.graph(), seconds=0)}
    listed = solve(game, f"jt:tree={route}", "enumerate", **options)
    if route == "join" and join_tree(game.hypergraph()) is None:
        assert listed.status == "unsupported"
        assert "not acyclic" in listed.message
        return
    assert sorted(listed.profiles) == equilibria(game)
    assert solve(game, f"jt:tree={route}", "closest", **options).unsatisfied == violations(game).min()


@pytest.mark.parametrize("family", ["tree", "acyclic"])
def test_the_join_tree_has_the_scopes_as_bags(family):
    game = generate(family, players=200, payoffs="planted")
    answer = solve(game, "jt:tree=join")
    assert answer.status == "equilibrium"
    assert answer.statistics["primal_width"] == largest_scope(game) - 1


@pytest.mark.parametrize(
    ("route", "reached"), [("given", lambda k: k), ("lift", lambda k: k + 1), ("approx", lambda k: 4 * k + 4)]
)
@pytest.mark.parametrize("width", [2, 3])
def test_lifted_trees_keep_the_bound_of_lemma_4_5(route, reached, width):
    instance = generate_instance("bounded-treewidth", players=80, width=width, payoffs="best-shot")
    answer = solve(instance.game, f"jt:tree={route}", "count", decomposition=instance.decomposition)
    assert answer.count == solve(instance.game, "jt", "count").count
    assert answer.statistics["primal_width"] < (reached(width) + 1) * largest_scope(instance.game)


@pytest.mark.parametrize("route", ["given", "hypertree"])
def test_a_hypertree_decomposition_keeps_the_bound_of_lemma_b_1(route):
    instance = generate_instance("bounded-hypertree-width", players=80, width=2, payoffs="planted")
    game = instance.game
    used = instance.decomposition if route == "given" else hypertree_decomposition(game.hypergraph(), seconds=0)
    answer = solve(game, f"jt:tree={route}", decomposition=instance.decomposition)
    assert answer.status == "equilibrium"
    assert answer.statistics["primal_width"] < used.width * largest_scope(game)


def test_given_needs_a_decomposition_of_this_game():
    game = generate("tree", players=6)
    assert solve(game, "jt:tree=given").status == "unsupported"
    with pytest.raises(InputError, match="does not fit the game"):
        solve(game, "jt:tree=given", decomposition=TreeDecomposition.from_bags([[0, 1]], [-1]))
