"""Every rival, encoding and task against the plain oracles."""

import json
import sys
from collections import Counter
from typing import get_args

import numpy as np
import pytest
from hypothesis import example, given, settings
from oracles import equilibria, make_game, small_games, violations
from pysat.solvers import SolverNames
from rival_games import best_shot, cycle, indifferent, needs, parity, pennies

from pnebench.games import InputError, read_game
from pnebench.generators import generate
from pnebench.solvers import Request, Task, Unsupported, brute, solve
from pnebench.solvers.adapters import pysat_backends as backends
from pnebench.solvers.checking import fault_in
from pnebench.solvers.encodings.clauses import Encoding
from pnebench.solvers.in_process import timed_solve
from pnebench.solvers.registry import make_solver

GANAK = pytest.param("ganak", marks=needs("pyganak"))
TOULBAR2 = pytest.param("toulbar2", marks=needs("pytoulbar2"))
SPECS = [
    "brute",
    "cpsat",
    "cpsat:encoding=table",
    "cpsat:tuned=false,workers=2",
    *(f"sat:encoding={encoding}" for encoding in get_args(Encoding)),
    GANAK,
    pytest.param("ganak:encoding=direct", marks=needs("pyganak")),
    TOULBAR2,
    pytest.param("toulbar2:search=hbfs", marks=needs("pytoulbar2")),
]
BACKENDS = [names[-1] for key, names in vars(SolverNames).items() if not key.startswith("_")]


def checked(game, solver, task):
    """Like `solve`, without its warm-up, which costs more than these games do."""
    request = Request(task=Task(task), time_limit=60)
    answer = timed_solve(solver, game, request)
    assert fault_in(game, request, answer) is None
    return answer


def assert_right(game, solver, task):
    expected = equilibria(game)
    answer = checked(game, solver, task)
    assert answer.status == ("equilibrium" if expected else "none"), answer.message
    if task == "count":
        assert answer.count == len(expected)
    if task == "enumerate":
        assert sorted(answer.profiles) == expected
    if task == "closest":
        assert answer.unsatisfied == violations(game).min()
    if task == "marginals":
        sizes = enumerate(game.strategies.tolist())
        assert answer.marginals == [[sum(e[p] == s for e in expected) for s in range(size)] for p, size in sizes]


@pytest.mark.parametrize("spec", SPECS)
@settings(max_examples=25)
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


@pytest.mark.parametrize("spec", ["cpsat", "sat", TOULBAR2])
@pytest.mark.parametrize("family", ["tree", "grid", "bounded-treewidth"])
def test_closest_agrees_with_jt_beyond_brute_force(spec, family):
    for seed in range(3):
        game = generate(family, players=45, strategies=2, seed=seed, **({} if family == "tree" else {"width": 3}))
        answer, reference = solve(game, spec, "closest"), solve(game, "jt", "closest")
        assert (answer.status, answer.unsatisfied) == (reference.status, reference.unsatisfied)


@pytest.mark.parametrize("backend", BACKENDS)
def test_every_pysat_back_end_answers_or_says_why_not(backend):
    solver = make_solver(f"sat:backend={backend}")
    if backend.startswith("crypto"):
        pytest.importorskip("pycryptosat")
    for game in (indifferent([1]), indifferent([2, 2]), pennies(), best_shot(cycle(9)), parity(7)):
        for task in ("exists", "count", "enumerate"):
            assert_right(game, solver, task)
        if backend.startswith(("kissat", "lingeling", "crypto")):
            assert "RC2 cannot use" in solve(game, solver, "closest").message
        else:
            assert_right(game, solver, "closest")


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


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("sat:backend=cadical", "did you mean 'cadical"),
        ("sat:encoding=logg", "did you mean 'log'"),
        ("sat:backend=lingeling,command=x", "not both"),
        ("sat:command=", "empty"),
        ("sat:command='x", "no closing quotation"),
        ("cpsat:workers=0", "workers must be"),
        ("brute:max_profiles=0", "max_profiles must be"),
    ],
)
def test_bad_options_are_refused(spec, message):
    with pytest.raises(InputError, match=message):
        make_solver(spec)


@pytest.mark.parametrize(("players", "size"), [(27, "134,217,728"), (1000, "about 10^301")])
def test_brute_refuses_a_large_game_with_its_size(players, size):
    answer = solve(indifferent([2] * players), "brute")
    assert answer.status == "unsupported"
    assert size in answer.message


@settings(max_examples=20)
@given(game=small_games(max_players=5))
def test_brute_is_right_across_blocks(game):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(brute, "_BLOCK", 2)
        for task in Task:
            assert_right(game, brute.Brute(), task)


@pytest.mark.parametrize("spec", ["brute", "cpsat:encoding=table", "sat", TOULBAR2])
def test_a_scope_may_have_more_members_than_an_array_has_axes(spec):
    game = make_game([2] + [1] * 70, [list(range(1, 71))] + [[]] * 70, [[0, 1]] + [[0]] * 70)
    assert solve(game, spec).profile == (1, *[0] * 70)


def test_brute_samples_uniformly_and_repeatably():
    first, again, other = (solve(best_shot(cycle(10)), "brute", "sample", limit=850, seed=s) for s in (0, 0, 1))
    assert first.profiles == again.profiles != other.profiles
    seen = Counter(first.profiles)
    assert len(seen) == 17
    # The 99.9% point of chi-square with 16 degrees of freedom.
    assert sum((times - 50) ** 2 / 50 for times in seen.values()) < 39.25


@needs("pyganak")
def test_ganak_counts_past_4300_digits():
    limit = sys.get_int_max_str_digits()
    assert solve(indifferent([2] * 15_000), "ganak", "count").count == 2**15_000
    assert sys.get_int_max_str_digits() == limit


@pytest.mark.parametrize(
    ("spec", "module", "task"), [("ganak", "pyganak", "count"), ("toulbar2", "pytoulbar2", "exists")]
)
def test_a_missing_extra_says_how_to_install_it(spec, module, task, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    answer = solve(pennies(), spec, task)
    assert answer.status == "unsupported"
    assert f'pip install ".[{spec}]"' in answer.message


@needs("dratify")
@pytest.mark.parametrize("backend", ["cadical153", "cadical195", "cadical300", "glucose42"])
@settings(max_examples=20)
@given(game=small_games())
@example(game=pennies())
def test_none_is_certified_exactly_when_it_is_true(backend, game):
    assert make_solver(f"sat:backend={backend}").certify_none(game) == (not equilibria(game))


@needs("dratify")
def test_a_none_that_takes_search_is_certified_and_fails_without_its_proof(monkeypatch):
    game = next(game for game in (parity(14, seed) for seed in range(20)) if solve(game, "sat").status == "none")
    assert make_solver("sat").certify_none(game)
    monkeypatch.setattr(backends.pysat.Solver, "get_proof", lambda self: [])
    assert not make_solver("sat").certify_none(game)


@pytest.mark.parametrize("spec", ["sat:backend=kissat404", "sat:backend=maplesat", "sat:command=x"])
def test_certifying_needs_a_back_end_with_proofs(spec):
    with pytest.raises(Unsupported, match="no proof"):
        make_solver(spec).certify_none(pennies())


def test_certifying_needs_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "dratify", None)
    with pytest.raises(Unsupported, match=r"pip install \"\.\[certify\]"):
        make_solver("sat").certify_none(pennies())
