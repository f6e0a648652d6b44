"""Solve one game under hard limits."""

from dataclasses import replace
from pathlib import Path

from ..games import Game, InputError
from ..solvers import Answer, Request, Status, Task
from ..solvers.checking import fault_in
from ..solvers.running import check_request
from ..widths import HypertreeDecomposition, TreeDecomposition
from ..widths.errors import suggestion
from .isolation.asking import Outcome
from .isolation.attempt import Question
from .isolation.pool import Pool
from .machine import default_memory_limit
from .units import parse_memory


def solve_isolated(
    game: Game,
    solver: str = "jt",
    task: str = "exists",
    *,
    limit: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    decomposition: TreeDecomposition | HypertreeDecomposition | None = None,
) -> Answer:
    """Like `pnebench.solvers.solve`, but in a process that is killed when it passes a limit.

    `memory_limit` is in bytes, or text such as "2GB"; by default, four fifths of the free memory.
    A crash is the status `error`, with its cause and the tail of the solver's output in `message`.
    """
    request = replace(make_request(task, limit, seed, time_limit, memory_limit), decomposition=decomposition)
    with Pool([str(Path.cwd())]) as pool:
        return answer_with_output(checked_outcome(pool, solver, game, request))


def make_request(
    task: str, limit: int | None, seed: int, time_limit: float | None, memory_limit: int | str | None
) -> Request:
    if task not in list(Task):
        raise InputError(f"unknown task {task!r}; {suggestion(task, map(str, Task))}")
    memory = default_memory_limit() if memory_limit is None else parse_memory(memory_limit)
    request = Request(task=Task(task), limit=limit, seed=seed, time_limit=time_limit, memory_limit=memory)
    check_request(request)
    return request


def checked_outcome(pool: Pool, spec: str, game: Game, request: Request) -> Outcome:
    """Run the solver, then verify its answer here, where the solver's code cannot have touched the game."""
    outcome = pool.ask(spec, Question(game, request))
    answer = replace(outcome.answer, game=game)
    if fault := fault_in(game, request, answer):
        answer = replace(answer, status=Status.WRONG, message=fault)
    return replace(outcome, answer=answer)


def answer_with_output(outcome: Outcome) -> Answer:
    """The answer, with what the solver printed added to the message of an error."""
    answer = outcome.answer
    if answer.status == Status.ERROR and outcome.output:
        return replace(answer, message=f"{answer.message}\n{outcome.output}")
    return answer
