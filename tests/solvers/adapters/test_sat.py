"""`sat`: its back ends, its options, its static search and its proofs."""

import os
import sys

import pytest
from hypothesis import example, given, settings
from oracles import equilibria, small_games
from pysat.solvers import SolverNames
from rival_games import assert_right, best_shot, cycle, indifferent, needs, parity, pennies

from pnebench.games import InputError
from pnebench.generators import generate
from pnebench.solvers import Clock, Unsupported, solve
from pnebench.solvers.adapters import feeding
from pnebench.solvers.adapters import pysat_backends as backends
from pnebench.solvers.encodings.cnf import Cnf
from pnebench.solvers.registry import make_solver

BACKENDS = [names[-1] for key, names in vars(SolverNames).items() if not key.startswith("_")]


@pytest.mark.parametrize("backend", BACKENDS)
def test_every_pysat_back_end_answers_or_says_why_not(backend):
    solver = make_solver(f"sat:backend={backend}")
    if backend.startswith("crypto"):
        pytest.importorskip("pycryptosat")
    for game in (indifferent([1]), indifferent([2, 2]), pennies(), best_shot(cycle(9)), parity(7)):
        for task in ("exists", "count", "enumerate"):
            assert_right(game, solver, task)
        for task in ("closest", "best", "worst"):
            if backend.startswith(("kissat", "lingeling", "crypto")):
                assert "RC2 cannot use" in solve(game, solver, task).message
            else:
                assert_right(game, solver, task)


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("sat:backend=cadical", "did you mean 'cadical"),
        ("sat:encoding=logg", "did you mean 'log'"),
        ("sat:backend=lingeling,command=x", "not both"),
        ("sat:search=static,backend=glucose42", "glucose42 cannot branch in a fixed order"),
        ("sat:search=static,backend=kissat404", "use the back end cadical195"),
        ("sat:search=inward,backend=minisat22", "for search=inward, use"),
        ("sat:search=static,command=cadical", "cannot set a program's branching order"),
        ("sat:command=", "empty"),
        ("sat:command='x", "no closing quotation"),
    ],
)
def test_bad_options_are_refused(spec, message):
    with pytest.raises(InputError, match=message):
        make_solver(spec)


@pytest.mark.parametrize("backend", ["", ",backend=cadical153"])
def test_the_static_search_crosses_a_band_with_fewer_conflicts_and_no_restart(backend):
    game = generate("grid", players=400, width=5, strategies=3, payoffs="planted")
    static, default = (solve(game, spec) for spec in (f"sat:search=static{backend}", "sat"))
    assert static.status == default.status == "equilibrium"
    assert static.statistics["restarts"] == 0
    assert 2 * static.statistics["conflicts"] < default.statistics["conflicts"]


@pytest.mark.parametrize("backend", ["cadical153", "cadical195"])
def test_a_static_solver_decides_the_lowest_variable_first(backend):
    at_most_one = Cnf.of(3, [([2, 2, 2], [-3, -2, -3, -1, -2, -1])])
    assert backends.PySatOracle(backend, at_most_one, Clock(), static=True).solve().tolist()[1:] == [True, False, False]


@pytest.mark.skipif(sys.platform != "linux", reason="other builds may not export CaDiCaL's methods")
def test_clauses_reach_cadical_natively_and_otherwise_through_pysat(monkeypatch):
    assert feeding._native() is not None
    monkeypatch.setattr(feeding, "_native", lambda: None)
    assert solve(best_shot(cycle(10)), "sat:search=static", "count").count == 17


def test_a_build_whose_methods_do_not_work_is_fed_through_pysat(monkeypatch):
    monkeypatch.setattr(feeding, "_works", lambda native: os._exit(1))
    assert feeding._native.__wrapped__() is None


@needs("dratify")
@pytest.mark.parametrize("backend", ["cadical153", "cadical195", "cadical300", "glucose42", "cadical195,search=static"])
@settings(max_examples=10)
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
