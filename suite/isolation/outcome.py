"""Put a question to a server, and turn whatever becomes of it into an answer."""

import pickle
import shutil
import signal
from collections.abc import Callable
from dataclasses import dataclass, replace

from ...core.errors import InputError
from ...core.memory import format_bytes
from ...solvers import Answer, Request, Status
from ...solvers.checking import ANSWERED
from .attempt import Question
from .mailbox import Mailbox, Message
from .progress import with_progress
from .server import Server


@dataclass(frozen=True)
class Outcome:
    """An unchecked answer, the most bytes that its process tree had resident, and the tail of its output."""

    answer: Answer
    peak_memory: int = 0
    output: str = ""


def wait_until_warm(server: Server, on_compile: Callable[[bool], None]) -> Outcome | None:
    """None when the solver is ready; otherwise what each of its runs must report."""
    reply = _reply(server, on_compile)
    if "ready" in reply:
        return None
    if "bad_input" in reply:
        raise InputError(reply["bad_input"])
    if "unsupported" in reply:
        return Outcome(Answer(Status.UNSUPPORTED, message=reply["unsupported"], seconds={"total": 0.0}))
    answer = Answer(Status.ERROR, message=f"while warming up, {_cause(reply)}", seconds={"total": 0.0})
    return Outcome(answer, output=server.output())


def ask(server: Server, question: Question, on_compile: Callable[[bool], None]) -> Outcome:
    mailbox, request = server.mailbox, question.request
    mailbox.trim_output()
    mailbox.run.mkdir(exist_ok=True)
    try:
        with mailbox.question.open("wb") as file:
            pickle.dump(question, file, pickle.HIGHEST_PROTOCOL)
        kind = [request.task, not question.game.is_tabular]
        server.order(time_limit=request.time_limit, memory_limit=request.memory_limit, kind=kind)
        reply = _reply(server, on_compile)
        answer, peak = _answer(reply, mailbox)
    finally:
        shutil.rmtree(mailbox.run, ignore_errors=True)
    return Outcome(_within_limits(answer, peak, request), peak, server.output())


def _reply(server: Server, on_compile: Callable[[bool], None]) -> Message:
    while "compiling" in (reply := server.reply()):
        on_compile(reply["cached"])
    return reply


def _answer(reply: Message, mailbox: Mailbox) -> tuple[Answer, int]:
    peak = reply.get("peak_memory", 0)
    if reply.get("exit_code") == 0 and mailbox.answer.exists():
        with mailbox.answer.open("rb") as file:
            answer, own_peak = pickle.load(file)
        peak = max(peak, own_peak)
    else:
        status = {"time": Status.TIMEOUT, "memory": Status.MEMOUT}.get(reply.get("killed", ""), Status.ERROR)
        answer = Answer(status, message=_cause(reply) if status == Status.ERROR else "")
    if not answer.seconds:
        answer = with_progress(answer, mailbox, reply.get("ended", 0.0), reply.get("cpu", 0.0))
    return answer, peak


def _cause(reply: Message) -> str:
    if "killed" in reply:
        return "the solver ran out of memory" if reply["killed"] == "memory" else "the solver stalled off the clock"
    code = reply["exit_code"]
    if code >= 0:
        return f"the solver exited with code {code} and no answer"
    name = next((known.name for known in signal.Signals if known == -code), f"signal {-code}")
    return f"the solver was ended by {name} ({signal.strsignal(-code)})"


def _tried(answer: Answer) -> str:
    return f"tried {answer.statistics['tried']}" if "tried" in answer.statistics else ""


def _within_limits(answer: Answer, peak: int, request: Request) -> Answer:
    """An answer that took too much does not count, even if it came between two looks of the supervisor."""
    answered = answer.status in ANSWERED
    bare = Answer(answer.status, seconds=answer.seconds, cpu_seconds=answer.cpu_seconds, statistics=answer.statistics)
    if request.memory_limit and peak > request.memory_limit and (answered or answer.status == Status.MEMOUT):
        message = f"over the memory limit of {format_bytes(request.memory_limit)}"
        if "primal_width" in answer.statistics:
            advice = _tried(answer) or "try the solver sat"
            message += f" at primal width {answer.statistics['primal_width']}; {advice}"
        elif not answer.seconds["total"]:
            message += " with only the solver's libraries and the game loaded"
        return replace(
            bare, status=Status.MEMOUT, message=answer.message if not answered and answer.message else message
        )
    late = answered and request.time_limit and answer.seconds["total"] > request.time_limit
    if late or (answer.status == Status.TIMEOUT and request.time_limit and not answer.message):
        return replace(
            bare,
            status=Status.TIMEOUT,
            message="; ".join(filter(None, [f"no answer within {request.time_limit:g} s", _tried(answer)])),
        )
    return answer
