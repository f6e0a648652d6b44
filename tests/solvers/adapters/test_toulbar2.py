import tempfile
from pathlib import Path

import pytest
from compact_checks import assert_agrees
from compact_games import random_case
from oracles import make_game, violations
from rival_games import assert_right, best_shot, cycle, pennies

from pnebench.games import read_game
from pnebench.generators import generate
from pnebench.solvers import solve
from pnebench.solvers.adapters.forking import in_fork
from pnebench.solvers.registry import make_solver

library = pytest.importorskip("pytoulbar2").pytb2

GAMES = Path(__file__).with_name("fixtures")
SPECS = ["toulbar2", "toulbar2:search=hbfs", "toulbar2:search=static"]


def as_first_search(work):
    """In a fork, where a crash is only a failure, and with the options that a new process has."""
    return in_fork(lambda: (library.init(), work())[1], 60)


@pytest.mark.parametrize("spec", SPECS)
def test_the_first_search_of_a_process_finds_the_true_optimum(spec):
    game, solver = read_game(GAMES / "toulbar2-closest.json"), make_solver(spec)
    assert as_first_search(lambda: solve(game, solver, "closest").unsatisfied) == violations(game).min()


@pytest.mark.parametrize("task", ["exists", "closest", "best"])
def test_players_with_one_strategy_do_not_crash_it(task):
    game = read_game(GAMES / "toulbar2-one-strategy.json")
    as_first_search(lambda: assert_right(game, make_solver("toulbar2"), task))


def test_a_network_on_which_general_variable_elimination_crashes_is_solved(monkeypatch):
    monkeypatch.setattr("pnebench.solvers.adapters.toulbar2._TABLES", {"plain": 0, "intricate": 0})
    as_first_search(lambda: assert_agrees(random_case(1940), make_solver("toulbar2"), "closest"))


@pytest.mark.parametrize("name", ["a.lp", "a.cnf", "a.uai", "a.cfn"])
def test_the_name_of_the_temporary_folder_does_not_matter(name, tmp_path, monkeypatch):
    (tmp_path / name).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / name))
    as_first_search(
        lambda: [assert_right(g, make_solver("toulbar2"), "closest") for g in (pennies(), best_shot(cycle(7)))]
    )


def test_a_search_is_the_same_whatever_ran_before():
    game = generate("grid", players=40, width=4)

    def nodes(*specs):
        return [solve(game, spec, "closest").statistics["nodes"] for spec in specs]

    alone = [as_first_search(lambda spec=spec: nodes(spec))[0] for spec in SPECS]
    assert len(set(alone)) == len(SPECS)
    assert nodes(*SPECS, *reversed(SPECS)) == [*alone, *reversed(alone)]


def test_no_option_is_left_behind_for_other_users_of_the_library():
    solve(best_shot(cycle(7)), "toulbar2:search=static")
    assert (library.option.btdMode, library.option.Static_variable_ordering, library.option.hbfs) == (0, False, 1)


@pytest.mark.parametrize("spec", SPECS)
def test_every_task_is_right_on_linear_constraints(spec, monkeypatch):
    monkeypatch.setattr("pnebench.solvers.adapters.toulbar2._TABLES", {"plain": 0, "intricate": 0})
    solver = make_solver(spec)
    for seed in range(12):
        case = random_case(seed + len(spec), players=5, huge=False)
        for task in sorted(solver.tasks):
            assert_agrees(case, solver, task)


@pytest.mark.parametrize("spec", SPECS[1:])
def test_a_search_that_is_cut_short_gives_an_equilibrium_and_a_true_bound(spec, monkeypatch):
    game, solver = generate("grid", players=400, width=8, payoffs="best-shot"), make_solver(spec)
    # The limit grows until a busy machine, too, has reached a first equilibrium.
    answers = (solve(game, solver, "best", time_limit=limit) for limit in (0.25, 1, 4, 16))
    answer = next(answer for answer in answers if answer.status != "timeout")
    assert answer.status == "unknown"
    assert answer.welfare <= solve(game, "jt", "best").welfare <= answer.bound


def test_an_objective_beyond_its_integers_is_refused():
    game = make_game([2] * 4, [[1], [0], [3], [2]], [[1, 0, 0, 2**55], [1, 0, 0, 1], [1, 0, 0, 2], [1, 0, 0, 1]])
    answer = solve(game, "toulbar2", "best")
    assert answer.status == "unsupported"
    assert "56 bits" in answer.message


def test_the_optimum_along_a_decomposition_of_a_larger_game_is_true():
    """With variable elimination during the search, toulbar2 proves 2572. jt, CP-SAT and MaxSAT agree on 2569."""
    game = generate("bounded-treewidth", payoffs="coordination", players=400, width=10, seed=1)
    assert solve(game, "toulbar2", "worst", seed=1).welfare == 2569
