"""Solver specs, and what `solve` does about a solver that lies or fails."""

import re
from dataclasses import dataclass

import pytest
from oracles import make_game

from pnebench.games import InputError
from pnebench.solvers import Answer, Status, Task, count_to_text, solve
from pnebench.solvers.registry import make_solver, split_spec

MEETING = make_game([2, 2], [[1], [0]], [[1, 0, 0, 1]] * 2)
YES, NO = Status.EQUILIBRIUM, Status.NONE


@dataclass
class Says:
    outcome: object
    tasks = frozenset(Task) - {Task.SAMPLE}

    def solve(self, game, request, clock):
        with clock.phase("search"):
            if isinstance(self.outcome, Exception):
                raise self.outcome
        return self.outcome


@pytest.mark.parametrize(
    ("task", "answer", "fault"),
    [
        ("exists", Answer(YES), "has no profile"),
        ("exists", Answer(YES, profile=(0, 1)), "player 0 gains"),
        ("exists", Answer(YES, profile=(0, 2)), "malformed"),
        ("exists", Answer(NO, profile=(1, 1)), "denies an equilibrium"),
        ("closest", Answer(NO, profile=(0, 1), unsatisfied=1), "2 players unsatisfied, not 1"),
        ("count", Answer(YES, count=0), "contradicts"),
        ("enumerate", Answer(YES, profiles=[(0, 0), (0, 0)]), "listed twice"),
        ("enumerate", Answer(YES, profiles=[(0, 0), (1, 0)]), "not an equilibrium"),
        ("marginals", Answer(YES, marginals=[[1, 1], [1, 2]]), "do not add up"),
        ("marginals", Answer(YES, marginals=[[3, -1], [1, 1]]), "negative"),
        ("marginals", Answer(YES, marginals=[[1.5, 0.5], [1, 1]]), "malformed"),
        ("marginals", Answer(YES, (0, 0), marginals=[[0, 2], [1, 1]]), "a marginal is 0"),
        ("count", Answer(YES, count=2.0), "malformed"),
        ("enumerate", Answer(YES, count=1, profiles=[(0, 0), (1, 1)]), "shows 2 equilibria"),
    ],
)
def test_a_false_answer_is_wrong(task, answer, fault):
    checked = solve(MEETING, Says(answer), task)
    assert checked.status == "wrong"
    assert fault in checked.message


@pytest.mark.parametrize(("error", "status"), [(TimeoutError(), "timeout"), (MemoryError(), "memout")])
def test_running_out_is_a_status_with_its_times(error, status):
    answer = solve(MEETING, Says(error))
    assert answer.status == status
    assert set(answer.seconds) == {"search", "total"}


def test_a_task_that_the_solver_lacks_is_unsupported():
    assert solve(MEETING, Says(None), "sample").status == "unsupported"


@pytest.mark.parametrize(
    "options",
    [
        {"task": "cuont"},
        {"limit": 0},
        {"limit": 1.5},
        {"task": "sample", "limit": 10**30},
        {"memory_limit": "lots"},
        {"seed": -1},
        {"time_limit": float("nan")},
    ],
)
def test_senseless_requests_are_refused(options):
    with pytest.raises(InputError):
        solve(MEETING, **options)


@pytest.mark.parametrize("spec", ["jt", "brute", "sat", "cpsat"])
def test_limits_that_no_run_reaches_are_harmless(spec):
    answer = solve(MEETING, spec, "enumerate", limit=10**30, time_limit=10**30, memory_limit=10**30)
    assert sorted(answer.profiles) == [(0, 0), (1, 1)]


def test_specs_split_into_a_name_and_options():
    assert split_spec("sat:command=run -a 1,2, encoding=log") == ("sat", {"command": "run -a 1,2", "encoding": "log"})
    assert split_spec("my.module:Thing:depth=2") == ("my.module:Thing", {"depth": "2"})
    assert make_solver("jt:threads=2").threads == 2


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("cpsta", "did you mean 'cpsat'?"),
        ("jt:tre=lift", "did you mean 'tree'?"),
        ("jt:tree=lifted", "did you mean 'lift'?"),
        ("jt:threads=two", "must be an integer"),
        ("jt:threads=0", "from 1 to"),
        ("jt:threads", "option=value"),
        ("jt:threads=1,threads=2", "twice"),
        ("no_such_module:Thing", "cannot be loaded"),
    ],
)
def test_a_bad_spec_names_its_fault(spec, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        make_solver(spec)


def test_counts_of_any_length_become_text():
    assert count_to_text(10**5000 + 7) == "1" + "0" * 4999 + "7"
