"""The process that enforces the limits on a worker, and leaves nothing behind when the harness goes.

It takes orders on standard input and replies on standard output:

    {"setup": …, "memory_limit": …}        start a worker    →  {"compiling": true} perhaps, then {"ready": …}
    {"time_limit": …, "memory_limit": …}   do one run        →  {"compiling": true} perhaps, then {"exit_code": …}

In place of either reply it may send {"killed": "time" | "memory" | "stall"}. Each has `reusable`, which tells
whether the worker can take another run.
"""

import math
import os
import queue
import shutil
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import IO

from .mailbox import Mailbox, Message, receive, send
from .processes import adopt_orphans, descendants, kill_descendants, usage

POLL_SECONDS = 0.02
# A solver that watches the clock gets this long, after the limit, to stop by itself and hand in its best.
GRACE_SECONDS = 0.4
# The most that any step off the clock may take: warming up, loading the game, or handing in the answer.
STALL_SECONDS = 900
MAX_OUTPUT_BYTES = 2**22


class Supervisor:
    def __init__(self, mailbox: Mailbox):
        self.mailbox = mailbox
        self.orders: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        self.replies: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        command = [sys.executable, "-P", "-m", f"{__package__}.worker", str(mailbox.folder)]
        with mailbox.output.open("ab") as output:
            self.worker = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=output)
        self.forks = False
        self.abandoned = threading.Event()

    def serve(self) -> None:
        threading.Thread(target=self._listen_to_harness, daemon=True).start()
        threading.Thread(target=_forward, args=(self.worker.stdout, self.replies), daemon=True).start()
        while order := self.orders.get():
            assert self.worker.stdin is not None
            with suppress(OSError):  # A dead worker is noticed by the watch.
                send(self.worker.stdin, **order)
            reply = self._watch(order.get("time_limit") or math.inf, order.get("memory_limit") or math.inf)
            if "ready" in reply:
                self.forks = reply["forks"]
            else:
                kill_descendants(self._spared())
                if "killed" in reply and self.forks:
                    self._await_word_of_death()
            reusable = "ready" in reply or (self.forks and self.worker.poll() is None)
            send(sys.stdout.buffer, **reply, reusable=reusable)

    def _await_word_of_death(self) -> None:
        """The worker reports even a fork that was killed, and that must not pass for the next run's reply."""
        with suppress(queue.Empty):
            if self.replies.get(timeout=30):
                return
        self.forks = False

    def _listen_to_harness(self) -> None:
        # The pipe closes however the harness ends, also by kill -9.
        _forward(sys.stdin.buffer, self.orders)
        self.abandoned.set()

    def _spared(self) -> int | None:
        return self.worker.pid if self.forks else None

    def _watch(self, time_limit: float, memory_limit: float) -> Message:
        """Wait for the worker's reply, or for a limit to be passed. Adds what was used until then."""
        stage, deadline = "loading", time.monotonic() + STALL_SECONDS
        peak, cpu = 0, 0.0
        while not (reply := self._next_reply()):
            memory, cpu = usage(descendants(self._spared()))
            self.mailbox.trim_output(above=MAX_OUTPUT_BYTES)
            if stage == "loading" and self.mailbox.progress.exists():
                stage, deadline = "solving", time.monotonic() + time_limit + GRACE_SECONDS
            if stage == "solving" and self.mailbox.stopped.exists():
                # Writing the answer takes a copy of it, which is not the solver's doing.
                stage, deadline, memory_limit = "answering", time.monotonic() + STALL_SECONDS, 2 * memory_limit
            if stage != "answering" or memory > memory_limit:
                peak = max(peak, memory)
            if memory > memory_limit:
                reply = {"killed": "memory"}
                break
            if time.monotonic() > deadline:
                reply = {"killed": "time" if stage == "solving" else "stall"}
                break
        return {**reply, "peak_memory": peak, "cpu": cpu, "ended": time.monotonic()}

    def _next_reply(self) -> Message | None:
        if self.abandoned.is_set():
            raise BrokenPipeError
        try:
            reply = self.replies.get(timeout=POLL_SECONDS)
        except queue.Empty:
            # A child of a dead worker may hold the pipe open.
            return None if self.worker.poll() is None else {"exit_code": self.worker.returncode}
        if reply is None:
            return {"exit_code": self.worker.wait()}
        if "compiling" in reply:
            send(sys.stdout.buffer, **reply)
            return None
        return reply


def _forward(pipe: IO[bytes], messages: "queue.SimpleQueue[Message | None]") -> None:
    while message := receive(pipe):
        messages.put(message)
    messages.put(None)


def main() -> None:
    mailbox = Mailbox(Path(sys.argv[1]))
    adopt_orphans()
    try:
        with suppress(BrokenPipeError):
            Supervisor(mailbox).serve()
    finally:
        kill_descendants()
        shutil.rmtree(mailbox.folder, ignore_errors=True)
    os._exit(0)  # An ordinary exit would wait for the lock of a pipe that a thread is reading.


if __name__ == "__main__":
    main()
