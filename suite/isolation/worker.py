"""The process that warms one solver up, then forks for each run.

Where it cannot fork, it does one run itself and exits.
"""

import faulthandler
import gc
import os
import pickle
import sys
import threading
import traceback
import warnings
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, NoReturn

from ...core import kernel_cache
from ...core.compiled import announcing
from ...core.errors import InputError
from ...solvers import Solver, Unsupported
from ...solvers.in_process import prepare, task_named, warm_up
from ...solvers.registry import make_solver
from ...solvers.tasks import TASKS
from .attempt import attempt
from .mailbox import Mailbox, Message, receive, send
from .processes import descendants, die_with_parent


def main() -> None:
    die_with_parent()
    orders, replies = _take_pipes()
    mailbox = Mailbox(Path(sys.argv[1]))
    if not (order := receive(orders)):
        return
    setup = order["setup"]
    # The solver `first`, if there is one, takes the first run only.
    later = setup if setup.get("first") else None
    if (solver := _warm_solver({**setup, "spec": setup.get("first") or setup["spec"]}, replies)) is None:
        return
    # A fork would lose the threads, and share the processes, that the warm-up has started.
    forks = setup["fork"] and threading.active_count() == 1 and not descendants()
    # The idle threads of native libraries, such as BLAS, see to a fork themselves.
    warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
    send(replies, ready=True, forks=forks)
    prepared = {(setup.get("task"), False)}
    for run, order in enumerate(iter(partial(receive, orders), None)):
        if later and run == 1:
            solver, prepared = _warm_solver(later, replies), {(setup.get("task"), False)}
            assert solver is not None
        if (kind := tuple(order["kind"])) not in prepared:
            prepared.add(kind)
            _prepare(solver, kind[0], kind[1], replies)
        if sys.platform != "win32" and forks and (pid := os.fork()):
            send(replies, exit_code=os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
            continue
        orders.close()
        _run_and_exit(solver, mailbox)


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the pipes out of the way of a solver that prints or reads."""
    orders, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable(all_threads=False)
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    return orders, replies


def _warm_solver(setup: Message, replies: IO[bytes]) -> Solver | None:
    sys.path[:] = setup["path"]
    # Imports make many objects and little garbage. Frozen, they are not copied page by page when a fork collects.
    gc.disable()
    try:
        solver = pickle.loads(bytes.fromhex(setup["pickled"])) if setup.get("pickled") else make_solver(setup["spec"])
        warm_up(solver, partial(_tell_of_compiling, replies))
        _prepare(solver, setup.get("task", ""), False, replies)
    except InputError as error:
        send(replies, bad_input=str(error))
        return None
    except Unsupported as reason:
        send(replies, unsupported=str(reason))
        return None
    gc.freeze()
    gc.enable()
    return solver


def _prepare(solver: Solver, task: str, compact: bool, replies: IO[bytes]) -> None:
    """In the warm process, so that all later forks have what it loads."""
    if task in TASKS:
        with announcing(partial(_tell_of_compiling, replies)):
            prepare(solver, task_named(task), compact)
        gc.freeze()


def _tell_of_compiling(replies: IO[bytes]) -> None:
    send(replies, compiling=True, cached=not kernel_cache.uncached)


def _run_and_exit(solver: Solver, mailbox: Mailbox) -> NoReturn:
    code = 1
    try:
        die_with_parent()
        attempt(solver, mailbox)
        code = 0
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(Exception):
            sys.stdout.flush()
        os._exit(code)


if __name__ == "__main__":
    main()
