"""One solver's turn, within a part of the limits."""

import math
import sys
from dataclasses import replace
from functools import cache

import psutil

from ...games import Game
from ..adapters.forking import CAN_FORK, Crashed, in_fork
from ..clock import Clock
from ..contract import Answer, Request, Solver, Status, Task, Unsupported
from ..in_process import answer_on, prepare
from ..registry import make_solver
from .turns import JT

# A fork is ended this long after its budget, if its solver has not stopped by itself.
_GRACE = 0.1


@cache
def ready(spec: str, task: Task, compact: bool) -> Solver | None:
    """The solver, warm; None if its extra is not installed."""
    solver = make_solver(spec)
    try:
        getattr(solver, "warm_up", lambda: None)()
        prepare(solver, task, compact)
    except Unsupported:
        return None
    return solver


def attempt(spec: str, solver: Solver, game: Game, request: Request, clock: Clock, seconds: float) -> Answer:
    """The solver's answer and statistics after `seconds` at most. Its phases are added to the clock's."""
    part, room = clock.part(seconds), request.memory_limit
    if room and clock.enforced:
        # The harness would end all the turns at once, and it counts the whole process.
        room = max(int(0.9 * (room - psutil.Process().memory_info().rss)), 1)
    request = replace(request, time_limit=part.time_limit if part.time_limit < math.inf else None, memory_limit=room)
    try:
        if spec == JT or not room or clock.enforced or not CAN_FORK:
            return answer_on(part, solver, game, request)
        answer = in_fork(lambda: _within_memory(room, solver, game, request, part), part.remaining() + _GRACE)
    except Crashed as error:
        return Answer(
            Status.TIMEOUT if part.remaining() < 0 else Status.MEMOUT if room else Status.ERROR, message=str(error)
        )
    clock.seconds.update(answer.seconds)
    clock.cpu_seconds.update(answer.cpu_seconds)
    return answer


def _within_memory(room: int, solver: Solver, game: Game, request: Request, clock: Clock) -> Answer:
    """Only jt counts its own memory, so in a fork the system counts a rival's."""
    if sys.platform == "linux":
        import resource

        limit, hard = psutil.Process().memory_info().data + room, resource.getrlimit(resource.RLIMIT_DATA)[1]
        resource.setrlimit(resource.RLIMIT_DATA, (limit if hard < 0 else min(limit, hard), hard))
    clock.enforced = True
    return answer_on(clock, solver, game, request)
