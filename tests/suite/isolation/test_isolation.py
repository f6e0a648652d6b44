import os
import sys
from dataclasses import replace

import numpy as np
import psutil
import pytest
from harness import install_solvers, is_alive, noted_pids, started_pnebench, wait_until
from oracles import equilibria, make_game

from pnebench.games import InputError, write_game
from pnebench.solvers import Answer, Request, Status, solve
from pnebench.suite import solve_isolated
from pnebench.suite.execution.single_game import checked_outcome
from pnebench.suite.isolation import processes, server
from pnebench.suite.isolation.pool import Pool

COORDINATION = make_game([2, 2], [[1], [0]], [[2, 0, 0, 1], [2, 0, 0, 1]])
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a supervisor adopt daemons")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the unruly solvers use POSIX signals")


@pytest.fixture(scope="module")
def pool():
    with Pool() as warm:
        yield warm


@pytest.fixture
def act(pool, tmp_path):
    def run(name, time_limit=60, memory_limit=2 * 10**9):
        game = replace(COORDINATION, title=name and f"{name} {tmp_path}")
        return checked_outcome(pool, "unruly:ByTitle", game, Request(time_limit=time_limit, memory_limit=memory_limit))

    return run


def test_an_answer_comes_back_in_plain_types_with_its_times_and_memory(act):
    outcome = act("")
    assert outcome.answer.profile == equilibria(COORDINATION)[0]
    assert type(outcome.answer.profile[0]) is type(outcome.answer.statistics["found"]) is int
    assert 0 < outcome.answer.seconds["search"] <= outcome.answer.seconds["total"]
    assert 10**7 < outcome.peak_memory < 10**9


def test_a_hang_is_a_timeout_that_shows_where_its_time_went(act):
    answer = act("hang", time_limit=0.5).answer
    assert answer.status == "timeout"
    assert set(answer.seconds) == set(answer.cpu_seconds) == {"encode", "search", "total"}
    assert 0 < answer.seconds["search"] < answer.seconds["total"]
    assert answer.statistics == {"clauses": 12}


def test_a_solver_that_ignores_signals_is_killed(act):
    answer = act("ignore_signals", time_limit=0.3).answer
    assert answer.status == "timeout"
    assert answer.cpu_seconds["total"] > 0


def test_eating_memory_is_a_memout_with_the_width_and_advice(act):
    outcome = act("eat_memory", memory_limit=300 * 10**6)
    assert outcome.answer.status == "memout"
    assert outcome.answer.message == "over the memory limit of 300 MB at primal width 41; try the solver sat"
    assert 300 * 10**6 < outcome.peak_memory < 10**9


def test_the_memory_of_children_counts(act):
    assert act("feed_a_child", memory_limit=300 * 10**6).answer.status == "memout"


@pytest.mark.parametrize(
    ("name", "cause", "output"),
    [
        ("segfault", "SIGSEGV", "last words"),
        ("abort", "SIGABRT", "Aborted"),
        ("exit", "exited with code 0 and no answer", ""),
        ("raise", "ZeroDivisionError: division by zero", "Traceback"),
        ("nonsense", "TypeError", ""),
        ("kill_its_parent", "SIGKILL", ""),
    ],
)
def test_a_crash_is_an_error_with_its_cause_and_the_next_run_is_unharmed(act, name, cause, output):
    outcome = act(name)
    assert outcome.answer.status == "error"
    assert cause in outcome.answer.message
    assert output in outcome.output
    after = act("")
    assert (after.answer.status, after.output) == ("equilibrium", "")


@linux_only
@pytest.mark.parametrize(("name", "status"), [("hang_with_children", "timeout"), ("leave_children", "unknown")])
def test_children_and_daemons_end_with_the_run(act, tmp_path, name, status):
    assert act(name, time_limit=1 if status == "timeout" else 60).answer.status == status
    assert not any(map(is_alive, noted_pids(tmp_path)))


def test_a_profile_that_is_no_equilibrium_is_wrong(act):
    answer = act("bad_profile").answer
    assert answer.status == "wrong"
    assert "gains by deviating" in answer.message


