"""One run from start to row. A thread of this process does it, or a worker of a cluster."""

import hashlib
from dataclasses import dataclass, replace

from msgspec import structs

from ...games import Game
from ...generators.contract import Decomposition
from ...solvers import Answer, Request, Status, Task, count_to_text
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
        task=Task(run.task),
        limit=run.limit,
        seed=run.seed,
        time_limit=run.time_limit,
        memory_limit=run.memory_limit,
        decomposition=job.decomposition,
    )
    result = _result(checked_outcome(pool, run.solver, job.game, request), request)
    if run.certify and result.status == Status.NONE:
        patient = replace(request, time_limit=CERTIFY_TIME_FACTOR * run.time_limit)
        result = _with_proof(result, pool.ask(run.solver, Question(job.game, patient, certify=True)).answer)
    return Row(run, conditions_here(job.solver), result)


def _result(outcome: Outcome, request: Request) -> Result:
    answer = outcome.answer
    answered = answer.status in (Status.EQUILIBRIUM, Status.NONE)
    checked = answered or answer.status == Status.UNKNOWN
    count = _count(answer, request) if answered else None
    return Result(
        str(answer.status),
        seconds=dict(answer.seconds),
        cpu_seconds=dict(answer.cpu_seconds),
        peak_memory=outcome.peak_memory or None,
        statistics={key: anonymous(v) if isinstance(v, str) else v for key, v in answer.statistics.items()},
        count=None if count is None else count_to_text(count),
        marginals=_digest(answer.marginals) if answer.status == Status.EQUILIBRIUM and answer.marginals else None,
        unsatisfied=answer.unsatisfied if checked and answer.profile is not None else None,
        verified=_verified(answer) if checked else 0,
        message=anonymous(answer.message),
        output="" if answered else anonymous(outcome.output),
    )


def _count(answer: Answer, request: Request) -> int | None:
    """The number of equilibria, where the answer implies one."""
    if answer.marginals:
        return sum(answer.marginals[0])
    if request.task == Task.ENUMERATE and answer.profiles is not None:
        # A list that stops short of the limit claims to be complete.
        return len(answer.profiles) if not request.limit or len(answer.profiles) < request.limit else None
    return answer.count


def _verified(answer: Answer) -> int:
    found = set(answer.profiles or ())
    if answer.profile is not None and (answer.status == Status.EQUILIBRIUM or answer.unsatisfied == 0):
        found.add(answer.profile)
    return len(found)


def _digest(marginals: list[list[int]]) -> str:
    digest = hashlib.sha256()
    for row in marginals:
        digest.update(f"{','.join(map(hex, row))};".encode())
    return digest.hexdigest()[:16]


def _with_proof(result: Result, proof: Answer) -> Result:
    if proof.status == Status.NONE:
        return structs.replace(result, certified=True)
    if proof.status == Status.WRONG:
        return structs.replace(result, status=str(Status.WRONG), message='no valid DRAT proof backs its "none"')
    return structs.replace(result, message=anonymous(f"no DRAT proof ({proof.status}): {proof.message}"))
