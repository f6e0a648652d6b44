"""Warm servers, kept for the next run of the same solver."""

import logging
import threading
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Self

from ...core.errors import InputError
from ...core.memory import default_memory_limit
from ...core.notices import UNCACHED, notify_once
from .server import Server

if TYPE_CHECKING:
    from .attempt import Question
    from .outcome import Outcome

log = logging.getLogger("pnebench")


class Pool:
    """Any number of threads may use it; each run in progress has a server to itself."""

    def __init__(self, folders: Sequence[str] = ()):
        self._folders = folders
        self._lock = threading.Lock()
        self._servers: set[Server] = set()
        self._idle: defaultdict[str, list[Server]] = defaultdict(list)
        self._prepared: list[Server] = []
        self._preparing = threading.Lock()
        self._unusable: dict[str, Outcome] = {}
        self._notices: set[str] = set()
        self._pickled: dict[str, str] = {}
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def adopt(self, solver: object) -> str:
        """A spec, good in this pool only, for a solver that is already made. Its class need not be importable."""
        import cloudpickle

        spec = f"{type(solver).__name__}#{len(self._pickled) + 1}"
        try:
            self._pickled[spec] = cloudpickle.dumps(solver).hex()
        except Exception as error:  # A user's object may raise anything.
            raise InputError(f"the solver cannot be sent to another process ({error}); name it by a spec") from error
        return spec

    def prepare(self, spec: str, task: str = "", first: str | None = None) -> None:
        """Begin to warm the solver up, and return at once. No run starts until every prepared solver is warm.

        The solver `first` gets the first question beforehand, and `spec` is warmed up only if that leaves it open.
        """
        self._prepared.append(self._start(spec, task, first))

    def ask(self, spec: str, question: "Question") -> "Outcome":
        from ...solvers.checking import ANSWERED

        with self._preparing:
            while server := self._take(self._prepared):
                self._warm(server)
        while spec not in self._unusable:
            if server := self._take(self._idle[spec]):
                trial, server.first = server.first, None
                outcome = self._ask(server, question)
                return self.ask(spec, question) if trial and outcome.answer.status not in ANSWERED else outcome
            self._warm(self._start(spec))
        return self._unusable[spec]

    def _ask(self, server: Server, question: "Question") -> "Outcome":
        from .attempt import COMPILED_ON_THE_CLOCK
        from .outcome import ask

        keep = False
        try:
            outcome = ask(server, question, partial(self._compiling, server.spec))
            keep = server.reusable
        finally:
            self._release(server, keep)
        if COMPILED_ON_THE_CLOCK in outcome.answer.statistics and not question.certify:
            self._notify(f"{server.spec} compiled during a run, on the clock. Its warm_up should do that.")
        return outcome

    def _warm(self, server: Server) -> None:
        """Wait until the server is idle, or its solver is known to be unusable."""
        from .outcome import wait_until_warm

        ready = False
        try:
            if failure := wait_until_warm(server, partial(self._compiling, server.spec)):
                self._unusable[server.spec] = failure
            ready = not failure
        finally:
            self._release(server, ready)

    def _start(self, spec: str, task: str = "", first: str | None = None) -> Server:
        with self._lock:
            if self._closed:
                raise InterruptedError("the run was stopped")
            server = Server(
                spec, self._folders, default_memory_limit(), first, task=task, pickled=self._pickled.get(spec)
            )
            self._servers.add(server)
        return server

    def _take(self, servers: list[Server]) -> Server | None:
        with self._lock:
            return servers.pop(0) if servers else None

    def _release(self, server: Server, keep: bool) -> None:
        with self._lock:
            if keep and not self._closed:
                self._idle[server.spec].append(server)
                return
            self._servers.discard(server)
        server.close()

    def _compiling(self, spec: str, cached: bool) -> None:
        if cached:
            self._notify(f"Compiling {spec}. This happens once for each kind of task, and may take half a minute.")
        else:
            notify_once(UNCACHED)

    def _notify(self, notice: str) -> None:
        if notice not in self._notices:
            self._notices.add(notice)
            log.warning(notice)

    def close(self) -> None:
        """Kill every solver. A thread that is waiting for one gets an error, and closes that server itself."""
        with self._lock:
            self._closed = True
            for server in self._servers:
                server.stop()
            for waiting in (self._prepared, *self._idle.values()):
                while waiting:
                    waiting.pop().close()
