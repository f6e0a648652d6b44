"""Families × widths × solvers, each answer checked. `pnebench report` reads the JSON that this writes.

PNEBENCH_BENCHMARK_SOLVERS, specs separated by spaces, replaces the solvers.
"""

import os
from dataclasses import dataclass
from functools import cache
from importlib import metadata

import pytest

from pnebench.games import content_hash
from pnebench.generators import generate_instance
from pnebench.reports.benchmark_json import FORMAT_VERSION
from pnebench.solvers import Request, Status, Task, Unsupported, count_to_text, solve
from pnebench.solvers.checking import fault_in
from pnebench.solvers.in_process import timed_solve, warm_up
from pnebench.solvers.registry import make_solver, split_spec

SOLVERS = os.environ.get("PNEBENCH_BENCHMARK_SOLVERS", "").split() or ["jt", "cpsat", "sat"]
ROUNDS = 3
# These runs share pytest's process, where a SAT solver cannot be stopped: every case is sized to end far sooner.
TIME_LIMIT = 10.0


@dataclass(frozen=True)
class Case:
    family: str
    payoffs: str
    players: int
    strategies: int
    width: int | None = None
    task: Task = Task.EXISTS

    def __str__(self):
        width = f"-w{self.width}" if self.width else ""
        return f"{self.family}-{self.payoffs}-n{self.players}-s{self.strategies}{width}-{self.task}"


CASES = [
    *(Case("grid", "planted", 240, 3, width) for width in (2, 4, 6, 8)),
    *(Case("grid", "parity", 60, 3, width) for width in (2, 3, 4, 5, 6)),
    *(Case("grid", "best-shot", 24, 2, width, Task.COUNT) for width in (2, 3, 4)),
    *(Case("bounded-treewidth", "planted", 200, 2, width) for width in (2, 4, 6, 8)),
    *(Case("bounded-hypertree-width", "planted", 100, 2, width) for width in (1, 2, 3)),
    *(Case("tree", "planted", players, 3) for players in (300, 1000, 3000)),
    *(Case("acyclic", "planted", players, 2) for players in (100, 300, 1000)),
    *(Case("log-treewidth", "planted", players, 2) for players in (64, 256, 1024)),
    *(Case("bounded-degree", "random", players, 3) for players in (20, 40, 60)),
]


@cache
def prepared(case):
    """The case's instance, and the reference's answer to it."""
    sizes = {"players": case.players, "strategies": case.strategies, "width": case.width}
    instance = generate_instance(case.family, payoffs=case.payoffs, **sizes)
    return instance, solve(instance.game, "jt", case.task)


@cache
def warm_solver(spec):
    solver = make_solver(spec)
    warm_up(solver)
    return solver


@pytest.mark.parametrize("spec", SOLVERS)
@pytest.mark.parametrize("case", CASES, ids=str)
def test_solver_agrees_with_the_reference(benchmark, case, spec):
    instance, reference = prepared(case)
    try:
        solver = warm_solver(spec)
    except Unsupported as reason:
        pytest.skip(str(reason))
    given = instance.decomposition if split_spec(spec)[1].get("tree") == "given" else None
    request = Request(task=case.task, time_limit=TIME_LIMIT, decomposition=given)
    # A skip in the middle of a benchmark would break pytest-benchmark's tables, so one untimed run goes first.
    if (trial := timed_solve(solver, instance.game, request)).status == Status.UNSUPPORTED:
        pytest.skip(trial.message)

    answers = []
    benchmark.group = str(case)
    benchmark.pedantic(lambda: answers.append(timed_solve(solver, instance.game, request)), rounds=ROUNDS)

    typical = sorted(answers, key=lambda answer: answer.seconds["total"])[len(answers) // 2]
    # pytest-benchmark saves a benchmark whose test fails, so the row says "wrong" until the checks have passed.
    row = row_of(case, spec, instance, typical) | {"status": "wrong"}
    versions = {name: metadata.version(name) for name in ("pnebench", *getattr(solver, "packages", ()))}
    benchmark.extra_info.update(version=FORMAT_VERSION, run=row, versions=versions)
    for answer in answers:
        check(instance, request, answer, reference)
    row["status"] = str(typical.status)


def check(instance, request, answer, reference):
    assert fault_in(instance.game, request, answer) is None
    assert reference.status in (Status.EQUILIBRIUM, Status.NONE)
    assert instance.known().exists in (None, reference.status == Status.EQUILIBRIUM)
    # A heuristic may give up and a slow solver may run out, but neither may contradict the reference.
    if answer.status not in (Status.UNKNOWN, Status.TIMEOUT, Status.MEMOUT):
        assert answer.status == reference.status
        assert request.task != Task.COUNT or answer.count == reference.count


def row_of(case, spec, instance, answer):
    sizes = ("variables", "clauses", "table_rows", "peak_rows", "rows_joined", "dense_log10")
    return {
        "instance": str(case),
        "instance_hash": content_hash(instance.game),
        "family": case.family,
        "payoffs": case.payoffs,
        "players": instance.game.players,
        "strategies": case.strategies,
        "width": instance.width,
        "seed": 0,
        "solver": spec,
        "task": str(case.task),
        "time_limit": TIME_LIMIT,
        "count": None if answer.count is None else count_to_text(answer.count),
        **{name: answer.statistics.get(name) for name in sizes},
        **{f"seconds_{phase}": seconds for phase, seconds in answer.seconds.items() if phase != "total"},
    }
