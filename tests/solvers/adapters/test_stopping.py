"""A rival that is cut short must say so, and must leave the process as it found it."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest
from rival_games import best_shot, cycle, indifferent, needs, parity, pennies, plain_welfare

from pnebench.generators import generate
from pnebench.solvers import Clock, Request, solve
from pnebench.solvers.adapters import forking, pysat_backends
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.encodings.clauses import encode
from pnebench.solvers.in_process import timed_solve
from pnebench.solvers.registry import make_solver

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and fork")


@pytest.mark.parametrize(
    ("spec", "task"),
    [
        ("sat", "exists"),
        ("sat", "closest"),
        ("sat:backend=cadical195", "count"),
        ("cpsat", "exists"),
        ("cpsat", "enumerate"),
        pytest.param("toulbar2", "closest", marks=needs("pytoulbar2")),
    ],
)
def test_a_hard_game_times_out_and_the_next_is_solved(spec, task):
    assert solve(parity(300), spec, task, time_limit=0.2).status == "timeout"
    assert solve(pennies(), spec, task).status == "none"


@pytest.mark.parametrize("spec", ["sat", "cpsat", "brute:max_profiles=1000000000000"])
def test_an_unfinished_count_is_not_reported(spec):
    answer = solve(indifferent([2] * 38), spec, "count", time_limit=0.1)
    assert (answer.status, answer.count) == ("timeout", None)


def test_an_unproved_closest_profile_is_not_called_none(monkeypatch):
    from ortools.sat.python.cp_model import CpSolver

    # Stopping at the first profile cuts the search short on any machine, as a time limit would on some.
    def first_profile(self, *arguments, search=CpSolver.solve):
        self.parameters.stop_after_first_solution = True
        return search(self, *arguments)

    monkeypatch.setattr(CpSolver, "solve", first_profile)
    answer = solve(parity(40), "cpsat:tuned=false", "closest", time_limit=20)
    assert answer.status == "unknown"
    assert answer.unsatisfied > 0


@pytest.mark.parametrize("spec", ["sat", "sat:backend=cadical195"])
@pytest.mark.parametrize("task", ["best", "worst"])
def test_an_unproved_optimum_comes_with_an_equilibrium_and_a_bound(spec, task):
    game = generate("bounded-degree", players=600, degree=6, payoffs="best-shot")
    answer = solve(game, spec, task, time_limit=0.4)
    assert answer.status == "unknown"
    assert answer.welfare == plain_welfare(game, answer.profile)
    assert answer.bound > answer.welfare if task == "best" else answer.bound < answer.welfare


@posix
@pytest.mark.parametrize(
    ("spec", "task"),
    [
        ("sat:backend=cadical195", "exists"),
        ("sat:search=static", "closest"),
        ("sat:backend=kissat404", "exists"),
        ("sat:backend=lingeling", "exists"),
        pytest.param("ganak", "count", marks=needs("pyganak")),
    ],
)
def test_a_search_that_cannot_be_interrupted_is_ended_and_leaves_no_process(spec, task):
    before = psutil.Process().children()
    answer = solve(parity(300), spec, task, time_limit=0.15)
    assert answer.status == "timeout"
    assert set(psutil.Process().children()) <= set(before)


@posix
@pytest.mark.parametrize("backend", ["cadical153", "cadical195", "cadical300", "kissat404", "lingeling"])
def test_the_limit_does_not_wait_for_a_call_into_the_back_end(backend, monkeypatch):
    # A budget of conflicts bounds no time: on a wide parity game, one call can take half a minute.
    def endless(*_, **__):
        time.sleep(20)
        raise AssertionError("the call was waited for")

    solver = make_solver(f"sat:backend={backend}")
    solver.warm_up()
    for method in ("solve", "solve_limited"):
        monkeypatch.setattr(f"pysat.solvers.Solver.{method}", endless)
    assert timed_solve(solver, pennies(), Request(time_limit=0.1)).status == "timeout"


@posix
def test_a_time_limit_leaves_the_search_as_it_is():
    game = generate("grid", players=300, width=6, strategies=3, payoffs="planted")
    free, limited = (solve(game, "sat:backend=cadical195", time_limit=limit) for limit in (None, 1e9))
    assert (limited.profile, limited.statistics) == (free.profile, free.statistics)


def test_making_circuits_looks_at_the_clock():
    constraints = constraints_of(generate("bounded-degree", players=30, degree=12, payoffs="influence"))
    with pytest.raises(TimeoutError):
        encode(constraints, "log", check=Clock(-1).check)


def test_there_is_no_fork_where_the_harness_enforces_the_limit():
    assert forking.stoppable(os.getpid, Clock(60, enforced=True)) == os.getpid()


@posix
def test_a_fork_hands_back_errors_and_reports_a_crash():
    with pytest.raises(ZeroDivisionError):
        forking.stoppable(lambda: 1 // 0, Clock(60))
    with pytest.raises(RuntimeError, match="killed by signal 9"):
        forking.stoppable(lambda: os.kill(os.getpid(), signal.SIGKILL), Clock(60))


def test_without_forks_cadical_stops_between_slices_of_conflicts(monkeypatch):
    for module in (forking, pysat_backends):
        monkeypatch.setattr(module, "CAN_FORK", False)
    assert solve(parity(300), "sat:backend=cadical195", time_limit=0.15).status == "timeout"
    assert solve(parity(20), "sat:backend=cadical195", time_limit=60).status == solve(parity(20), "sat").status


@posix
@pytest.mark.parametrize(
    "spec", ["cpsat", "sat", "sat:backend=kissat404", pytest.param("toulbar2", marks=needs("pytoulbar2"))]
)
def test_ctrl_c_is_neither_a_time_out_nor_a_verdict(spec, request):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, previous))
    solver = make_solver(spec)
    solver.warm_up()
    # The signal comes from another process, since toulbar2 holds the GIL.
    script = f"import os, time; input(); time.sleep(0.2); os.kill({os.getpid()}, {signal.SIGINT:d})"
    with subprocess.Popen([sys.executable, "-Sc", script], stdin=subprocess.PIPE, bufsize=0) as sender:

        def send_during_search(clock):
            if clock.current_phase == "search":
                sender.stdin.write(b"\n")

        try:
            with pytest.raises(KeyboardInterrupt):
                timed_solve(solver, parity(300), Request(time_limit=60), send_during_search)
        finally:
            sender.kill()
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    assert solve(pennies(), solver).status == "none"


@pytest.mark.parametrize(
    ("spec", "task"),
    [
        ("sat", "closest"),
        ("cpsat", "count"),
        pytest.param("ganak", "count", marks=needs("pyganak")),
        pytest.param("toulbar2", "closest", marks=needs("pytoulbar2")),
    ],
)
def test_nothing_leaks_to_standard_output(spec, task, capfd):
    for game in (pennies(), parity(9), best_shot(cycle(12))):
        solve(game, spec, task)
    os.write(1, b"still open")
    assert capfd.readouterr().out == "still open"
