"""Find, measure and kill the descendants of this process."""

import ctypes
import os
import signal
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import psutil

_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36
# A process that waits on a dead disk cannot be killed. It must not stop the suite.
_KILL_SECONDS = 30


def adopt_orphans() -> None:
    """On Linux, become the parent of every descendant that loses its own, so that no daemon escapes."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def die_with_parent() -> None:
    """On Linux, have the kernel kill this process when its parent dies."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)


def descendants(spare: int | None = None) -> list[psutil.Process]:
    """Every process below this one, except the process `spare` itself."""
    me = os.getpid()
    pids = _listed_descendants(me) if Path(f"/proc/{me}/task/{me}/children").exists() else _scanned_descendants()
    found = []
    for pid in set(pids) - {me, spare}:
        with suppress(psutil.Error):
            found.append(psutil.Process(pid))
    return found


def _listed_descendants(pid: int) -> Iterator[int]:
    """Linux lists each thread's children, which is far cheaper than looking at every process."""
    with suppress(OSError):
        for thread in Path(f"/proc/{pid}/task").iterdir():
            with suppress(OSError):
                for child in map(int, (thread / "children").read_bytes().split()):
                    yield child
                    yield from _listed_descendants(child)


def _scanned_descendants() -> Iterator[int]:
    yield from (child.pid for child in psutil.Process().children(recursive=True))
    # Where orphans cannot be adopted, they are still in the session that this process leads.
    if sys.platform not in ("linux", "win32") and os.getsid(0) == os.getpid():
        for pid in psutil.pids():
            with suppress(OSError):
                if pid and os.getsid(pid) == os.getpid():
                    yield pid


def usage(processes: Iterable[psutil.Process]) -> tuple[int, float]:
    """Their resident bytes, and their seconds of CPU with those of the children that they have waited for."""
    memory, cpu = 0, 0.0
    for process in processes:
        with suppress(psutil.Error):
            memory += process.memory_info().rss
            cpu += sum(process.cpu_times()[:4])
    return memory, cpu


def kill_descendants(spare: int | None = None) -> None:
    """Kill until none is left, since a process may start another while its siblings die."""
    deadline = time.monotonic() + _KILL_SECONDS
    while (victims := descendants(spare)) and time.monotonic() < deadline:
        for victim in victims:
            with suppress(psutil.Error):
                victim.kill()
        time.sleep(0.002)
        if sys.platform != "win32":
            for victim in victims:
                with suppress(ChildProcessError):
                    os.waitpid(victim.pid, os.WNOHANG)


def own_peak_memory() -> int:
    """The most bytes that this process has had resident, where the system keeps count; else those it has now."""
    # `ru_maxrss` will not do: it starts from the size of whichever process started this one.
    with suppress(OSError, IndexError):
        return int(Path("/proc/self/status").read_bytes().split(b"VmHWM:")[1].split()[0]) * 1024
    memory = psutil.Process().memory_info()
    return int(getattr(memory, "peak_wset", memory.rss))
