import numpy as np
import pytest
from compact_games import random_case
from formulas import drain
from hypothesis import given
from hypothesis import strategies as st
from oracles import count_unsatisfied, make_game, small_games, violations

from pnebench.games import unsatisfied_players
from pnebench.generators import generate
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.heuristics.chain import Chain, Move

NEVER = -1


def chain_of(game, seed=0):
    return Chain(constraints_of(game), np.random.default_rng(seed))


def frequencies(chain, move, epsilon, samples):
    seen = np.zeros(chain.constraints.strategies)
    for _ in range(samples):
        drain(chain.run(move, epsilon, 101, until=NEVER))
        seen[tuple(chain.profile)] += 1
    return seen


def chi_square(seen, game, epsilon):
    weights = epsilon ** violations(game)
    expected = seen.sum() * weights / weights.sum()
    return ((seen - expected) ** 2 / expected).sum()


@pytest.mark.parametrize("move", [Move.GIBBS, Move.METROPOLIS])
@pytest.mark.parametrize("epsilon", [0.2, 0.5])
def test_the_frequencies_are_those_of_the_markov_random_field(move, epsilon):
    rng = np.random.default_rng(1)
    tables = [rng.integers(4, size=size) for size in (24, 6, 16, 4, 2)]
    game = make_game([3, 2, 4, 2, 1], [[1, 2], [0], [3, 1], [1, 4], [3]], tables)
    seen = frequencies(chain_of(game), move, epsilon, 20_000)
    # With 47 degrees of freedom, chance exceeds 83 once in a thousand times.
    assert chi_square(seen, game, epsilon) < 83 < chi_square(seen, game, 0.85 * epsilon)


@pytest.mark.parametrize("move", [Move.GIBBS, Move.METROPOLIS])
def test_a_move_that_upsets_very_many_players_has_the_right_odds(move):
    # The 40 followers want to match the leader, who is indifferent.
    game = make_game([2] * 41, [[]] + [[0]] * 40, [[0, 0]] + [[1, 0, 0, 1]] * 40)
    chain, moved = chain_of(game), 0
    for _ in range(20_000):
        chain.jump(np.zeros(41))
        drain(chain.run(move, 0.98, 1, until=NEVER))
        moved += chain.profile[0]
    odds = 0.98**40
    expected = 20_000 / 41 * (odds if move == Move.METROPOLIS else odds / (1 + odds))
    assert abs(moved - expected) < 3.5 * expected**0.5


@given(small_games(), st.sampled_from(Move))
def test_the_counts_and_the_record_follow_the_moves(game, move):
    chain = chain_of(game)
    fewest = count_unsatisfied(game, chain.profile)
    for _ in range(40):
        drain(chain.run(move, 0.6, 1))
        assert chain.unsatisfied == count_unsatisfied(game, chain.profile)
        fewest = min(fewest, chain.unsatisfied)
        assert chain.fewest == fewest == count_unsatisfied(game, chain.best)


@pytest.mark.parametrize("move", Move)
def test_the_counts_stay_right_through_many_slices_of_a_large_game(move):
    game = generate("bounded-degree", players=10_000, strategies=3, degree=3)
    chain = chain_of(game)
    start = chain.unsatisfied
    assert sum(1 for _ in chain.run(move, 0.1, 200_001)) > 2
    assert chain.moves == 200_001
    assert chain.unsatisfied == len(unsatisfied_players(game, chain.profile))
    assert chain.fewest == len(unsatisfied_players(game, chain.best)) < start / 2


@pytest.mark.parametrize("move", Move)
def test_the_counts_follow_the_moves_on_every_kind_of_payoff(move):
    for seed in range(25):
        case = random_case(seed + 25 * move, huge=False)
        chain = chain_of(case.game)
        for step in range(30):
            if step == 15:
                chain.jump(case.profiles[-1])
            drain(chain.run(move, 0.9, 1, until=0 if move == Move.FOCUSED else NEVER))
            assert chain.unsatisfied == len(case.unsatisfied(chain.profile.tolist()))
            assert chain.fewest == len(case.unsatisfied(chain.best.tolist())) <= chain.unsatisfied


@pytest.mark.parametrize("move", [Move.GIBBS, Move.METROPOLIS])
def test_compact_payoffs_give_the_same_walk_as_their_tables(move):
    for seed in range(25):
        case = random_case(seed, players=5, huge=False)
        compact, tables = chain_of(case.game), chain_of(case.as_tables())
        for chain in (compact, tables):
            drain(chain.run(move, 0.4, 300, until=NEVER))
        assert (compact.profile.tolist(), compact.best.tolist()) == (tables.profile.tolist(), tables.best.tolist())


def test_a_jump_to_a_worse_profile_keeps_the_record():
    game = generate("grid", players=36, width=6, payoffs="best-shot")
    chain = chain_of(game)
    drain(chain.run(Move.FOCUSED, 0.1, 10**6))
    assert chain.moves < 10**6
    chain.jump(np.ones(36))
    assert (chain.unsatisfied, chain.fewest, count_unsatisfied(game, chain.best)) == (36, 0, 0)
