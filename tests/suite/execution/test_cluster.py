import json
import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest
from harness import PATIENCE, install_solvers, is_alive, noted_pids, started, started_pnebench, wait_until, write_suite

from pnebench.games import InputError, write_game
from pnebench.generators import generate
from pnebench.suite import load_results, run_suite

pytest.importorskip("distributed", reason="needs the cluster extra")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a supervisor adopt daemons")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    """The address and the two workers of a cluster that runs in a folder of its own."""
    home = tmp_path / "cluster"
    home.mkdir()
    quiet = {"cwd": home, "stderr": subprocess.DEVNULL, "env": {**os.environ, "TMPDIR": str(home)}}
    with ExitStack() as stack:
        stack.enter_context(started("dask", "scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", "at", **quiet))
        wait_until(lambda: (home / "at").exists() and (home / "at").read_text().strip().endswith("}"))
        address = json.loads((home / "at").read_text())["address"]
        command = ["dask", "worker", address, *LOOPBACK, "--nthreads", 1, "--no-nanny"]
        yield address, [stack.enter_context(started(*command, **quiet)) for _ in range(2)]


def test_a_cluster_gives_the_verdicts_of_a_local_run_though_a_worker_is_killed(tmp_path, cluster):
    address, workers = cluster
    install_solvers(tmp_path)
    write_game(generate("tree", players=5, payoffs="best-shot"), "game.json")
    sweeps = 'family = "grid"\nplayers = 6\nwidth = 2\nstrategies = 2\nseeds = 8\n[[sweep]]\nfiles = "game.json"'
    write_suite(tmp_path, [f"solvers:Scripted:folder={tmp_path}", "brute"], sweeps, task="count", time_limit=PATIENCE)
    Path("script").write_text("3 hang_with_children once\n5 segfault\n")

    with started_pnebench(tmp_path, "run", "suite.toml", "--scheduler", address, "--out", "far", "--no-report") as run:
        hung = noted_pids(tmp_path)
        above = {parent.pid for parent in psutil.Process(hung[0]).parents()}
        (victim,) = [worker for worker in workers if worker.pid in above]
        victim.kill()
        assert run.wait(PATIENCE) == 0, run.stderr.read()
    wait_until(lambda: not any(map(is_alive, hung)), seconds=20)
    (survivor,) = set(workers) - {victim}
    wait_until(lambda: not psutil.Process(survivor.pid).children(), seconds=20)

    columns = ["instance", "solver", "status", "count", "confirmed", "instance_hash"]
    far, near = load_results("far"), run_suite("suite.toml", "near", report=False)
    assert sorted(far[columns].fillna("").values.tolist()) == sorted(near[columns].fillna("").values.tolist())
    assert len(far) == 18
    assert set(far["status"]) == {"equilibrium", "none", "error"}
    assert address not in str(far.attrs)


def test_an_address_that_is_no_address_is_bad_input(tmp_path):
    write_suite(tmp_path, ["brute"])
    with pytest.raises(InputError, match="no Dask scheduler answers at"):
        run_suite("suite.toml", scheduler="nonsense://127.0.0.1")
