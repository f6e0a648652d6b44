"""The harness's end of one supervisor and its warm worker.

This and pool.py import nothing heavy, so that `pnebench solve` can start its solver before it loads NumPy.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from .mailbox import Mailbox, Message, receive, send

CAN_FORK = hasattr(os, "fork")
# Numerical libraries would otherwise start a thread for each core, unasked. The user's own setting wins.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


class Server:
    """Starts at once, and warms the solver up in the background. `folders` may hold a user's modules."""

    def __init__(
        self, spec: str, folders: Sequence[str], warm_up_memory: int, first: str | None = None, **more: str | None
    ):
        self.spec, self.first = spec, first
        self.mailbox = Mailbox(Path(tempfile.mkdtemp(prefix="pnebench-")))
        self.mailbox.output.touch()
        # In a session of its own, Ctrl-C reaches no solver, which might pass it off as an answer.
        detached: dict[str, Any] = {"start_new_session": True}
        if sys.platform == "win32":
            detached = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
        self._supervisor = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.supervisor", str(self.mailbox.folder)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**_ONE_THREAD, **os.environ, "PYTHONUNBUFFERED": "1"},
            **detached,
        )
        self.reusable = True
        setup = {"spec": spec, "first": first, "path": [*map(str, sys.path), *folders], "fork": CAN_FORK, **more}
        self.order(setup=setup, memory_limit=warm_up_memory)

    def order(self, **order: Any) -> None:
        assert self._supervisor.stdin is not None
        with suppress(OSError, ValueError):  # A supervisor that has gone is noticed when it does not reply.
            send(self._supervisor.stdin, **order)

    def reply(self) -> Message:
        assert self._supervisor.stdout is not None
        reply = receive(self._supervisor.stdout) or {"exit_code": self._supervisor.wait(), "reusable": False}
        self.reusable = reply.get("reusable", True)
        return reply

    def output(self) -> str:
        try:
            return self.mailbox.output_tail()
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
        shutil.rmtree(self.mailbox.folder, ignore_errors=True)
