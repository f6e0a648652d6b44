import sys
from itertools import islice
from types import SimpleNamespace

import numpy as np
import pytest
from oracles import make_game

from pnebench.generators import generate
from pnebench.solvers import Answer, Status, Task, Unsupported, solve
from pnebench.solvers.auto import attempts
from pnebench.solvers.auto.turns import RIVALS, turns
from pnebench.solvers.steps import optimum

JT_KEYS = {"primal_width", "dense_log10", "table_rows", "peak_rows", "rows_joined"}
# The equilibria (0, 0), (1, 1) and (2, 2) have the welfares 2, 4 and 6.
MEETING = make_game([3, 3], [[1], [0]], [[1, 0, 0, 0, 2, 0, 0, 0, 3]] * 2)


@pytest.fixture
def stand_ins(monkeypatch):
    """Replace solvers by outcomes, or by functions of the clock."""

    def install(**acts):
        def act(outcome, clock):
            if isinstance(outcome, Exception):
                raise outcome
            return outcome(clock) if callable(outcome) else outcome

        def ready(spec, *_):
            return spec in acts and SimpleNamespace(tasks=set(Task), solve=lambda _, __, clock: act(acts[spec], clock))

        monkeypatch.setattr(attempts, "ready", ready)

    return install


def until_the_limit(clock):
    while True:
        clock.check()


def test_a_narrow_game_goes_to_jt_and_a_wide_one_to_sat_with_the_same_statistics():
    narrow = solve(generate("tree", players=200, payoffs="planted"))
    wide = solve(generate("bounded-degree", players=400, degree=3, payoffs="planted"))
    assert (narrow.status, narrow.statistics["answered_by"]) == ("equilibrium", "jt")
    assert (wide.status, wide.statistics["answered_by"][:3]) == ("equilibrium", "sat")
    assert narrow.statistics.keys() & wide.statistics.keys() >= JT_KEYS
    assert (wide.statistics["table_rows"], wide.statistics["primal_width"] > 30) == (0, True)


def test_samples_are_those_of_jt():
    game = generate("grid", players=36, width=6, payoffs="best-shot")
    assert solve(game, task="sample", limit=5, seed=3).profiles == solve(game, "jt", "sample", limit=5, seed=3).profiles


def test_it_counts_without_the_extras(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyganak", None)
    monkeypatch.setattr(attempts, "ready", attempts.ready.__wrapped__)
    assert solve(generate("grid", players=36, width=6, payoffs="best-shot"), task="count").count == 4468


@pytest.mark.parametrize("task", [task for task in Task if RIVALS[task]])
@pytest.mark.parametrize("forecast", [0.001, 0.3, 10, 1e4])
def test_rivals_delay_jt_by_about_its_forecast_and_everyone_gets_ever_longer_turns(task, forecast):
    planned = list(islice(turns(task, forecast, 0.001, set()), 60))
    before = planned[: [spec for spec, _ in planned].index("jt")]
    assert sum(seconds for _, seconds in before) <= 1.7 * forecast
    assert len({spec for spec, seconds in planned if seconds > 1e5}) == 1 + len(RIVALS[task])


def test_a_solver_that_fails_hands_over_to_the_next(stand_ins):
    stand_ins(jt=MemoryError(), sat=Unsupported(), ganak=Answer(Status.EQUILIBRIUM, count=3))
    answer = solve(MEETING, task="count")
    assert (answer.count, answer.statistics["answered_by"]) == (3, "ganak")


def test_a_solver_that_runs_out_of_its_turn_hands_over(stand_ins):
    stand_ins(jt=until_the_limit, sat=Answer(Status.EQUILIBRIUM, count=3))
    assert solve(MEETING, task="count").statistics["answered_by"] == "sat"


def test_if_nothing_finishes_the_message_says_what_was_tried_and_the_width(stand_ins):
    stand_ins(jt=MemoryError("too wide; try sat"), sat=TimeoutError())
    answer = solve(MEETING, task="count", time_limit=100)
    assert answer.status == "timeout"
    assert all(part in answer.message for part in ("100 s", "jt for", "too wide", "sat for", "primal width is about 1"))
    stand_ins(jt=MemoryError(), sat=MemoryError())
    assert solve(MEETING, task="count").status == "memout"


def test_the_best_profile_and_the_tightest_bound_may_come_from_two_solvers(stand_ins):
    stand_ins(jt=MemoryError(), cpsat=optimum((1, 1), 4, 9), sat=optimum((0, 0), 2, 7))
    answer = solve(MEETING, task="best", time_limit=100)
    assert (answer.status, answer.profile, answer.welfare, answer.bound) == ("unknown", (1, 1), 4, 7)
    stand_ins(jt=MemoryError(), cpsat=optimum((2, 2), 6, 9), sat=optimum((0, 0), 2, 6))
    assert solve(MEETING, task="best").status == "equilibrium"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux counts a rival's memory")
def test_a_rival_keeps_the_memory_limit_in_the_callers_process(stand_ins):
    def greedy(clock):
        return Answer(Status.EQUILIBRIUM, count=3 + 0 * len(np.empty(2 * 10**9, np.uint8)))

    stand_ins(jt=MemoryError(), sat=greedy)
    assert solve(MEETING, task="count", memory_limit="200MB").status == "memout"
    assert solve(MEETING, task="count", memory_limit="4GB").count == 3
