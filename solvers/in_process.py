"""Run a solver in this process: warm it up, time it, and check what it says."""

import math
from collections.abc import Callable
from dataclasses import replace
from numbers import Integral, Real
from typing import cast

import numpy as np

from ..core.errors import InputError
from ..core.memory import parse_memory
from ..games import Game
from ..widths import HypertreeDecomposition, TreeDecomposition
from .checking import fault_in
from .clock import Clock
from .contract import Answer, Request, Solver, Status, Task, Unsupported, plain_answer
from .registry import make_solver
from .steps import practice_game
from .tasks import TASKS, record_of

# No run gets that far, and a larger number would overflow in a kernel or in the store.
_UNREACHABLE = 2**62
_MOST_SAMPLES = 2**31 - 1


def solve(
    game: Game,
    solver: str | Solver = "auto",
    task: str = "exists",
    *,
    limit: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    decomposition: TreeDecomposition | HypertreeDecomposition | None = None,
) -> Answer:
    """Solve `game` in this process, and put every profile of the answer through the verifier.

    The time limit is in seconds, and the memory limit in bytes or text such as "2GB". They hold only as far as the
    solver can stop itself. `pnebench.suite.solve_isolated` enforces them.
    """
    request = make_request(task, limit, seed, time_limit, memory_limit, decomposition)
    chosen = make_solver(solver) if isinstance(solver, str) else solver
    try:
        warm_up(chosen)
        prepare(chosen, request.task, not game.is_tabular)
    except Unsupported as reason:
        return Answer(Status.UNSUPPORTED, message=str(reason), seconds={"total": 0.0}, game=game)
    return checked_answer(game, request, timed_solve(chosen, game, request))


def checked_answer(game: Game, request: Request, answer: Answer) -> Answer:
    """The answer with its game, and with the status `wrong` if the check finds a fault."""
    try:
        answer = record_of(request.task).completed(plain_answer(answer))
    except (TypeError, ValueError) as error:
        return Answer(Status.WRONG, message=f"malformed answer: {error}", seconds=answer.seconds, game=game)
    if fault := fault_in(game, request, answer):
        answer = replace(answer, status=Status.WRONG, message=fault)
    return replace(answer, game=game)


def task_named(task: str) -> Task:
    """A member of `Task`, or the name of a record that was added to `TASKS`."""
    return cast(Task, record_of(task).name)


def make_request(
    task: str,
    limit: int | None,
    seed: int,
    time_limit: float | None,
    memory_limit: int | str | None,
    decomposition: TreeDecomposition | HypertreeDecomposition | None = None,
) -> Request:
    """Refuses limits and seeds that make no sense."""
    chosen, memory = task_named(task), parse_memory(memory_limit) if isinstance(memory_limit, str) else memory_limit
    if limit is not None and not (
        isinstance(limit, Real) and limit >= 1 and (limit == math.inf or limit == int(limit))
    ):
        raise InputError(f"the limit must be a whole number, at least 1, not {limit!r}")
    if chosen == Task.SAMPLE and (limit or 0) > _MOST_SAMPLES:
        raise InputError(f"the limit is the number of samples, and can be {_MOST_SAMPLES:,} at most")
    if not (isinstance(seed, Integral) and 0 <= seed < 2**31):
        raise InputError(f"the seed must be from 0 to {2**31 - 1}, not {seed!r}")
    for name, value in (("time", time_limit), ("memory", memory)):
        if value is not None and not (isinstance(value, Real) and 0 < value < math.inf):
            raise InputError(f"the {name} limit must be a positive number, not {value!r}")
    return Request(
        task=chosen,
        limit=None if limit is None else int(min(limit, _UNREACHABLE)),
        seed=int(seed),
        time_limit=None if time_limit is None else float(min(time_limit, _UNREACHABLE)),
        memory_limit=None if memory is None else math.ceil(min(memory, _UNREACHABLE)),
        decomposition=decomposition,
    )


def warm_up(solver: Solver, on_compile: Callable[[], None] | None = None) -> None:
    """Do the solver's imports and compilation. `on_compile` is called once if numba has to compile.

    Raises Unsupported when the solver needs an extra that is not installed.
    """
    from ..core.compiled import announcing
    from ..games.responses import best_responses

    with announcing(on_compile):
        for payoff in (1, 1000, 0.5):
            best_responses(Game(np.array([1]), np.array([0, 1]), np.array([0]), np.array([payoff])))
        if hasattr(solver, "warm_up"):
            solver.warm_up()


def prepare(solver: Solver, task: Task, compact: bool) -> None:
    """Let a warm solver load what it needs for this task on this kind of game. It never sees the real one."""
    if hasattr(solver, "prepare") and task in solver.tasks:
        solver.prepare(practice_game(compact), Request(task=task))


def require_task(solver: Solver, task: str) -> None:
    if task not in solver.tasks:
        able = ", ".join(name for name in TASKS if name in solver.tasks)
        advice = "; jt does every task" if task in list(Task) else ""
        raise Unsupported(f"this solver has no method for {task}, only for {able}{advice}")


def timed_solve(
    solver: Solver,
    game: Game,
    request: Request,
    observer: Callable[[Clock], None] | None = None,
    enforced: bool = False,
) -> Answer:
    """The unchecked answer of a warm solver, with its times and statistics."""
    clock = Clock(request.time_limit, observer, enforced)
    answer = answer_on(clock, solver, game, request)
    clock.stop()
    return answer


def answer_on(clock: Clock, solver: Solver, game: Game, request: Request) -> Answer:
    """Running out is a status. The answer shares the clock's times and statistics."""
    try:
        require_task(solver, request.task)
        answer = solver.solve(game, request, clock)
    except Unsupported as reason:
        answer = Answer(Status.UNSUPPORTED, message=str(reason))
    except TimeoutError as reason:
        answer = Answer(Status.TIMEOUT, message=str(reason))
    except MemoryError as reason:
        answer = Answer(Status.MEMOUT, message=str(reason) or "out of memory")
    return replace(answer, seconds=clock.seconds, cpu_seconds=clock.cpu_seconds, statistics=clock.statistics)
