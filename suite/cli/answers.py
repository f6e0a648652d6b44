"""An answer on the terminal."""

import json
from collections.abc import Iterator

from ...core.memory import format_bytes
from ...games import Game
from ...solvers import Answer, Request, Status
from ...solvers.checking import CHECKED
from ...solvers.tasks import record_of
from ..execution.single_game import answer_with_output
from ..isolation.outcome import Outcome
from .terminal import say, tell

_NO_ANSWER = {
    Status.UNKNOWN: "Unknown: no equilibrium was found, but there may be one",
    Status.TIMEOUT: "No answer (timeout)",
    Status.MEMOUT: "No answer (memout)",
    Status.UNSUPPORTED: "No answer (unsupported)",
    Status.WRONG: "The solver's answer is wrong",
    Status.ERROR: "No answer (error)",
}


def print_outcome(outcome: Outcome, spec: str, game: Game, request: Request, as_json: bool) -> None:
    answer = answer_with_output(outcome)
    if as_json:
        print(json.dumps(answer.to_json()))
        return
    say(*answer_lines(answer, game, request))
    if answer.seconds["total"] and answer.status != Status.UNSUPPORTED:
        tell(_timing_line(spec, outcome))


def answer_lines(answer: Answer, game: Game, request: Request) -> Iterator[str]:
    record = record_of(request.task)
    if answer.status == Status.UNKNOWN and answer.welfare is not None:
        yield f"Not proved: {answer.message or 'the solver stopped early'}."
    elif answer.status in _NO_ANSWER:
        yield _NO_ANSWER[answer.status] + (f": {answer.message}" if answer.message else ".")
    elif answer.status == Status.NONE:
        yield "No pure equilibrium." + (" The count is 0." if "count" in record.holds else "")
    if answer.status in CHECKED:
        yield from record.lines(game, request, answer)


def _timing_line(spec: str, outcome: Outcome) -> str:
    seconds = dict(outcome.answer.seconds)
    total = seconds.pop("total")
    phases = ", ".join(f"{phase} {spent:.3f}" for phase, spent in seconds.items())
    if answered_by := outcome.answer.statistics.get("answered_by"):
        spec = f"{spec} chose {answered_by}, and"
    return f"{spec} took {total:.3f} s{f' ({phases})' if phases else ''} and {format_bytes(outcome.peak_memory)}."
