"""Solve one game under hard limits."""

from dataclasses import replace
from pathlib import Path

from ...core.memory import default_memory_limit
from ...games import Game
from ...solvers import Answer, Request, Solver, Status
from ...solvers.in_process import checked_answer, make_request
from ...widths import HypertreeDecomposition, TreeDecomposition
from ..isolation.attempt import Question
from ..isolation.outcome import Outcome
from ..isolation.pool import Pool


def solve_isolated(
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
    """Like `pnebench.solvers.solve`, but in a process that is killed when it passes a limit.

    `memory_limit` is in bytes, or text such as "2GB"; by default, four fifths of the free memory.
    A crash is the status `error`, with its cause and the tail of the solver's output in `message`.
    """
    request = limited(make_request(task, limit, seed, time_limit, memory_limit, decomposition))
    with Pool([str(Path.cwd())]) as pool:
        spec = solver if isinstance(solver, str) else pool.adopt(solver)
        return answer_with_output(checked_outcome(pool, spec, game, request))


def limited(request: Request) -> Request:
    return replace(request, memory_limit=request.memory_limit or default_memory_limit())


def checked_outcome(pool: Pool, spec: str, game: Game, request: Request) -> Outcome:
    """Run the solver, then verify its answer here, where the solver's code cannot have touched the game."""
    outcome = pool.ask(spec, Question(game, request))
    return replace(outcome, answer=checked_answer(game, request, outcome.answer))


def answer_with_output(outcome: Outcome) -> Answer:
    """The answer, with what the solver printed added to the message of an error."""
    answer = outcome.answer
    if answer.status == Status.ERROR and outcome.output:
        return replace(answer, message=f"{answer.message}\n{outcome.output}")
    return answer
