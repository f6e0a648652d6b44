import itertools
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from exact_games import NUMBERS, awkward_games, earnings, tables, value
from hypothesis import given
from hypothesis import strategies as st
from oracles import equilibria

from pnebench.games import (
    InputError,
    game_from_aggregate,
    game_from_graph,
    game_from_polymatrix,
    game_from_tables,
    graph_from_networkx,
)


def best_shot(node, own, others):
    return own != any(others.values())


@given(awkward_games())
def test_tables_with_neighbours_give_back_the_game(game):
    players = range(game.players)
    built = game_from_tables([game.table(p) for p in players], [game.scope(p)[1:] for p in players])
    assert tables(built) == tables(game)


@given(awkward_games())
def test_a_normal_form_keeps_exactly_the_neighbours_that_matter(game):
    earned = earnings(game)
    full = np.array(list(earned.values()), dtype=object).T.reshape(game.players, *game.strategies)
    built = game_from_tables(full)
    assert earnings(built) == earned
    for p, q in itertools.permutations(range(game.players), 2):
        matters = any(earned[s][p] != earned[(*s[:q], 0, *s[q + 1 :])][p] for s in earned)
        assert (q in built.scope(p)) == matters


def test_answers_use_the_users_names_and_the_users_arrays_stay_their_own():
    row = np.array([[3.0, 0], [5, 1]])
    game = game_from_tables({"Ann": row, "Bo": row.T}, strategies=["quiet", "talk"])
    row[:] = 0
    assert [game.named(profile) for profile in equilibria(game)] == [{"Ann": "talk", "Bo": "talk"}]


def test_tables_of_different_types_are_not_rounded():
    game = game_from_tables([np.array([2**53, 2**53 + 1]), np.array([0.5, 0.25])], [[], []])
    assert equilibria(game) == [(1, 0)]


@pytest.mark.parametrize(
    ("given_tables", "neighbors", "cause"),
    [
        ([], None, "at least one player"),
        ({"a": [[1, 2]], "b": [1, 2]}, {"a": ["c"]}, "'a' has the unknown neighbour 'c'"),
        ({"a": [[1, 2]], "b": [1, 2]}, {"a": ["b", "b"]}, "'b' is repeated"),
        ({"a": [[1, 2]], "b": [1, 2]}, {"a": "b"}, "must be a list"),
        ({"a": [1]}, {"z": []}, "'z', who has no table"),
        ([[[1, 2, 3]], [1, 2]], [[1], []], r"shape \(1, 3\).*\(1, 2\)"),
        ([[[1, 2], [3]], [1, 2]], [[1], []], "differ in length"),
        ([[1, float("nan")]], [[]], "player 0: the payoff nan"),
        ([np.zeros((2, 3)), np.zeros((3, 2))], None, r"player 1 has the shape \(3, 2\)"),
        ([np.zeros((2, 2))] * 3, None, "2 axes for 3 players"),
        ({1: [0], "1": [0]}, {}, "'1' is repeated"),
    ],
)
def test_faulty_tables_are_refused_by_name(given_tables, neighbors, cause):
    with pytest.raises(InputError, match=cause):
        game_from_tables(given_tables, neighbors)


@pytest.mark.parametrize("convert", [lambda graph: graph, graph_from_networkx])
def test_best_shot_equilibria_are_the_maximal_independent_sets(convert):
    graph = nx.grid_2d_graph(3, 3)
    game = game_from_graph(convert(graph), 2, best_shot)
    found = {frozenset(name for name, s in game.named(p).items() if s == "1") for p in equilibria(game)}
    assert found == {frozenset(map(str, clique)) for clique in nx.find_cliques(nx.complement(graph))}


def test_influence_follows_the_arrows_and_strategies_reach_the_function_as_given():
    graph = nx.MultiDiGraph([("boss", "aide"), ("boss", "aide"), ("aide", "aide")])
    prices = {"boss": [1.5, 4], "aide": [1, 2, 4]}
    game = game_from_graph(graph, prices, lambda node, own, others: -abs(own - others.get("boss", 9)))
    assert [game.scope(p).tolist() for p in (0, 1)] == [[0], [1, 0]]
    assert [game.named(profile) for profile in equilibria(game)] == [{"boss": "4", "aide": "4"}]


def test_a_hub_is_refused_before_any_payoff_is_computed():
    with pytest.raises(InputError, match=r"depends on 40 others.*2.2e\+12"):
        game_from_graph(nx.star_graph(40), 2, lambda *_: pytest.fail("the payoff function was called"))


