"""The speed of the chain, the heuristics on large games, and survey propagation on random 3-SAT."""

import time

import networkx as nx
import numpy as np
import pytest
from formulas import drain, false_clauses, random_3_sat

from pnebench.games import game_from_aggregate
from pnebench.generators import generate
from pnebench.solvers import Status, solve
from pnebench.solvers.heuristics.residual import Residual
from pnebench.solvers.heuristics.sp import SurveySearch
from pnebench.solvers.heuristics.surveys import Surveys

pytestmark = pytest.mark.benchmark(group="heuristics")


def cubic(players, payoffs, **options):
    return generate("bounded-degree", players=players, degree=3, payoffs=payoffs, **options)


def run_once(benchmark, game, spec, **limits):
    solve(cubic(4, "best-shot"), spec)
    return benchmark.pedantic(solve, [game, spec], limits, rounds=1)


@pytest.mark.parametrize("payoffs", ["best-shot", "coordination"])
def test_anneal_solves_100_000_players(benchmark, payoffs):
    answer = run_once(benchmark, cubic(100_000, payoffs), "anneal")
    benchmark.extra_info["cpu_seconds"] = answer.cpu_seconds["total"]
    assert answer.status == Status.EQUILIBRIUM


@pytest.mark.parametrize("move", ["focused", "sweep"])
@pytest.mark.parametrize(("players", "rounds"), [(1000, 10), (100_000, 3)])
def test_the_moves_a_second_of_anneal_at_degree_3(benchmark, players, rounds, move):
    answer = run_once(benchmark, cubic(players, "random"), f"anneal:move={move},rounds={rounds}")
    benchmark.extra_info["moves_per_second"] = answer.statistics["moves"] / answer.cpu_seconds["search"]
    # A random profile leaves half of the players unsatisfied.
    assert (answer.status, answer.statistics["rounds"]) == (Status.UNKNOWN, rounds)
    assert answer.unsatisfied < players / 4


@pytest.mark.parametrize("spec", ["mcmc", "anneal", "bp", "sp"])
def test_a_large_game_is_given_up_at_the_time_limit(benchmark, spec):
    answer = run_once(benchmark, cubic(100_000, "random"), spec, time_limit=2)
    benchmark.extra_info.update(seconds=answer.seconds["total"], unsatisfied=answer.unsatisfied)
    assert answer.status == Status.UNKNOWN
    assert len(answer.profile) == 100_000


@pytest.mark.parametrize("spec", ["mcmc", "anneal", "bp", "sp"])
def test_a_star_of_100_000_leaves(benchmark, spec):
    answer = run_once(benchmark, game_from_aggregate(nx.star_graph(100_000), [[0, 2], [1, 1]]), spec)
    benchmark.extra_info.update(cpu_seconds=answer.cpu_seconds["total"], unsatisfied=answer.unsatisfied or 0)
    assert (answer.unsatisfied or 0) < 100


def test_bp_solves_a_game_near_the_threshold_of_existence(benchmark):
    game = cubic(2000, "ties", strategies=3, density=0.37)
    assert run_once(benchmark, game, "bp:rounds=5").status == Status.EQUILIBRIUM


@pytest.mark.parametrize(("ratio", "low", "high"), [(3.5, 0, 1e-3), (4.2, 0.5, 1)])
def test_surveys_of_random_3_sat_are_trivial_at_3_5_and_not_at_4_2(benchmark, ratio, low, high):
    def largest_survey(seed):
        residual = Residual(random_3_sat(10_000, ratio, seed))
        residual.reset(np.random.default_rng(seed))
        surveys = Surveys(residual, rho=1.0)
        assert drain(surveys.propagate(damping=0.0, tolerance=1e-3, sweeps=1000))
        return surveys.largest()

    largest_survey(0)
    largest = benchmark.pedantic(lambda: [largest_survey(seed) for seed in range(5)], rounds=1)
    benchmark.extra_info["largest_surveys"] = largest
    assert all(low <= survey <= high for survey in largest)


def test_sp_solves_most_random_3_sat_formulas_at_4_1(benchmark):
    def solved(seed, decimate):
        cnf = random_3_sat(5000, 4.1, seed)
        search = SurveySearch(cnf, 1.0, 0.0, np.random.default_rng(seed), {})
        if decimate:
            drain(search.decimate(round_number=4))
        drain(search.finish(round_number=2))
        return false_clauses(cnf, search.values) == 0

    # WalkSAT alone, with as many flips, shows that the surveys do the work.
    alone = sum(solved(seed, decimate=False) for seed in range(10))
    solved(0, decimate=True)
    start = time.process_time()
    with_surveys = benchmark.pedantic(lambda: sum(solved(seed, decimate=True) for seed in range(10)), rounds=1)
    benchmark.extra_info.update(solved=with_surveys, walksat_alone=alone, cpu_seconds=time.process_time() - start)
    assert with_surveys >= 8
    assert with_surveys > alone