def test_a_solver_that_stops_at_the_limit_is_not_killed_first(act):
    answer = act("stop_at_the_limit", time_limit=0.2).answer
    assert (answer.status, answer.message) == ("unknown", "did my best")


def test_an_answer_after_the_limit_does_not_count(act):
    assert act("answer_late", time_limit=0.1).answer.status == "timeout"


def test_compiling_on_the_clock_is_pointed_out(act, caplog):
    assert act("compile_late").answer.statistics == {"compiled_on_the_clock": True}
    assert "compiled during a run" in caplog.text


def test_endless_output_is_cut_to_its_tail(act):
    outcome = act("chatter", time_limit=0.1)
    assert outcome.answer.status == "timeout"
    assert "blah blah" in outcome.output
    assert len(outcome.output) <= 2000


def test_without_fork_each_run_has_a_fresh_process_that_warms_up_off_the_clock(monkeypatch):
    monkeypatch.setattr(server, "CAN_FORK", False)
    with Pool() as pool:
        answers = [checked_outcome(pool, "unruly:SlowToWarm", COORDINATION, Request(time_limit=0.45)) for _ in "12"]
    assert [outcome.answer.status for outcome in answers] == ["equilibrium"] * 2


def test_without_fork_the_limits_hold_too(monkeypatch):
    monkeypatch.setattr(server, "CAN_FORK", False)
    answer = solve_isolated(replace(COORDINATION, title="hang"), "unruly:ByTitle", time_limit=0.1)
    assert answer.status == "timeout"


def test_a_crash_while_warming_up_is_an_error_with_its_output():
    answer = solve_isolated(COORDINATION, "unruly:CrashesWarmingUp")
    assert answer.status == "error"
    assert "while warming up" in answer.message
    assert "about to crash" in answer.message


def test_both_ways_to_solve_take_and_return_the_same_things():
    class Mine:
        tasks = frozenset({"enumerate"})

        def solve(self, game, request, clock):
            clock.note(memory_limit=request.memory_limit)
            return Answer("equilibrium", profiles=np.array([[0, 0], [1, 1]]))

    options = {"task": "enumerate", "limit": 10**30, "memory_limit": "2GB"}
    for answer in (solve(COORDINATION, Mine(), **options), solve_isolated(COORDINATION, Mine(), **options)):
        assert repr(answer.profiles) == "[(0, 0), (1, 1)]"
        assert answer.status is Status.EQUILIBRIUM
        assert answer.statistics == {"memory_limit": 2 * 10**9}


def test_a_solver_prepares_once_for_each_task_and_never_sees_the_game_then():
    class Mine:
        tasks, prepared = frozenset({"exists", "count"}), ""

        def prepare(self, game, request):
            self.prepared += f"{request.task}{game.title} "

        def solve(self, game, request, clock):
            return Answer(Status.UNKNOWN, message=self.prepared)

    with Pool() as pool:
        spec, game = pool.adopt(Mine()), replace(COORDINATION, title="!")
        outcomes = [checked_outcome(pool, spec, game, Request(task=task)) for task in ("exists", "count", "exists")]
    assert [outcome.answer.message for outcome in outcomes] == ["exists ", "exists count ", "exists count "]


def test_a_bad_spec_is_bad_input():
    with pytest.raises(InputError, match="did you mean 'cpsat'"):
        solve_isolated(COORDINATION, "cp-sat")


@linux_only
def test_killing_the_harness_during_a_warm_up_leaves_no_process_and_no_file(tmp_path, monkeypatch):
    install_solvers(tmp_path)
    write_game(COORDINATION, "game.json")
    (tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
    with started_pnebench(tmp_path, "solve", "game.json", "--solver", "solvers:HangsWarmingUp") as harness:
        pids = noted_pids(tmp_path) + [child.pid for child in psutil.Process(harness.pid).children(recursive=True)]
        assert all(map(is_alive, pids))
        assert any((tmp_path / "scratch").iterdir())
    wait_until(lambda: not any(map(is_alive, pids)), seconds=20)
    assert not any((tmp_path / "scratch").iterdir())


@linux_only
def test_both_ways_of_finding_descendants_agree(act):
    act("")
    assert set(processes._listed_descendants(os.getpid())) == set(processes._scanned_descendants()) != set()
