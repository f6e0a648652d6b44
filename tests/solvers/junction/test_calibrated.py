"""The calibrated tree as an object."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import equilibria, profiles, small_games, two_hubs

from pnebench.games import Game, InputError
from pnebench.generators import generate
from pnebench.solvers import calibrate, solve


def tally(game, listed, scope):
    counts = np.zeros(game.strategies[scope], dtype=int)
    for profile in listed:
        counts[tuple(profile[player] for player in scope)] += 1
    return counts.tolist()


def assert_describes(tree, game, expected):
    assert (tree.count, bool(tree), sorted(tree)) == (len(expected), bool(expected), expected)
    assert [profile for profile in itertools.islice(profiles(game), 30) if profile in tree] == [
        profile for profile in itertools.islice(profiles(game), 30) if profile in expected
    ]
    assert set(tree.sample(5)) <= set(expected)
    assert len(tree.sample(5)) == (5 if expected else 0)
    for player in range(game.players):
        assert tree.marginal(player) == tally(game, expected, [player])
        assert tree.neighborhood_marginal(player).tolist() == tally(game, expected, game.scope(player))


@given(small_games(), st.data())
def test_it_describes_the_equilibria_also_with_players_fixed(game, data):
    tree, expected = calibrate(game), equilibria(game)
    assert_describes(tree, game, expected)
    for _ in range(2):
        player = data.draw(st.integers(0, game.players - 1))
        strategy = data.draw(st.integers(0, int(game.strategies[player]) - 1))
        tree, expected = tree.given({player: strategy}), [p for p in expected if p[player] == strategy]
        assert_describes(tree, game, expected)


def test_neighborhood_marginals_of_split_masks_add_up_to_the_players_marginals():
    game = two_hubs(16)
    tree = calibrate(game)
    hub = next(player for player in range(game.players) if not tree._tables.is_whole(player))
    table = tree.neighborhood_marginal(hub)
    for axis, player in enumerate(game.scope(hub)):
        assert np.moveaxis(table, axis, 0).reshape(2, -1).sum(axis=1).tolist() == tree.marginal(player)
    assert tree.given({hub: 1}).count == tree.marginal(hub)[1]


@pytest.fixture
def meeting():
    arrays = np.array([2, 2]), np.array([0, 2, 4]), np.array([0, 1, 1, 0]), np.array([1, 0, 0, 1] * 2)
    return calibrate(Game(*arrays, names=("north", "south"), labels=(("stay", "go"), None)))


def test_players_and_strategies_go_by_name(meeting):
    assert list(meeting.given({"north": "go"})) == [(1, 1)]
    assert meeting.marginal("south") == [1, 1]


def test_iteration_survives_other_questions(meeting):
    walk = iter(meeting)
    first = next(walk)
    assert meeting.marginal(0) == [1, 1]
    assert {first, *walk} == {(0, 0), (1, 1)}


@pytest.mark.parametrize("profile", [(0,), (0, 5), (-1, -1), "ab", (0, 1)])
def test_what_is_no_equilibrium_is_no_member(meeting, profile):
    assert profile not in meeting


@pytest.mark.parametrize(
    ("fixed", "cause"),
    [
        ({"west": 0}, "no player 'west'"),
        ({2: 0}, "no player 2"),
        ({0: "fly"}, "north has no strategy 'fly'"),
        ({1: 2}, "south has no strategy 2"),
    ],
)
def test_unknown_players_and_strategies_are_refused(meeting, fixed, cause):
    with pytest.raises(InputError, match=cause):
        meeting.given(fixed)


def test_a_named_profile_with_default_names_can_be_given():
    game = generate("tree", players=12, payoffs="best-shot")
    answer = solve(game, "jt")
    assert list(calibrate(game).given(answer.named_profile)) == [answer.profile]


def test_the_memory_limit_may_be_a_text():
    game = generate("grid", players=100, width=10, strategies=3, payoffs="parity")
    assert calibrate(game, memory_limit="2GB").count == solve(game, "jt", "count").count
    with pytest.raises(MemoryError):
        calibrate(game, memory_limit="2MB")
