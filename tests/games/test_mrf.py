import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import count_unsatisfied, make_game, profiles, small_games

from pnebench.games import InputError, MarkovRandomField


@given(small_games(max_players=4), st.sampled_from([0, 0.25]))
def test_the_potentials_multiply_to_epsilon_for_each_unsatisfied_player(game, epsilon):
    field = MarkovRandomField(game, epsilon)
    potentials = [(clique, field.potential(index)) for index, clique in enumerate(field.cliques)]
    for profile in profiles(game):
        expected = epsilon ** count_unsatisfied(game, profile)
        assert math.prod(table[tuple(profile[p] for p in clique)] for clique, table in potentials) == expected
        assert field.weight(profile) == expected
        assert math.exp(field.log_weight(profile)) == pytest.approx(expected)


@given(small_games())
def test_the_graph_is_the_union_of_the_cliques(game):
    field = MarkovRandomField(game)
    assert sorted(field.cliques) == sorted({tuple(sorted(game.scope(p))) for p in range(game.players)})
    pairs = {pair for clique in field.cliques for pair in itertools.combinations(clique, 2)}
    assert set(map(tuple, field.graph().edges().tolist())) == pairs


def test_equal_neighbourhoods_share_one_potential():
    field = MarkovRandomField(make_game([2, 2], [[1], [0]], [[2, 0, 0, 1], [1, 0, 0, 2]]), 0.5)
    assert field.cliques == ((0, 1),)
    assert field.owners(0) == (0, 1)
    assert field.potential(0).tolist() == [[1, 0.25], [0.25, 1]]


@pytest.mark.parametrize("epsilon", [-0.1, 1, math.nan])
def test_epsilon_lies_below_one(epsilon):
    with pytest.raises(InputError, match="epsilon"):
        MarkovRandomField(make_game([1], [[]], [[0]]), epsilon)
