import os
import subprocess
import sys

import fresh_forks
import pytest

from pnebench.solvers.registry import SOLVERS

SPECS = [
    *(name for name in SOLVERS.built_in if name != "counter"),
    *(f"{n}:search=static" for n in ("sat", "cpsat", "toulbar2")),
]
pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")


def compared(*arguments):
    command = [sys.executable, fresh_forks.__file__, *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})


def test_every_solver_agrees_with_the_oracle_on_every_task_in_a_fresh_fork():
    run = compared("0", os.environ.get("PNEBENCH_FORKED_GAMES", "4"), *SPECS)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "jt: " in run.stdout