def test_a_missing_payoff_is_reported_with_its_profile():
    with pytest.raises(InputError, match=r"player 0, playing 'x' against \{1: 'x'\}: the payoff None"):
        game_from_graph(nx.path_graph(2), ["x"], lambda *_: None)


@given(st.data())
def test_a_polymatrix_payoff_is_the_exact_sum_over_edges(data):
    counts = data.draw(st.lists(st.integers(1, 3), min_size=2, max_size=3))
    numbers = data.draw(st.sampled_from([st.integers(-128, 127), st.integers(2**61, 2**62), NUMBERS]))

    def vector(p):
        return data.draw(st.lists(numbers, min_size=counts[p], max_size=counts[p]))

    pairs = data.draw(st.lists(st.sampled_from(list(itertools.permutations(range(len(counts)), 2))), unique=True))
    edges = {(p, q): [vector(q) for _ in range(counts[p])] for p, q in pairs}
    own = {p: vector(p) for p in range(len(counts))}
    for s, payoffs in earnings(game_from_polymatrix(edges, own=own)).items():
        for p, payoff in enumerate(payoffs):
            assert payoff == value(own[p][s[p]]) + sum(value(edges[r, q][s[p]][s[q]]) for r, q in pairs if r == p)


def test_polymatrix_decimals_add_as_decimals():
    game = game_from_polymatrix({("a", "b"): np.array([[0.1], [0.3]]), ("a", "c"): np.array([[0.2], [0]])})
    assert tables(game)[0] == ([0, 1, 2], [Fraction(3, 10)] * 2)


def test_a_transposed_matrix_is_refused():
    with pytest.raises(InputError, match="player 'b' has 2 strategies"):
        game_from_polymatrix({("a", "b"): np.zeros((2, 3)), ("b", "a"): np.zeros((2, 3))})


DILEMMA = [[(3, 3), (0, 5)], [(5, 0), (1, 1)]]


@pytest.mark.parametrize("cells", [DILEMMA, [[(1, 2)] * 3] * 2, [[[(1, 2, 3)] * 2] * 2] * 3, [[(1, 2)] * 2] * 3])
def test_a_matrix_of_payoff_tuples_is_not_taken_for_a_table_each(cells):
    with pytest.raises(InputError, match="player_axis=-1"):
        game_from_tables(cells)
    cells = np.array(cells)
    earned = earnings(game_from_tables(cells, player_axis=-1))
    assert earned == {profile: cells[profile].tolist() for profile in np.ndindex(cells.shape[:-1])}


def test_a_shape_that_may_be_either_keeps_its_reading_and_warns_unless_the_call_shows_which(caplog):
    cube = np.array(DILEMMA)
    expected = earnings(game_from_tables(list(cube)))
    assert earnings(game_from_tables({"a": cube[0].tolist(), "b": cube[1].tolist()})) == expected
    assert earnings(game_from_tables(DILEMMA, player_axis=0)) == expected
    assert not caplog.records
    for doubtful in (cube, cube.tolist(), dict(enumerate(DILEMMA))):
        assert earnings(game_from_tables(doubtful)) == expected
        assert "player_axis=-1" in caplog.records.pop().message


def test_an_aggregate_game_weighs_the_edges_that_point_at_a_node():
    graph = nx.DiGraph([("a", "c", {"w": 2}), ("b", "c", {"w": 1.0}), ("c", "a", {"w": 10**30})])
    payoffs = {"a": [[0, 1], [2, 3]], "b": [[0], [0], [1]], "c": [[0, 1, 2, 3], [0.5, 0, 0, 9]]}
    game = game_from_aggregate(graph, payoffs, weight="w")
    assert [game.table(game.names.index(name)).tolist() for name in "ac"] == [
        [[0, 1], [2, 3]],
        [[[0, 1, 2], [2, 3, 3]], [[0.5, 0, 0], [0, 9, 9]]],
    ]
    assert len(equilibria(game_from_aggregate(nx.cycle_graph(8), [[0, 2], [1, 1]]))) == 10


@pytest.mark.parametrize(
    ("attributes", "payoffs", "cause"),
    [
        ({"w": -1}, [[0], [1]], r"the weight -1 of the edge \(1, 0\)"),
        ({"w": 0.5}, [[0], [1]], "the weight 0.5"),
        ({}, [[0], [1]], "has no 'w'"),
        ({"w": 1}, [0, 1], r"not the shape \(2,\)"),
        ({"w": 1}, {0: [[0], [1]]}, "player 1 has no payoffs"),
    ],
)
def test_a_faulty_aggregate_game_is_refused(attributes, payoffs, cause):
    with pytest.raises(InputError, match=cause):
        game_from_aggregate(nx.Graph([(0, 1, attributes)]), payoffs, weight="w")
