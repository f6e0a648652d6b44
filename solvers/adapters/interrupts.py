"""Living with compiled solvers, which write to standard output, take over Ctrl-C, and do not watch our clock."""

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from ..clock import Clock

T = TypeVar("T")


def supervised(search: Callable[[], T], stop: Callable[[], None], clock: Clock | None = None) -> T:
    """Run `search` in another thread, so that this one can `stop` it on Ctrl-C or when `clock` runs out."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(search)
        try:
            while not wait([running], timeout=0.05).done:
                if clock is not None:
                    clock.check()
        finally:
            # Again and again, since a request to stop is lost if it comes before the search has begun.
            while not running.done():
                stop()
                wait([running], timeout=0.05)
        return running.result()


@contextmanager
def silenced() -> Iterator[None]:
    """Discard whatever the process writes to file descriptor 1 inside the block."""
    _flush()
    with Path(os.devnull).open("wb") as sink:
        original = os.dup(1)
        os.dup2(sink.fileno(), 1)
        try:
            yield
        finally:
            _flush()
            os.dup2(original, 1)
            os.close(original)


def reclaim_ctrl_c() -> None:
    """Put Python's SIGINT handler back in place of a library's, and unblock the signal."""
    handler = signal.getsignal(signal.SIGINT)
    if handler is not None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, handler)
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])


def _flush() -> None:
    """Empty Python's buffer and C's, so that their text goes where descriptor 1 points now."""
    if sys.stdout is not None:
        sys.stdout.flush()
    with suppress(OSError, AttributeError):
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
