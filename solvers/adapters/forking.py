"""A time limit for compiled code that cannot be interrupted: it runs in a fork, which ends at the limit."""

import math
import os
import pickle
import signal
import sys
import tempfile
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, NoReturn, cast

from ..clock import Clock
from .interrupts import T

CAN_FORK = sys.platform != "win32"
# The system's timer takes no more than about three years.
_LONGEST_ALARM = 1e7


class Crashed(RuntimeError):
    """A fork ended without a result."""


def stoppable(work: Callable[[], T], clock: Clock) -> T:
    """Do `work`, and raise TimeoutError at the time limit. Of its effects, only its result and the clock's are kept.

    There is no fork, and so no cost, without a limit or under a harness that ends this process itself.
    """
    if clock.enforced or clock.remaining() == math.inf or not CAN_FORK:
        return work()
    clock.check()
    try:
        result, notes, seconds, cpu_seconds = in_fork(
            lambda: (work(), clock.statistics, clock.seconds, clock.cpu_seconds), clock.remaining()
        )
    except Crashed:
        clock.check()
        raise
    clock.seconds.update(seconds)
    clock.cpu_seconds.update(cpu_seconds)
    clock.note(**notes)
    return result


def in_fork(work: Callable[[], T], seconds: float) -> T:
    """What `work` returns or raises in a copy of this process. Raises Crashed if that dies, as it does at `seconds`."""
    if sys.platform == "win32":
        raise Crashed("this system cannot fork")
    with tempfile.TemporaryFile() as file:
        with warnings.catch_warnings():
            # Other threads are left behind, and the work needs none of them.
            warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
            pid = os.fork()
        if not pid:
            _work_and_exit(work, seconds, file)
        try:
            code = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        except BaseException:
            with suppress(OSError):
                os.kill(pid, signal.SIGKILL)
                os.waitpid(pid, 0)
            raise
        if code:
            raise Crashed(f"the solver {ending_of(code)}")
        file.seek(0)
        result, error = pickle.load(file)
    if error is not None:
        raise error
    return cast(T, result)


def ending_of(code: int) -> str:
    """How a process ended, given its exit code or the negated number of a signal."""
    return f"was killed by signal {-code}" if code < 0 else f"exited with code {code}"


def _work_and_exit(work: Callable[[], T], seconds: float, file: IO[bytes]) -> NoReturn:
    code = 1
    try:
        if sys.platform != "win32":
            # The parent sees to Ctrl-C. The alarm ends this process even if the parent has gone.
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.pthread_sigmask(signal.SIG_SETMASK, [signal.SIGINT])
            signal.setitimer(signal.ITIMER_REAL, min(max(seconds, 0) + 1e-3, _LONGEST_ALARM))
        outcome: tuple[Any, Exception | None]
        try:
            outcome = work(), None
        except Exception as error:
            outcome = None, error
        pickle.dump(outcome, file, pickle.HIGHEST_PROTOCOL)
        file.flush()
        code = 0
    finally:
        os._exit(code)
