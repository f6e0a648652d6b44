"""A rival that is cut short must say so, and must leave the process as it found it."""

import importlib.util
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import rival_games
from rival_games import indifferent, needs, parity, pennies

from pnebench.solvers import solve

# Interrupts each search from outside, since some of them hold the GIL. Afterwards Ctrl-C must still reach Python.
INTERRUPTED = """
import os, signal, subprocess, sys
from rival_games import parity, pennies
from pnebench.solvers import Request, solve
from pnebench.solvers.registry import make_solver
from pnebench.solvers.running import timed_solve

def ring(clock):
    if clock.current_phase == "search":
        subprocess.Popen([sys.executable, "-Sc", f"import os, time; time.sleep(0.2); os.kill({os.getpid()}, 2)"])

signal.signal(signal.SIGINT, signal.default_int_handler)
hard = parity(300)
for spec in sys.argv[1:]:
    solve(pennies(), spec)
    try:
        print(spec, timed_solve(make_solver(spec), hard, Request(time_limit=60), ring).status)
    except KeyboardInterrupt:
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            print(spec, "interrupted", solve(pennies(), spec).status)
"""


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
def test_ctrl_c_is_neither_a_time_out_nor_a_verdict():
    specs = ["cpsat", "sat"] + ["toulbar2"] * bool(importlib.util.find_spec("pytoulbar2"))
    paths = [str(Path(rival_games.__file__).parent), *filter(None, [os.environ.get("PYTHONPATH")])]
    run = subprocess.run(
        [sys.executable, "-P", "-c", INTERRUPTED, *specs],
        env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert run.stdout.splitlines() == [f"{spec} interrupted none" for spec in specs], run.stderr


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
    for game in (pennies(), parity(9), rival_games.best_shot(rival_games.cycle(12))):
        solve(game, spec, task)
    os.write(1, b"still open")
    assert capfd.readouterr().out == "still open"
