"""Solvers that misbehave. Tests also copy this file into a folder, as a user's own module."""

import ctypes
import itertools
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from pnebench.games import is_equilibrium
from pnebench.solvers import Answer, Status, Task, Unsupported


class Honest:
    """Tries every profile, and answers with NumPy's types, as users do."""

    tasks = frozenset({Task.EXISTS, Task.COUNT})

    def solve(self, game, request, clock):
        with clock.phase("search"):
            profiles = map(np.array, itertools.product(*map(range, game.strategies)))
            found = [profile for profile in profiles if is_equilibrium(game, profile)]
        clock.note(found=np.int64(len(found)))
        status = "equilibrium" if found else "none"
        if request.task == Task.COUNT:
            return Answer(status, count=np.int64(len(found)))
        return Answer(status, profile=found[0] if found else None)


class Scripted(Honest):
    """Does what the file `script` says for the run's seed and players, and logs each call in the file `calls`.

    A line of the script is `SEED ACT` or `SEED/PLAYERS ACT`; it is used up if it ends in `once`.
    """

    def __init__(self, folder: str = "."):
        self.folder = Path(folder)

    def solve(self, game, request, clock):
        with (self.folder / "calls").open("a") as calls:
            calls.write(f"{request.seed} {os.getpid()}\n")
        script = self.folder / "script"
        for line in script.read_text().splitlines() if script.exists() else ():
            when, act, *once = line.split()
            if when in (str(request.seed), f"{request.seed}/{game.players}"):
                if once:
                    script.write_text(script.read_text().replace(line + "\n", ""))
                return ACTS[act](game, clock, self.folder)
        return super().solve(game, request, clock)


class ByTitle(Honest):
    """Does what the game's title, `ACT FOLDER`, says. One warm process then serves many tests."""

    def solve(self, game, request, clock):
        act, _, folder = game.title.partition(" ")
        return ACTS[act](game, clock, Path(folder)) if act else super().solve(game, request, clock)


class SlowToWarm(Honest):
    def warm_up(self):
        time.sleep(0.5)


class CrashesWarmingUp(Honest):
    def warm_up(self):
        print("about to crash", flush=True)
        os.abort()


class HangsWarmingUp(Honest):
    def warm_up(self):
        hang_with_children(None, None, Path())


class LacksAnExtra(Honest):
    def warm_up(self):
        raise Unsupported("pip install something")


class Idle:
    tasks = frozenset({Task.EXISTS})

    def solve(self, game, request, clock):
        with clock.phase("search"):
            return Answer(Status.UNKNOWN)


def hang(game, clock, folder):
    with clock.phase("encode"):
        time.sleep(0.05)
    clock.note(clauses=12)
    with clock.phase("search"):
        time.sleep(600)


def ignore_signals(game, clock, folder):
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, signal.SIG_IGN)
    sum(itertools.repeat(0))  # This never releases the GIL.


def eat_memory(game, clock, folder):
    clock.note(primal_width=41)
    hoard = []
    for _ in range(400):
        hoard.append(b"x" * 10**7)
        time.sleep(0.002)
    time.sleep(600)


def feed_a_child(game, clock, folder):
    subprocess.run([sys.executable, "-Ic", "import time; x = b'x' * 400_000_000; time.sleep(600)"], check=False)


def segfault(game, clock, folder):
    print("last words")
    ctypes.string_at(0)


def start_children(folder):
    """A child, and a daemon that leaves both the session and its parent. Their ids go in the file `pids`."""
    child = subprocess.Popen(["sleep", "600"])
    daemon = subprocess.run(
        ["sh", "-c", "sleep 600 >/dev/null 2>&1 & echo $!"], start_new_session=True, capture_output=True, check=True
    )
    (folder / "pids.tmp").write_text(f"{os.getpid()} {child.pid} {int(daemon.stdout)}")
    (folder / "pids.tmp").replace(folder / "pids")


def hang_with_children(game, clock, folder):
    start_children(folder)
    time.sleep(600)


def leave_children(game, clock, folder):
    start_children(folder)
    return Answer(Status.UNKNOWN)


def stop_at_the_limit(game, clock, folder):
    time.sleep(clock.remaining())
    return Answer(Status.UNKNOWN, message="did my best")


def answer_late(game, clock, folder):
    time.sleep(clock.remaining() + 0.05)
    return Answer(Status.NONE)


def compile_late(game, clock, folder):
    import numba

    return Answer(Status.UNKNOWN, message=str(numba.njit(lambda: 1)()))


def chatter(game, clock, folder):
    while True:
        print("blah " * 10_000)


def kill_its_parent(game, clock, folder):
    os.kill(os.getppid(), signal.SIGKILL)
    time.sleep(600)


def bad_profile(game, clock, folder):
    profiles = itertools.product(*map(range, game.strategies))
    return Answer(Status.EQUILIBRIUM, profile=next(p for p in profiles if not is_equilibrium(game, p)))


ACTS = {
    **{act.__name__: act for act in (hang, ignore_signals, eat_memory, feed_a_child, segfault, chatter, bad_profile)},
    **{act.__name__: act for act in (hang_with_children, leave_children, kill_its_parent)},
    **{act.__name__: act for act in (stop_at_the_limit, answer_late, compile_late)},
    "abort": lambda *_: os.abort(),
    "exit": lambda *_: os._exit(0),
    "raise": lambda *_: 1 / 0,
    "nonsense": lambda *_: 42,
    "deny": lambda *_: Answer(Status.NONE),
    "give_up": lambda *_: Answer(Status.TIMEOUT),
    "huge_count": lambda *_: Answer(Status.EQUILIBRIUM, count=10**5000 + 1),
}
