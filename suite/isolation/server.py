"""The harness's end of one supervisor and its warm worker."""

import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...games import InputError
from ...solvers import Answer, Request, Status
from ..units import format_bytes
from .attempt import Question
from .mailbox import Mailbox, Message, receive, send
from .progress import with_progress

CAN_FORK = hasattr(os, "fork")
# Numerical libraries would otherwise start a thread for each core, unasked. The user's own setting wins.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


@dataclass(frozen=True)
class Outcome:
    """An unchecked answer, the most bytes that its process tree had resident, and the tail of its output."""

    answer: Answer
    peak_memory: int = 0
    output: str = ""


class Server:
    """Starts at once, and warms the solver up in the background. `folders` may hold a user's modules."""

    def __init__(self, spec: str, folders: Sequence[str], warm_up_memory: int):
        self.spec = spec
        self._mailbox = Mailbox(Path(tempfile.mkdtemp(prefix="pnebench-")))
        self._mailbox.output.touch()
        # In a session of its own, Ctrl-C reaches no solver, which might pass it off as an answer.
        detached: dict[str, Any] = {"start_new_session": True}
        if sys.platform == "win32":
            detached = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
        self._supervisor = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.supervisor", str(self._mailbox.folder)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**_ONE_THREAD, **os.environ, "PYTHONUNBUFFERED": "1"},
            **detached,
        )
        self.reusable = True
        setup = {"spec": spec, "path": [*map(str, sys.path), *folders], "fork": CAN_FORK}
        self._order(setup=setup, memory_limit=warm_up_memory)

    def wait_until_warm(self, on_compile: Callable[[], None]) -> Outcome | None:
        """None when the solver is ready; otherwise what each of its runs must report."""
        while "compiling" in (reply := self._reply()):
            on_compile()
        if "ready" in reply:
            return None
        if "bad_input" in reply:
            raise InputError(reply["bad_input"])
        if "unsupported" in reply:
            return Outcome(Answer(Status.UNSUPPORTED, message=reply["unsupported"], seconds={"total": 0.0}))
        answer = Answer(Status.ERROR, message=f"while warming up, {_cause(reply)}", seconds={"total": 0.0})
        return Outcome(answer, output=self._output())

    def ask(self, question: Question) -> Outcome:
        mailbox, request = self._mailbox, question.request
        mailbox.trim_output()
        mailbox.run.mkdir(exist_ok=True)
        try:
            with mailbox.question.open("wb") as file:
                pickle.dump(question, file, pickle.HIGHEST_PROTOCOL)
            self._order(time_limit=request.time_limit, memory_limit=request.memory_limit)
            reply = self._reply()
            answer, peak = self._answer(reply)
        finally:
            shutil.rmtree(mailbox.run, ignore_errors=True)
        return Outcome(_within_limits(answer, peak, request), peak, self._output())

    def _answer(self, reply: Message) -> tuple[Answer, int]:
        peak = reply.get("peak_memory", 0)
        if reply.get("exit_code") == 0 and self._mailbox.answer.exists():
            with self._mailbox.answer.open("rb") as file:
                answer, own_peak = pickle.load(file)
            peak = max(peak, own_peak)
        else:
            status = {"time": Status.TIMEOUT, "memory": Status.MEMOUT}.get(reply.get("killed", ""), Status.ERROR)
            answer = Answer(status, message=_cause(reply) if status == Status.ERROR else "")
        if not answer.seconds:
            answer = with_progress(answer, self._mailbox, reply.get("ended", 0.0), reply.get("cpu", 0.0))
        return answer, peak

    def _order(self, **order: Any) -> None:
        assert self._supervisor.stdin is not None
        with suppress(OSError, ValueError):  # A supervisor that has gone is noticed when it does not reply.
            send(self._supervisor.stdin, **order)

    def _reply(self) -> Message:
        assert self._supervisor.stdout is not None
        reply = receive(self._supervisor.stdout) or {"exit_code": self._supervisor.wait(), "reusable": False}
        self.reusable = reply.get("reusable", True)
        return reply

    def _output(self) -> str:
        try:
            return self._mailbox.output_tail()
        except OSError:
            return ""

    def stop(self) -> None:
        """Tell the supervisor to kill everything. Any thread may call this, also during a run."""
        assert self._supervisor.stdin is not None
        with suppress(OSError):
            self._supervisor.stdin.close()

    def close(self) -> None:
        self.stop()
        if self._supervisor.wait() != 0 and sys.platform != "win32":
            with suppress(OSError):  # The supervisor was itself killed, and could not clean up.
                os.killpg(self._supervisor.pid, signal.SIGKILL)
        assert self._supervisor.stdout is not None
        self._supervisor.stdout.close()
        shutil.rmtree(self._mailbox.folder, ignore_errors=True)


def _cause(reply: Message) -> str:
    if "killed" in reply:
        return "the solver ran out of memory" if reply["killed"] == "memory" else "the solver stalled off the clock"
    code = reply["exit_code"]
    if code >= 0:
        return f"the solver exited with code {code} and no answer"
    name = next((known.name for known in signal.Signals if known == -code), f"signal {-code}")
    return f"the solver was ended by {name} ({signal.strsignal(-code)})"


def _within_limits(answer: Answer, peak: int, request: Request) -> Answer:
    """An answer that took too much does not count, even if it came between two looks of the supervisor."""
    answered = answer.status in (Status.EQUILIBRIUM, Status.NONE)
    bare = Answer(answer.status, seconds=answer.seconds, cpu_seconds=answer.cpu_seconds, statistics=answer.statistics)
    if request.memory_limit and peak > request.memory_limit and (answered or answer.status == Status.MEMOUT):
        message = f"over the memory limit of {format_bytes(request.memory_limit)}"
        if "primal_width" in answer.statistics:
            message += f" at primal width {answer.statistics['primal_width']}; try the solver sat"
        elif not answer.seconds["total"]:
            message += " with only the solver's libraries and the game loaded"
        return replace(
            bare, status=Status.MEMOUT, message=answer.message if not answered and answer.message else message
        )
    late = answered and request.time_limit and answer.seconds["total"] > request.time_limit
    if late or (answer.status == Status.TIMEOUT and request.time_limit and not answer.message):
        return replace(bare, status=Status.TIMEOUT, message=f"no answer within {request.time_limit:g} s")
    return answer
