"""One run, inside the process that may be killed."""

import os
import pickle
import tempfile
import traceback
from dataclasses import dataclass, replace
from typing import Any

from ...games import Game
from ...solvers import Answer, Clock, Request, Solver, Status, Task
from ...solvers.contract import plain_answer
from ...solvers.in_process import timed_solve
from .mailbox import Mailbox
from .processes import own_peak_memory
from .progress import Reporter, plain_statistic

COMPILED_ON_THE_CLOCK = "compiled_on_the_clock"


@dataclass(frozen=True)
class Question:
    """With `certify`, the solver is asked to prove that there is no equilibrium."""

    game: Game
    request: Request
    certify: bool = False


def attempt(solver: Solver, mailbox: Mailbox) -> None:
    """Answer the mailbox's question."""
    from ...core.compiled import announcing

    with mailbox.question.open("rb") as file:
        question: Question = pickle.load(file)
    # A killed solver cannot remove its temporary files, so they go where the harness will.
    tempfile.tempdir = os.environ["TMPDIR"] = str(mailbox.run)
    chosen = _Prover(solver) if question.certify else solver
    compiled: dict[str, bool] = {}
    try:
        with announcing(lambda: compiled.update({COMPILED_ON_THE_CLOCK: True})):
            answer = timed_solve(chosen, question.game, question.request, Reporter(mailbox), enforced=True)
        peak = own_peak_memory()
        mailbox.stopped.touch()
        statistics = {name: plain_statistic(value) for name, value in answer.statistics.items()}
        answer = plain_answer(replace(answer, statistics=statistics | compiled, game=None))
    except Exception as error:
        traceback.print_exc()
        answer, peak = Answer(Status.ERROR, message=f"{type(error).__name__}: {error}"), own_peak_memory()
    with mailbox.answer.open("wb") as file:
        pickle.dump((answer, peak), file, pickle.HIGHEST_PROTOCOL)


@dataclass(frozen=True)
class _Prover:
    """Answers `none` when the solver's proof holds, and `wrong` when it does not."""

    solver: Any
    tasks: frozenset[Task] = frozenset({Task.EXISTS})

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        if not hasattr(self.solver, "certify_none"):
            return Answer(Status.UNSUPPORTED)
        return Answer(Status.NONE if self.solver.certify_none(game) else Status.WRONG)
