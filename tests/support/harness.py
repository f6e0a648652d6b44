"""Helpers for tests of the command line and of real processes."""

import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path

import psutil

# Generous, because these tests must pass on a loaded machine and with nothing compiled yet.
PATIENCE = 240


def wait_until(condition, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def is_alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def noted_pids(folder):
    """The processes that an unruly solver has started, once it has."""
    wait_until((folder / "pids").exists)
    return [int(pid) for pid in (folder / "pids").read_text().split()]


def install_solvers(folder):
    """Make `solvers:Honest` and the rest a user's own, in a module that has the name of one of our folders."""
    shutil.copy(Path(__file__).with_name("unruly.py"), folder / "solvers.py")


def write_suite(folder, solvers, sweep='family = "tree"\npayoffs = "planted"\nplayers = 4', **keys):
    top = {"solvers": solvers, "time_limit": 60, "memory_limit": "2GB", **keys}
    lines = [f"{key} = {str(value).lower() if isinstance(value, bool) else repr(value)}" for key, value in top.items()]
    (folder / "suite.toml").write_text("\n".join([*lines, "[[sweep]]", sweep, ""]))
    return folder / "suite.toml"


def stored_rows(folder):
    with closing(sqlite3.connect(folder / "results.sqlite", timeout=60)) as connection:
        return connection.execute("SELECT * FROM runs ORDER BY id").fetchall()


@contextmanager
def started(*command, **options):
    """A process that does not outlive the block."""
    with subprocess.Popen([sys.executable, "-P", "-m", *map(str, command)], text=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def started_pnebench(folder, *arguments):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return started("pnebench.suite.cli", *arguments, cwd=folder, start_new_session=True, **pipes)
