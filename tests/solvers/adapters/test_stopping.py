"""A rival that is cut short must say so, and must leave the process as it found it."""

import os
import signal
import subprocess
import sys

import pytest
from rival_games import best_shot, cycle, indifferent, needs, parity, pennies

from pnebench.solvers import Request, solve
from pnebench.solvers.in_process import timed_solve
from pnebench.solvers.registry import make_solver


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


def test_an_unproved_closest_profile_is_not_called_none():
    assert solve(parity(300), "cpsat:tuned=false", "closest", time_limit=0.3).status in ("unknown", "timeout")


@pytest.mark.skipif(not hasattr(signal, "pthread_sigmask"), reason="needs POSIX signals")
@pytest.mark.parametrize("spec", ["cpsat", "sat", pytest.param("toulbar2", marks=needs("pytoulbar2"))])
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
