"""Warm servers, kept for the next run of the same solver."""

import logging
import threading
from collections import defaultdict
from collections.abc import Sequence
from typing import Self

from ..machine import default_memory_limit
from .attempt import Question
from .server import Outcome, Server

log = logging.getLogger("pnebench")


class Pool:
    """Any number of threads may use it; each run in progress has a server to itself."""

    def __init__(self, folders: Sequence[str] = ()):
        self._folders = folders
        self._lock = threading.Lock()
        self._servers: set[Server] = set()
        self._idle: defaultdict[str, list[Server]] = defaultdict(list)
        self._warming: defaultdict[str, list[Server]] = defaultdict(list)
        self._unusable: dict[str, Outcome] = {}
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def prepare(self, spec: str) -> None:
        """Begin to warm the solver up, and return at once."""
        self._warming[spec].append(self._start(spec))

    def ask(self, spec: str, question: Question) -> Outcome:
        if spec in self._unusable:
            return self._unusable[spec]
        with self._lock:
            warm = self._idle[spec].pop() if self._idle[spec] else None
            warming = self._warming[spec].pop() if not warm and self._warming[spec] else None
        server, keep = warm or warming or self._start(spec), False
        try:
            if not warm and (failure := server.wait_until_warm(lambda: _announce_compiling(spec))):
                self._unusable[spec] = failure
                return failure
            outcome = server.ask(question)
            keep = server.reusable
            return outcome
        finally:
            self._release(spec, server, keep)

    def _start(self, spec: str) -> Server:
        with self._lock:
            if self._closed:
                raise InterruptedError("the run was stopped")
            server = Server(spec, self._folders, default_memory_limit())
            self._servers.add(server)
        return server

    def _release(self, spec: str, server: Server, keep: bool) -> None:
        with self._lock:
            if keep and not self._closed:
                self._idle[spec].append(server)
                return
            self._servers.discard(server)
        server.close()

    def close(self) -> None:
        """Kill every solver. A thread that is waiting for one gets an error, and closes that server itself."""
        with self._lock:
            self._closed = True
            for server in self._servers:
                server.stop()
            for waiting in (*self._idle.values(), *self._warming.values()):
                while waiting:
                    waiting.pop().close()


def _announce_compiling(spec: str) -> None:
    log.warning("Compiling %s. This happens once, and may take a minute.", spec)
