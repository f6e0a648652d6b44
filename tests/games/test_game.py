import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from exact_games import NUMBERS, awkward_games, earnings, value
from hypothesis import given
from hypothesis import strategies as st
from oracles import make_game, small_games

from pnebench.games import Game, InputError, content_hash, is_equilibrium, unsatisfied_players
from pnebench.games.payoffs import join_payoffs, narrowest, payoff_array
from pnebench.games.responses import best_responses


def gainers(game):
    """For each profile, who gains by deviating: Definition 2.2, on exact fractions."""
    earned = earnings(game)
    return {
        profile: [
            p
            for p, count in enumerate(game.strategies)
            if any(earned[(*profile[:p], s, *profile[p + 1 :])][p] > payoffs[p] for s in range(count))
        ]
        for profile, payoffs in earned.items()
    }


@given(small_games(max_players=4) | awkward_games())
def test_verifier_and_masks_follow_the_definition(game):
    masks = best_responses(game)
    for profile, expected in gainers(game).items():
        assert unsatisfied_players(game, profile).tolist() == expected
        assert is_equilibrium(game, profile) == (not expected)
        for p in range(game.players):
            mask = masks[game.payoff_offsets[p] : game.payoff_offsets[p + 1]].reshape(game.table(p).shape)
            assert mask[tuple(profile[q] for q in game.scope(p))] == (p not in expected)


@pytest.mark.parametrize(
    ("worse", "better"),
    [
        (1, 1 + 1e-12),
        (0.3333333333333333, Fraction(1, 3)),
        (2**53, 2**53 + 1),
        (2.0**53, 2**53 + 1),
        (2**64, 2**64 + 1),
        (0.1, Decimal("0.10000000000000000001")),
        (Fraction(np.int64(2**62), 5), Fraction(np.int64(2**62 + 1), 3)),
    ],
)
def test_the_smallest_gap_is_a_gap(worse, better):
    game = make_game([2], [[]], [[worse, better]])
    assert best_responses(game).tolist() == [0, 1]
    assert [is_equilibrium(game, [s]) for s in (0, 1)] == [False, True]


@given(st.lists(st.lists(NUMBERS, max_size=3), min_size=1, max_size=3))
def test_narrowing_and_joining_change_no_value(parts):
    joined = narrowest(join_payoffs([narrowest(payoff_array(part)) for part in parts]))
    assert list(map(value, joined)) == [value(number) for part in parts for number in part]


def test_a_scope_may_have_more_members_than_numpy_has_axes():
    game = make_game([2] + [1] * 70, [list(range(1, 71))] + [[]] * 70, [[Fraction(1, 3), 0]] + [[0]] * 70)
    assert best_responses(game)[:2].tolist() == [1, 0]
    assert is_equilibrium(game, [0] * 71)


@given(small_games())
def test_the_graph_joins_players_when_either_depends_on_the_other(game):
    expected = {tuple(sorted((p, q))) for p in range(game.players) for q in game.scope(p)[1:].tolist()}
    assert set(map(tuple, game.graph().edges().tolist())) == expected


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"payoffs": np.array([0, 0, 0, 0, 0, np.nan])}, "nan is not a finite number"),
        ({"payoffs": [0, 0, 0, 0, 0, "1"]}, "'1' is not a finite number"),
        ({"payoffs": [0] * 5}, "6 payoffs"),
        ({"scopes": [0, 2, 1]}, "unknown neighbour 2"),
        ({"scopes": [0, 0, 1]}, "twice"),
        ({"scopes": [1, 0, 1]}, "start with its own player"),
        ({"strategies": [2, 0]}, "player 1 has no strategy"),
        ({"strategies": [10**6, 10**6]}, r"1e\+12 payoffs"),
        ({"names": ("a", "a")}, "'a' is repeated"),
        ({"names": (1, 2)}, "must be text"),
        ({"labels": (("x", "x"), None)}, "'x' is repeated"),
        ({"labels": (("x",), None)}, "2 strategies and 1 labels"),
    ],
)
def test_a_faulty_game_is_refused_by_name(change, cause):
    fields = {"strategies": [2, 2], "scope_offsets": [0, 2, 3], "scopes": [0, 1, 1], "payoffs": [0] * 6}
    with pytest.raises(InputError, match=cause):
        Game(**fields | change)


@pytest.mark.parametrize("profile", [[0], [0, 2], [0, -1], [0, 0.5], [0, [1]], None])
def test_the_verifier_refuses_what_is_not_a_profile(profile):
    with pytest.raises(InputError):
        is_equilibrium(make_game([2, 2], [[], []], [[0, 1], [0, 1]]), profile)


def test_a_game_stays_read_only_after_pickling():
    game = pickle.loads(pickle.dumps(make_game([2], [[]], [[0, 1]])))
    with pytest.raises(ValueError, match="read-only"):
        game.payoffs[0] = 5


def lone(payoffs, **wording):
    return Game([len(payoffs)], [0, 1], [0], payoffs, **wording)


@pytest.mark.parametrize(
    "spellings",
    [
        [[0, 3], np.array([-0.0, 3.0]), np.array([0, 3], np.uint16), [Fraction(0), Decimal(3)]],
        [[0.1, 2], np.array([0.1, 2]), [Fraction(1, 10), 2]],
        [[2**60, 1], np.array([2.0**60, 1])],
        [[2**70, 0], np.array([2.0**70, -0.0])],
    ],
)
def test_the_hash_ignores_the_type_of_the_payoffs_and_all_wording(spellings):
    named = lone(spellings[0], names=("a",), labels=(("x", "y"),), title="t")
    assert {content_hash(lone(payoffs)) for payoffs in spellings} == {content_hash(named)}


def test_the_hash_tells_different_games_apart():
    values = [0, 1, 256, 0.5, 1 / 3, Fraction(1, 3), 2**53, 2**53 + 1, 2**70, 2**70 + 1, 10**5000]
    games = [lone([number, 0]) for number in values]
    games += [make_game([2, 2], [[1], []], [[0] * 4, [0] * 2]), make_game([2, 2], [[], [0]], [[0] * 2, [0] * 4])]
    assert len(set(map(content_hash, games))) == len(games)
