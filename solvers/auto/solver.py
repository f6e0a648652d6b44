"""The solver `auto`."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import ClassVar

from ...games import Game
from ..checking import ANSWERED
from ..clock import Clock
from ..constraints.making import constraints_of
from ..contract import Answer, Request, Status, Task
from ..in_process import require_task
from ..steps import objective_sign, optimum
from .turns import JT, RIVALS, turns

_OUT_OF_TIME = (Status.TIMEOUT, Status.UNKNOWN)


@dataclass(frozen=True)
class Auto:
    """The default: jt or one of its rivals, by a forecast of jt's cost, and in turns if the first choice is slow."""

    tasks: ClassVar[frozenset[Task]] = frozenset(RIVALS)
    packages: ClassVar[tuple[str, ...]] = ("numba", "goatd", "python-sat", "ortools", "pyganak")

    def prepare(self, game: Game, request: Request) -> None:
        from ..junction.estimate import estimate
        from .attempts import ready
        from .outlook import outlook_of

        for spec in _specs(request.task):
            ready(spec, request.task, not game.is_tabular)
        outlook_of(game, request, Clock())
        estimate(constraints_of(game), request)

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        from .attempts import attempt, ready
        from .outlook import outlook_of

        require_task(self, request.task)
        solvers = {
            spec: solver for spec in _specs(request.task) if (solver := ready(spec, request.task, not game.is_tabular))
        }
        if len(solvers) == 1:
            clock.note(answered_by=JT, tried=JT)
            return solvers[JT].solve(game, request, clock)
        outlook = outlook_of(game, request, clock)
        clock.note(**outlook.statistics)
        if isinstance(outlook, Answer):
            clock.note(answered_by=JT, tried=JT)
            return outlook
        out, spent, answers = set(_specs(request.task)) - solvers.keys(), Counter[str](), []
        for spec, seconds in turns(request.task, outlook.forecast, outlook.loading, out):
            last = solvers.keys() - out == {spec} or seconds >= clock.remaining()
            clock.note(tried=", ".join(dict.fromkeys([*spent, spec])))
            start = clock.elapsed()
            answer = attempt(spec, solvers[spec], game, request, clock, math.inf if last else seconds)
            spent[spec] += round(1000 * (clock.elapsed() - start))
            answers.append((spec, answer))
            if spec == JT:
                clock.note(**answer.statistics)
            if answer.status not in _OUT_OF_TIME:
                out.add(spec)
            held = _held(request.task, answers)
            if (held and held[1].status in ANSWERED) or (last and answer.status in _OUT_OF_TIME):
                break
        tried = "; ".join(_tried(spec, spent[spec], answer) for spec, answer in dict(answers).items())
        story = f"tried {tried}; the game's primal width is about {clock.statistics['primal_width']}"
        if held is None:
            return _no_answer([answer.status for answer in dict(answers).values()], request, story)
        spec, answer = held
        clock.note(**answer.statistics, answered_by=spec)
        return answer if answer.status in ANSWERED else replace(answer, message=f"no proof in time: {story}")


def _specs(task: Task) -> list[str]:
    return [JT, *(rival.spec for rival in RIVALS[task])]


def _held(task: Task, answers: list[tuple[str, Answer]]) -> tuple[str, Answer] | None:
    """The last answer if it is proved. Else the best profile of any turn, with the tightest bound of any."""
    if answers[-1][1].status in ANSWERED:
        return answers[-1]
    found, sign = [item for item in answers if item[1].profile is not None], objective_sign(task)
    if not (sign and found):
        return min(found, key=lambda item: item[1].unsatisfied or 0, default=None)
    spec, best = max(found, key=lambda item: sign * (item[1].welfare or 0))
    bounds = [answer.bound for _, answer in found if answer.bound is not None]
    bound = min(bounds, key=lambda bound: sign * bound, default=None)
    return spec, replace(optimum(best.profile or (), best.welfare or 0, bound), statistics=best.statistics)


def _tried(spec: str, milliseconds: int, answer: Answer) -> str:
    ending = "" if answer.status in _OUT_OF_TIME else f" ({answer.status}: {answer.message.partition(';')[0]})"
    return f"{spec} for {milliseconds / 1000:.3g} s{ending}"


def _no_answer(statuses: list[Status], request: Request, story: str) -> Answer:
    if any(status in _OUT_OF_TIME for status in statuses) and request.time_limit:
        return Answer(Status.TIMEOUT, message=f"no answer within {request.time_limit:g} s: {story}")
    return Answer(Status.MEMOUT if Status.MEMOUT in statuses else statuses[-1], message=f"no solver finished: {story}")
