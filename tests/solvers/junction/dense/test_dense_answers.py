import networkx as nx
import numpy as np
import pytest
from aggregate_games import aggregate_case, dense_answer, dense_plan, marginals_of
from compact_games import random_case

from pnebench.games import Aggregate, game_from_tables
from pnebench.generators import generate
from pnebench.solvers import Request, Task, solve
from pnebench.solvers.clock import Clock
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.junction import tasks
from pnebench.solvers.junction.dense import fitting
from pnebench.solvers.junction.dense.answering import estimate
from pnebench.solvers.junction.dense.states import states_of
from pnebench.solvers.junction.sparse.passing import Resources

# OEIS A197048: the maximal independent sets of the n×n grid.
GRID_COUNTS = {4: 42, 7: 88056, 10: 10264692132, 11: 1234801357470}


def best_shot(graph):
    return generate("graph", graph=graph, payoffs="best-shot")


def square(side):
    return generate("grid", players=side * side, width=side, payoffs="best-shot")


def is_dense(answer):
    return "primes" in answer.statistics


@pytest.mark.parametrize(("tables", "slices", "least"), [(False, 0, 60), (True, 0, 50), (False, 2, 60)])
def test_counts_and_marginals_agree_with_brute_force(tables, slices, least):
    answered = 0
    for seed in range(60):
        game, equilibria = aggregate_case(seed)
        answer, _ = dense_answer(game, (Task.COUNT, Task.MARGINALS)[seed % 2], tables=tables, slices=slices)
        if answer:
            answered += 1
            assert answer.count == len(equilibria), seed
            assert answer.marginals == (marginals_of(game, equilibria) if seed % 2 else None), seed
    assert answered >= least


def test_other_constraints_are_declined_and_never_misread():
    cases = [random_case(seed) for seed in range(60)]
    answers = [dense_answer(case.game, tables=True)[0] for case in cases]
    assert 5 < answers.count(None) < 55
    assert all(answer.count == len(case.equilibria) for answer, case in zip(answers, cases, strict=True) if answer)


@pytest.mark.parametrize("side", GRID_COUNTS)
def test_jt_counts_a_best_shot_grid_on_dense_tables(side):
    answer = solve(square(side), "jt", "count")
    assert (answer.count, is_dense(answer)) == (GRID_COUNTS[side], True)


def test_best_shot_is_recognised_in_tables():
    game = square(7)
    tables = game_from_tables([game.table(p) for p in range(49)], [game.scope(p)[1:].tolist() for p in range(49)])
    answer = solve(tables, "jt", "count")
    assert (tables.is_tabular, answer.count, is_dense(answer)) == (True, GRID_COUNTS[7], True)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_count_longer_than_one_group_of_primes_obeys_the_recurrence_of_cycles(threads, monkeypatch):
    monkeypatch.setattr(fitting, "_WORTH_THREADS", 0)
    perrin = [3, 0, 2]
    while len(perrin) <= 3000:
        perrin.append(perrin[-2] + perrin[-3])
    answer, statistics = dense_answer(best_shot(nx.cycle_graph(3000)), threads=threads)
    assert answer.count == perrin[3000] > 2**1200
    assert statistics["primes"] > 24


def test_long_marginals_agree_with_the_sparse_tables():
    game = generate("grid", players=900, width=3, payoffs="best-shot")
    answer, statistics = dense_answer(game, Task.MARGINALS)
    sparse = tasks.answer(game, constraints_of(game), Request(task=Task.MARGINALS), Resources(Clock()))
    assert statistics["primes"] == 16
    assert answer.marginals == sparse.marginals


@pytest.mark.parametrize("players", [390, 391, 392, 393])
def test_a_count_that_meets_its_bound_is_exact(players):
    indifferent = game_from_tables([Aggregate([[0], [0]])] * players, [[]] * players)
    assert dense_answer(indifferent)[0].count == 2**players


