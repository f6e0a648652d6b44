"""One run from start to row. A thread of this process does it, or a worker of a cluster."""

from dataclasses import dataclass, replace

from msgspec import structs

from ...games import Game, is_equilibrium
from ...generators.contract import Decomposition
from ...solvers import Answer, Request, Status, Task
from ...solvers.checking import ANSWERED, CHECKED
from ...solvers.in_process import task_named
from ...solvers.tasks import record_of
from ..isolation.attempt import Question
from ..isolation.outcome import Outcome
from ..isolation.pool import Pool
from ..storage.conditions import SolverInfo, conditions_here
from ..storage.privacy import anonymous
from ..storage.records import Result, Row, Run
from .single_game import checked_outcome

# Checking a proof takes many times longer than finding it.
CERTIFY_TIME_FACTOR = 30


@dataclass(frozen=True)
class Job:
    """All that a run needs, so that whoever does it needs no shared disk."""

    run: Run
    solver: SolverInfo
    game: Game
    decomposition: Decomposition | None


def perform(job: Job, pool: Pool) -> Row:
    run = job.run
    request = Request(
        task=task_named(run.task),
        limit=run.limit,
        seed=run.seed,
        time_limit=run.time_limit,
        memory_limit=run.memory_limit,
        decomposition=job.decomposition,
    )
    result = _result(checked_outcome(pool, run.solver, job.game, request), job.game, request)
    if run.certify and result.status == Status.NONE:
        patient = replace(request, task=Task.EXISTS, time_limit=CERTIFY_TIME_FACTOR * run.time_limit)
        result = _with_proof(result, pool.ask(run.solver, Question(job.game, patient, certify=True)).answer)
    return Row(run, conditions_here(job.solver), result)


def _result(outcome: Outcome, game: Game, request: Request) -> Result:
    answer = outcome.answer
    answered = answer.status in ANSWERED
    checked = answer.status in CHECKED
    quantities = record_of(request.task).quantities if checked else ()
    return Result.holding(
        {quantity.name: quantity.value(request, answer) for quantity in quantities},
        status=str(answer.status),
        seconds=dict(answer.seconds),
        cpu_seconds=dict(answer.cpu_seconds),
        peak_memory=outcome.peak_memory or None,
        statistics={key: anonymous(v) if isinstance(v, str) else v for key, v in answer.statistics.items()},
        verified=_verified(answer, game) if checked else 0,
        message=anonymous(answer.message),
        output="" if answered else anonymous(outcome.output),
    )


def _verified(answer: Answer, game: Game) -> int:
    found = set(answer.profiles or ())
    if answer.profile is not None and is_equilibrium(game, answer.profile):
        found.add(answer.profile)
    return len(found)


def _with_proof(result: Result, proof: Answer) -> Result:
    if proof.status == Status.NONE:
        return structs.replace(result, certified=True)
    if proof.status == Status.WRONG:
        return structs.replace(result, status=str(Status.WRONG), message='no valid DRAT proof backs its "none"')
    return structs.replace(result, message=anonymous(f"no DRAT proof ({proof.status}): {proof.message}"))
