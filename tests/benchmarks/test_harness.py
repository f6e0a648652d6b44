"""What the harness costs."""

import statistics
import subprocess
import sys
import time
from itertools import pairwise

import pytest
from harness import write_suite

from pnebench.games import write_game
from pnebench.generators import generate
from pnebench.suite.execution.whole_suite import Options, execute
from pnebench.suite.plans.suite_file import read_suite

pytestmark = pytest.mark.benchmark(group="harness")


def test_the_cost_of_a_run_and_how_much_of_it_is_recorded(benchmark, tmp_path):
    """The solver does nothing, so the time from one stored row to the next is all the harness's."""
    sweep = 'family = "grid"\npayoffs = "planted"\nplayers = 240\nwidth = 4\nstrategies = 3'
    suite = read_suite(write_suite(tmp_path, ["unruly:Idle"], sweep, repetitions=50))
    stored = []

    def watch(step):
        if step.result:
            stored.append(time.perf_counter())

    frame = benchmark.pedantic(execute, (suite, tmp_path / "out", Options(report=False), watch))
    overhead = statistics.mean(later - earlier for earlier, later in pairwise(stored))
    benchmark.extra_info.update(overhead_seconds=overhead, recorded_seconds=frame["seconds"].median())
    assert frame["status"].tolist() == ["unknown"] * 50


@pytest.mark.parametrize(("command", "printed"), [("--help", b"Usage"), ("solve game.json", b"A pure equilibrium")])
def test_the_start_of_the_command_line(benchmark, tmp_path, command, printed):
    write_game(generate("grid", players=12, width=3, payoffs="planted"), tmp_path / "game.json")
    arguments = [sys.executable, "-m", "pnebench.suite.cli", *command.split()]
    options = {"cwd": tmp_path, "check": True, "capture_output": True}
    done = benchmark.pedantic(subprocess.run, (arguments,), options, rounds=3, warmup_rounds=1)
    assert done.stdout.startswith(printed)
