"""Every rival, encoding and task against the plain oracles."""

import json
import sys
from typing import get_args

import numpy as np
import pytest
from compact_games import random_case
from hypothesis import example, given, settings
from oracles import make_game, small_games
from rival_games import assert_right, best_shot, checked, cycle, indifferent, needs, parity, pennies

from pnebench.games import read_game
from pnebench.generators import generate
from pnebench.solvers import Task, solve
from pnebench.solvers.encodings import clauses
from pnebench.solvers.encodings.clauses import Encoding
from pnebench.solvers.registry import make_solver

GANAK = pytest.param("ganak", marks=needs("pyganak"))
TOULBAR2 = pytest.param("toulbar2", marks=needs("pytoulbar2"))
SPECS = [
    "brute",
    "cpsat",
    "cpsat:encoding=table",
    "cpsat:search=static",
    "cpsat:tuned=false,workers=2",
    *(f"sat:encoding={encoding}" for encoding in get_args(Encoding)),
    "sat:search=static",
    "sat:search=inward",
    GANAK,
    pytest.param("ganak:encoding=direct", marks=needs("pyganak")),
    TOULBAR2,
    pytest.param("toulbar2:search=hbfs", marks=needs("pytoulbar2")),
    pytest.param("toulbar2:search=static", marks=needs("pytoulbar2")),
]


@pytest.mark.parametrize("spec", SPECS)
@settings(max_examples=8)
@given(game=small_games(max_players=6))
@example(game=indifferent([1]))
@example(game=indifferent([2, 1, 3]))
@example(game=pennies())
@example(game=parity(7))
@example(game=make_game([12, 9], [[1], [0]], np.random.default_rng(0).integers(4, size=(2, 108))))
def test_every_task_matches_the_oracle(spec, game):
    solver = make_solver(spec)
    for task in sorted(solver.tasks):
        assert_right(game, solver, task)


@pytest.mark.parametrize("spec", ["sat", "sat:search=static,encoding=direct", GANAK])
def test_compact_games_match_the_oracle_without_any_table(spec, monkeypatch):
    monkeypatch.setattr(clauses, "TABLE_ENTRIES", 0)
    solver = make_solver(spec)
    for case in map(random_case, range(25)):
        assert checked(case.game, solver, "count").count == len(case.equilibria)
        if Task.CLOSEST in solver.tasks:
            assert checked(case.game, solver, "closest").unsatisfied == case.closest
            for task, expected in (("best", case.best), ("worst", case.worst)):
                answer = checked(case.game, solver, task)
                assert answer.welfare == answer.bound == expected


@pytest.mark.parametrize("spec", ["cpsat", "sat", TOULBAR2])
@pytest.mark.parametrize("family", ["tree", "grid", "bounded-treewidth"])
def test_closest_agrees_with_jt_beyond_brute_force(spec, family):
    for seed in range(3):
        game = generate(family, players=45, strategies=2, seed=seed, **({} if family == "tree" else {"width": 3}))
        answer, reference = solve(game, spec, "closest"), solve(game, "jt", "closest")
        assert (answer.status, answer.unsatisfied) == (reference.status, reference.unsatisfied)


@pytest.mark.parametrize("spec", ["brute", "cpsat", "cpsat:encoding=table", "sat", "sat:backend=kissat404"])
@pytest.mark.parametrize(("limit", "listed"), [(1, 1), (5, 5), (17, 17), (18, 17)])
def test_enumerate_stops_at_the_limit(spec, limit, listed):
    answer = solve(best_shot(cycle(10)), spec, "enumerate", limit=limit)
    assert (answer.status, len(answer.profiles)) == ("equilibrium", listed)


@pytest.mark.parametrize("spec", ["cpsat", "sat"])
def test_enumerate_is_lazy(spec):
    assert len(solve(indifferent([3] * 80), spec, "enumerate", limit=20).profiles) == 20


@pytest.mark.parametrize("spec", ["brute", "cpsat", "cpsat:encoding=table", "sat", GANAK, TOULBAR2])
def test_public_games_get_their_published_answers(spec, reference_data):
    expected = json.loads((reference_data / "games/expected.json").read_text())
    solver = make_solver(spec)
    files = sorted(name for name in expected if name.endswith(".nfg"))
    assert files
    for name in files:
        game, count = read_game(reference_data / "games" / name), expected[name]["count"]
        if Task.EXISTS in solver.tasks:
            assert checked(game, solver, "exists").status == ("equilibrium" if count else "none"), name
        if Task.COUNT in solver.tasks:
            assert checked(game, solver, "count").count == count, name


@pytest.mark.parametrize("spec", ["cpsat", "sat"])
def test_phases_and_sizes_are_recorded(spec):
    answer = solve(best_shot(cycle(10)), spec)
    assert {"masks", "encode", "load", "search"} <= answer.seconds.keys()
    assert (answer.statistics["variables"], answer.statistics["clauses"]) == (10, 30)
    assert {"conflicts", "decisions", "propagations"} <= answer.statistics.keys()


@pytest.mark.parametrize("spec", ["brute", "cpsat:encoding=table", "sat", TOULBAR2])
def test_a_scope_may_have_more_members_than_an_array_has_axes(spec):
    game = make_game([2] + [1] * 70, [list(range(1, 71))] + [[]] * 70, [[0, 1]] + [[0]] * 70)
    assert solve(game, spec).profile == (1, *[0] * 70)


@pytest.mark.parametrize(
    ("spec", "module", "task"), [("ganak", "pyganak", "count"), ("toulbar2", "pytoulbar2", "exists")]
)
def test_a_missing_extra_says_how_to_install_it(spec, module, task, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    answer = solve(pennies(), spec, task)
    assert answer.status == "unsupported"
    assert f'pip install ".[{spec}]"' in answer.message
