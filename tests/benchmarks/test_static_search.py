"""`sat:search=static` from end to end, beside the default search and beside bare PySAT on the exported formula."""

from functools import cache

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

from pnebench.generators import generate
from pnebench.solvers import Request
from pnebench.solvers.checking import fault_in
from pnebench.solvers.export import write_cnf
from pnebench.solvers.in_process import timed_solve, warm_up
from pnebench.solvers.registry import make_solver

WORKLOADS = {
    "6x200 grid": ("grid", {"players": 1200, "width": 6}),
    "9x50 grid": ("grid", {"players": 450, "width": 9}),
    "log-treewidth": ("log-treewidth", {"players": 4096}),
}
GRIDS = ["6x200 grid", "9x50 grid"]
# With these off, CaDiCaL branches by variable number.
OFF = ("score", "bump", "restart", "stabilize", "rephase", "lucky", "inprocessing", "chrono", "reduce")


@cache
def planted(workload, seed):
    family, options = WORKLOADS[workload]
    return generate(family, payoffs="planted", strategies=3, seed=seed, **options)


def end_to_end(benchmark, spec, game, rounds):
    warm_up(solver := make_solver(spec))
    answer = benchmark.pedantic(timed_solve, (solver, game, Request()), rounds=rounds)
    benchmark.extra_info.update(conflicts=answer.statistics["conflicts"], cpu_seconds=answer.cpu_seconds["total"])
    assert answer.status == "equilibrium"
    assert fault_in(game, Request(), answer) is None


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("workload", GRIDS)
def test_the_static_search_on_a_grid(benchmark, workload, seed):
    benchmark.group = f"static search, {workload}, seed {seed}"
    end_to_end(benchmark, "sat:search=static", planted(workload, seed), rounds=5)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("workload", GRIDS)
def test_bare_pysat_on_the_exported_grid(benchmark, workload, seed, tmp_path):
    """Only loading and searching are timed: the formula is made and read beforehand."""
    write_cnf(planted(workload, seed), tmp_path / "game.cnf")
    clauses = CNF(from_file=str(tmp_path / "game.cnf")).clauses

    def search():
        with Solver(name="cadical195") as solver:
            solver.configure(dict.fromkeys(OFF, 0))
            solver.append_formula(clauses)
            return solver.solve()

    benchmark.group = f"static search, {workload}, seed {seed}"
    assert benchmark.pedantic(search, rounds=5)


@pytest.mark.parametrize("spec", ["sat:search=static", "sat:search=inward"])
def test_a_fixed_order_on_forking_wires(benchmark, spec):
    benchmark.group = "static search, log-treewidth"
    end_to_end(benchmark, spec, planted("log-treewidth", 1), rounds=1)


def test_the_default_search_on_forking_wires(benchmark):
    """If `status` is recorded as a time-out, the time is only a lower bound."""
    warm_up(solver := make_solver("sat"))
    game, request = planted("log-treewidth", 1), Request(time_limit=30)
    benchmark.group = "static search, log-treewidth"
    answer = benchmark.pedantic(timed_solve, (solver, game, request), rounds=1)
    benchmark.extra_info.update(status=str(answer.status), cpu_seconds=answer.cpu_seconds["total"])
    assert answer.status in ("equilibrium", "timeout")
    assert fault_in(game, request, answer) is None
