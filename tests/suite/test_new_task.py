"""A task is one record: isolation, the store, the verdicts and the command line need no change for it."""

from pathlib import Path

import pytest
from harness import write_suite

from pnebench.generators import generate
from pnebench.solvers import Clock, Request, Status, Unsupported
from pnebench.solvers.registry import make_solver
from pnebench.solvers.tasks import TASKS
from pnebench.suite import load_results, run_suite

TOY = """
from pnebench.solvers import Answer, Status, solve
from pnebench.solvers.tasks import TASKS, TaskRecord
from pnebench.solvers.tasks.record import Quantity

FIRST = Quantity(
    "first",
    value=lambda request, answer: "".join(map(str, answer.profile)),
    claim=lambda stored: f"that {stored['first']} comes first",
    refuted=lambda stored, others: any(o.get("first", "~") < stored["first"] for o in others) and "late",
)
TASKS["first"] = TaskRecord("first", "The first equilibrium.", ("profile",), (FIRST,), lambda *_: [])


class Toy:
    tasks = frozenset({"first"})

    def __init__(self, place: int = 0):
        self.place = place

    def solve(self, game, request, clock):
        return Answer(Status.EQUILIBRIUM, (*solve(game, "brute", "enumerate").profiles, None)[self.place])
"""


@pytest.fixture
def toy():
    Path("toy.py").write_text(TOY)
    yield
    TASKS.pop("first", None)


def test_a_toy_task_is_isolated_checked_stored_and_judged(toy, tmp_path):
    specs = ["toy:Toy", "toy:Toy:place=1", "toy:Toy:place=-1", "brute"]
    sweep = 'family = "grid"\npayoffs = "best-shot"\nplayers = 4\nwidth = 2'
    run_suite(write_suite(tmp_path, specs, sweep, task="first"), "out", report=False)
    rows = load_results("out").set_index("solver").loc[specs]
    assert list(rows["status"]) == ["equilibrium", "wrong", "wrong", Status.UNSUPPORTED]
    first, second = rows["first"].iloc[:2]
    assert first < second
    assert rows["message"].iloc[1] == "late"
    assert rows["message"].iloc[2] == "the answer has no profile"


@pytest.mark.parametrize("spec", ["jt", "brute"])
def test_a_solver_takes_no_unknown_task_for_another(spec):
    with pytest.raises(Unsupported, match="no method for first"):
        make_solver(spec).solve(generate("tree", players=3), Request(task="first"), Clock())
