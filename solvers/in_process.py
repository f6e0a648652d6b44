"""Run a solver in this process: warm it up, time it, and check what it says."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np

from ..core.errors import InputError
from ..games import Game
from ..widths import HypertreeDecomposition, TreeDecomposition
from .checking import fault_in
from .clock import Clock
from .contract import Answer, Request, Solver, Status, Task, Unsupported
from .registry import make_solver
from .tasks import TASKS, record_of


def solve(
    game: Game,
    solver: str | Solver = "jt",
    task: str = "exists",
    *,
    limit: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    memory_limit: int | None = None,
    decomposition: TreeDecomposition | HypertreeDecomposition | None = None,
) -> Answer:
    """Solve `game` in this process, and put every profile of the answer through the verifier.

    The limits, in seconds and bytes, hold only as far as the solver can stop itself.
    `pnebench.suite.solve_isolated` enforces them.
    """
    request = Request(
        task=task_named(task),
        limit=limit,
        seed=seed,
        time_limit=time_limit,
        memory_limit=memory_limit,
        decomposition=decomposition,
    )
    check_request(request)
    chosen = make_solver(solver) if isinstance(solver, str) else solver
    try:
        warm_up(chosen)
    except Unsupported as reason:
        return Answer(Status.UNSUPPORTED, message=str(reason), seconds={"total": 0.0}, game=game)
    return checked_answer(game, request, timed_solve(chosen, game, request))


def checked_answer(game: Game, request: Request, answer: Answer) -> Answer:
    """The answer with its game, and with the status `wrong` if the check finds a fault."""
    if fault := fault_in(game, request, answer):
        answer = replace(answer, status=Status.WRONG, message=fault)
    return replace(answer, game=game)


def task_named(task: str) -> Task:
    """A member of `Task`, or the name of a record that was added to `TASKS`."""
    return cast(Task, record_of(task).name)


def check_request(request: Request) -> None:
    """Refuse limits and seeds that make no sense."""
    if request.limit is not None and request.limit < 1:
        raise InputError(f"the limit must be at least 1, not {request.limit}")
    if not 0 <= request.seed < 2**31:
        raise InputError(f"the seed must be from 0 to {2**31 - 1}, not {request.seed}")
    for name, value in (("time", request.time_limit), ("memory", request.memory_limit)):
        if value is not None and not (isinstance(value, int | float) and 0 < value < math.inf):
            raise InputError(f"the {name} limit must be a positive number, not {value!r}")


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


def require_task(solver: Solver, task: str) -> None:
    if task not in solver.tasks:
        able = ", ".join(name for name in TASKS if name in solver.tasks)
        advice = "; jt does every task" if task in list(Task) else ""
        raise Unsupported(f"this solver has no method for {task}, only for {able}{advice}")


def timed_solve(
    solver: Solver, game: Game, request: Request, observer: Callable[[Clock], None] | None = None
) -> Answer:
    """The unchecked answer of a warm solver, with its times and statistics."""
    clock = Clock(request.time_limit, observer)
    try:
        require_task(solver, request.task)
        answer = solver.solve(game, request, clock)
    except Unsupported as reason:
        answer = Answer(Status.UNSUPPORTED, message=str(reason))
    except TimeoutError as reason:
        answer = Answer(Status.TIMEOUT, message=str(reason))
    except MemoryError as reason:
        answer = Answer(Status.MEMOUT, message=str(reason) or "out of memory")
    clock.stop()
    return replace(answer, seconds=clock.seconds, cpu_seconds=clock.cpu_seconds, statistics=clock.statistics)
