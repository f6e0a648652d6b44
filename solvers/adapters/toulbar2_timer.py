"""Stopping toulbar2 by the wall clock.

It holds the GIL, and stops only on SIGVTALRM or SIGINT. Its own timer counts whole seconds of CPU, which on a busy
machine pass long after the time limit, when the equilibrium in hand is lost.
"""

import ctypes
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from .interrupts import reclaim_ctrl_c

_NEVER = 2**24


@contextmanager
def stopping_after(solver: Any, seconds: float) -> Iterator[None]:
    """Inside the block, Ctrl-C or the passing of `seconds` ends the solver's search."""
    seconds = min(max(seconds, 1e-3), _NEVER)
    try:
        # This installs its handlers of both signals.
        solver.timer(_NEVER)
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds + 0.02)
        with _alarm(seconds) if sys.platform == "linux" else nullcontext():
            yield
    finally:
        solver.timerStop()
        reclaim_ctrl_c()


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """A POSIX timer that sends SIGVTALRM. If none can be had, the timer of CPU seconds is left."""
    system, timer = ctypes.CDLL("librt.so.1"), ctypes.c_void_p()
    # A `struct sigevent`: a word, the signal, and zeros, which ask for a plain signal.
    event = (ctypes.c_int * 16)()
    event[ctypes.sizeof(timer) // ctypes.sizeof(ctypes.c_int)] = signal.SIGVTALRM
    if system.timer_create(time.CLOCK_MONOTONIC, event, ctypes.byref(timer)):
        yield
        return
    try:
        system.timer_settime(timer, 0, (ctypes.c_long * 4)(0, 0, int(seconds), int(seconds % 1 * 1e9)), None)
        yield
    finally:
        system.timer_delete(timer)
