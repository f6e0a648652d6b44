import math

import numpy as np
import pytest
from formulas import drain
from hypothesis import given
from hypothesis import strategies as st
from oracles import make_game, violations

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