def test_a_hub_costs_rows_in_proportion_to_its_leaves():
    answer = solve(best_shot(nx.star_graph(3000)), "jt", "count")
    assert (answer.count, is_dense(answer)) == (2, True)
    assert answer.statistics["table_rows"] < 5 * 3000


def test_a_clique_has_no_state_without_a_provider_but_one():
    game = best_shot(nx.complete_graph(18))
    assert np.bincount(states_of(constraints_of(game)).counts).tolist() == [0, 0, 17, 1]
    assert dense_answer(game)[0].count == 18


@pytest.mark.parametrize("strategies", [2, 3])
def test_parities_agree_with_the_sparse_tables(strategies):
    for seed in range(3):
        game = generate("graph", graph=nx.wheel_graph(9), payoffs="parity", strategies=strategies, seed=seed)
        assert dense_answer(game, Task.MARGINALS)[0].marginals == solve(game, "brute", "marginals").marginals


@pytest.mark.parametrize("task", [Task.COUNT, Task.MARGINALS])
def test_tables_that_do_not_fit_are_sliced(task):
    game = best_shot(nx.random_regular_graph(3, 56, seed=1))
    whole, statistics = dense_answer(game, task)
    sliced, less = dense_answer(game, task, memory_limit=64 * statistics["peak_rows"])
    assert (sliced.count, sliced.marginals) == (whole.count, whole.marginals)
    assert less["peak_rows"] < statistics["peak_rows"]


def test_an_arena_that_turns_out_too_small_is_sliced_and_run_again(monkeypatch):
    game, honest, surprises = best_shot(nx.random_regular_graph(3, 56, seed=1)), fitting._arena_rows, set()
    whole, statistics = dense_answer(game)

    def hopeful(plan, keep, surprise):
        surprises.add(surprise)
        return honest(plan, keep, surprise / 16)

    monkeypatch.setattr(fitting, "_arena_rows", hopeful)
    assert dense_answer(game, memory_limit=64 * statistics["peak_rows"])[0].count == whole.count
    assert len(surprises) > 1


def test_a_limit_that_no_slicing_meets_is_declined():
    assert dense_answer(square(10), memory_limit=1000)[0] is None


def test_a_long_pass_stops_at_the_time_limit():
    class Expired(Clock):
        def remaining(self):
            return -1.0 if self.current_phase == "search" else 1.0

    with pytest.raises(TimeoutError):
        dense_answer(square(15), clock=Expired(1))


def test_the_same_game_gets_the_same_plan():
    constraints = constraints_of(best_shot(nx.random_regular_graph(3, 80, seed=2)))
    assert dense_plan(constraints).order.tolist() == dense_plan(constraints).order.tolist()


@pytest.mark.parametrize(
    "options",
    [
        {"family": "grid", "players": 60, "width": 5, "payoffs": "parity"},
        {"family": "grid", "players": 60, "width": 5, "payoffs": "random"},
        {"family": "grid", "players": 4000, "width": 2, "payoffs": "best-shot"},
        {"family": "tree", "players": 4000, "payoffs": "best-shot"},
        {"family": "bounded-treewidth", "players": 2000, "width": 2, "payoffs": "best-shot"},
        {"family": "graph", "graph": nx.gnp_random_graph(40, 0.25, seed=1), "payoffs": "best-shot"},
    ],
    ids=["parity", "random", "ladder", "tree", "series-parallel", "crowded"],
)
def test_games_on_which_sparse_tables_win_are_declined(options):
    assert estimate(constraints_of(generate(**options)), Request(task=Task.COUNT)) is None


def test_the_estimate_grows_with_the_width_and_is_for_counting_only():
    narrow, wide = (estimate(constraints_of(square(side)), Request(task=Task.COUNT)) for side in (7, 14))
    assert 0 < 30 * narrow.seconds < wide.seconds
    assert wide.statistics["primal_width"] >= 14
    assert estimate(constraints_of(square(7)), Request(task=Task.EXISTS)) is None
