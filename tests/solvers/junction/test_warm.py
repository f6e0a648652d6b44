"""Nothing is compiled or loaded on the clock."""

import subprocess
import sys

CHECK = """
import sys
from numba.core.dispatcher import Dispatcher
from pnebench.generators import generate
from pnebench.solvers import Task, solve
from pnebench.solvers.registry import make_solver
from pnebench.solvers.in_process import prepare, warm_up
from pnebench.widths import Graph

def loaded():
    modules = [module for name, module in sys.modules.items() if name.startswith("pnebench")]
    return {(k, s) for m in modules for k in vars(m).values() if isinstance(k, Dispatcher) for s in k.signatures}

small = generate("tree", players=30)
large = generate("bounded-degree", players=64, degree=3, payoffs="best-shot")
wide = generate("grid", players=100, width=10, strategies=3, payoffs="parity")
hubs = generate("graph", graph=Graph.from_edges(30, [(u, v) for u in range(3) for v in range(30)]), payoffs="majority")
for spec, games in [
    ("jt", [small, large, hubs]),
    ("jt:threads=2", [wide]),
    *((f"jt:tree={route},seconds=0.05", [small]) for route in ("join", "lift", "hypertree", "approx", "heuristic")),
]:
    warm_up(make_solver(spec))
    for game in games:
        for task in Task:
            prepare(make_solver(spec), task, not game.is_tabular)
            before = loaded()
            assert solve(game, spec, task, limit=2).status in ("equilibrium", "none")
            assert loaded() == before, (spec, task, loaded() - before)
"""


def test_the_warm_up_covers_every_task_and_route():
    run = subprocess.run([sys.executable, "-P", "-c", CHECK], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
