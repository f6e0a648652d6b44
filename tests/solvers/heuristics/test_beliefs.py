import math

import networkx as nx
import numpy as np
import pytest
from compact_games import random_case
from formulas import drain
from hypothesis import given
from hypothesis import strategies as st
from oracles import make_game, violations

from pnebench.games import Aggregate, Rule, game_from_tables
from pnebench.generators import generate
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.heuristics.beliefs import Beliefs


@st.composite
def forests(draw, mutual):
    """Games on forests. The factor graph is a forest too, unless two players depend on each other."""
    strategies = draw(st.lists(st.integers(1, 3), min_size=1, max_size=8))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    neighbors = [[] for _ in strategies]
    for child in range(1, len(strategies)):
        parent, side = int(rng.integers(child)), rng.random()
        both = mutual and rng.random() < 0.7
        if both or side < 0.45:
            neighbors[child].append(parent)
        if both or side > 0.55:
            neighbors[parent].append(child)
    neighbors = [rng.permutation(row).astype(int).tolist() for row in neighbors]
    sizes = [math.prod(strategies[q] for q in [p, *row]) for p, row in enumerate(neighbors)]
    return make_game(strategies, neighbors, [rng.integers(3, size=size) for size in sizes])


def beliefs_of(game):
    beliefs = Beliefs(constraints_of(game))
    beliefs.reset(np.random.default_rng(0))
    return beliefs


def exact_marginals(weights):
    axes = range(weights.ndim)
    return np.concatenate([weights.sum(axis=tuple(set(axes) - {axis})) for axis in axes]) / weights.sum()


@pytest.mark.parametrize("mutual", [False, True], ids=["factor graph", "game graph"])
@given(data=st.data(), epsilon=st.sampled_from([0.01, 0.3]), damping=st.sampled_from([0.0, 0.4]))
def test_the_marginals_are_exact_on_a_forest(mutual, data, epsilon, damping):
    game = data.draw(forests(mutual))
    beliefs = beliefs_of(game)
    assert drain(beliefs.propagate(epsilon, damping, 1e-13, 500))
    assert beliefs.marginals == pytest.approx(exact_marginals(epsilon ** violations(game)), abs=1e-9)


@given(forests(mutual=True))
def test_fixing_a_player_gives_the_conditional_marginals(game):
    beliefs = beliefs_of(game)
    drain(beliefs.propagate(0.2, 0.0, 1e-13, 100))
    beliefs.fix(np.array([0]), np.array([0]))
    assert drain(beliefs.propagate(0.2, 0.0, 1e-13, 100))
    weights = 0.2 ** violations(game)
    weights[1:] = 0
    assert beliefs.marginals == pytest.approx(exact_marginals(weights), abs=1e-9)


def test_at_epsilon_zero_the_marginals_are_shares_of_the_equilibria():
    game = generate("tree", players=14, payoffs="best-shot")
    beliefs = beliefs_of(game)
    assert drain(beliefs.propagate(0.0, 0.0, 1e-13, 100))
    assert beliefs.marginals == pytest.approx(exact_marginals(violations(game) == 0), abs=1e-9)


def marginals_of(game, epsilon=0.05):
    beliefs = beliefs_of(game)
    assert drain(beliefs.propagate(epsilon, 0.0, 1e-13, 500))
    return beliefs.marginals


def with_leaves(hub, leaves):
    """A star whose leaves have tables."""
    rng = np.random.default_rng(0)
    tables = [rng.integers(3, size=(2, 2)) for _ in range(leaves)]
    return game_from_tables([hub, *tables], [list(range(1, leaves + 1)), *[[0]] * leaves])


def test_the_marginals_of_sums_are_exact_on_a_forest():
    cases = (random_case(seed, players=4, kinds=("aggregate",), huge=False, degree=3) for seed in range(120))
    forests = [case for case in cases if nx.is_forest(nx.Graph(dict(enumerate(case.neighbors))))]
    assert len(forests) > 10
    for case in forests:
        assert marginals_of(case.game) == pytest.approx(exact_marginals(0.05 ** violations(case.as_tables())), abs=1e-9)


def test_the_marginals_are_exact_for_a_formula_that_reads_nothing_twice():
    game = with_leaves(Rule("!(1 & !2) & (3 | !4 | 5 & 6)"), 6)
    assert marginals_of(game) == pytest.approx(exact_marginals(0.05 ** violations(game)), abs=1e-9)


def test_the_marginals_of_a_long_sum_are_close():
    # The hub has to play 0, which is its best response when at most 90 of 200 indifferent leaves play 1.
    hub = Aggregate([[1] * 92, [0] * 91 + [2]])
    game = game_from_tables([hub, [[0, 0], [0, 0]], *[[0, 0]] * 199], [list(range(1, 201)), [0], *[[]] * 199])
    beliefs = beliefs_of(game)
    beliefs.fix(np.array([0]), np.array([0]))
    assert drain(beliefs.propagate(0.0, 0.0, 1e-13, 500))
    ways = [math.comb(200, total) for total in range(91)]
    exact = sum(total * count for total, count in enumerate(ways)) / sum(ways) / 200
    assert beliefs.marginals[3::2] == pytest.approx([exact] * 200, abs=1e-3)
    assert exact < 0.44


def test_thousands_of_followers_do_not_underflow():
    # Half of the followers are indifferent when the leader plays 0, and half when it plays 1.
    game = make_game([2] * 6001, [[]] + [[0]] * 6000, [[1, 0]] + [[0, 0, 0, 1], [0, 0, 1, 0]] * 3000)
    beliefs = beliefs_of(game)
    assert drain(beliefs.propagate(0.25, 0.0, 1e-9, 20))
    assert beliefs.marginals[:2] == pytest.approx([0.8, 0.2])


def test_too_few_sweeps_are_reported_as_no_convergence():
    beliefs = beliefs_of(generate("tree", players=50, payoffs="best-shot"))
    assert not drain(beliefs.propagate(0.1, 0.5, 1e-9, 3))
    assert beliefs.sweeps == 3
