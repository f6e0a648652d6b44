"""Jobs on a Dask cluster. Each worker does them just as a local run would, with a pool of its own."""

import logging
import pickle
import shutil
import tempfile
import threading
import time
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...solvers import Status
from ..isolation.pool import Pool
from ..plans.user_code import imported_sources
from ..storage.conditions import SolverInfo, conditions_here
from ..storage.records import Conditions, Result, Row
from .jobs import Job, perform

CONNECT_SECONDS = 15
# A client that was killed says no goodbye, so a worker lets go of its warm solvers after this long without a job.
IDLE_SECONDS = 60

log = logging.getLogger("pnebench")


class ClusterExecutor:
    def __init__(self, address: str, folders: list[str]):
        try:
            import distributed
        except ImportError:
            raise InputError('--scheduler needs Dask; in the source folder, run: pip install ".[cluster]"') from None
        connect: Any = distributed.Client
        try:
            self._client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
        self._token = uuid.uuid4().hex
        self._sources = imported_sources(folders)
        self._slots, self._counted = 0, time.monotonic()
        self._conditions: dict[str, Conditions] = {}

    def slots(self) -> int:
        if not self._slots or time.monotonic() > self._counted + 1:
            self._slots, self._counted = sum(self._reach(self._client.nthreads).values()), time.monotonic()
        return max(1, self._slots)

    def conditions(self, solver: SolverInfo) -> Conditions:
        if not self._reach(self._client.nthreads):
            log.warning("Waiting for a worker to join the cluster.")
        try:
            self._conditions[solver.spec] = self._client.submit(conditions_here, solver, pure=False).result()
        except Exception as error:
            raise InputError(f"the cluster cannot run pnebench; is it installed on every node? {error}") from None
        return self._conditions[solver.spec]

    def prepare(self, specs: list[str]) -> None:
        """Each worker warms a solver up when it first needs it."""

    def submit(self, job: Job) -> Future[Row]:
        # The game travels with its task: data scattered to a worker would be lost with it.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            arguments = self._token, pickle.dumps((job, self._sources))
            task = self._reach(lambda: self._client.submit(_perform_on_worker, *arguments, pure=False))
        future: Future[Row] = Future()
        # The client forgets a task that nobody holds.
        future.add_done_callback(lambda _: task.release())
        task.add_done_callback(lambda _: self._settle(future, task, job))
        return future

    def _settle(self, future: Future[Row], task: Any, job: Job) -> None:
        from distributed import KilledWorker

        try:
            future.set_result(task.result())
        except KilledWorker:
            result = Result(str(Status.ERROR), message="every worker that tried this run died")
            future.set_result(Row(job.run, self._conditions[job.solver.spec], result))
        except BaseException as error:  # A cancelled task raises no ordinary exception.
            future.set_exception(_lost(error) if task.cancelled() else error)

    def _reach(self, call: Callable[[], Any]) -> Any:
        try:
            return call()
        except Exception as error:  # Dask has no one class for a connection that has gone.
            raise _lost(error) from error

    def close(self) -> None:
        # Dask would log a traceback for each message that the closing cuts off.
        disabled = logging.root.manager.disable
        logging.disable(logging.ERROR)
        try:
            if self._client.status == "running":
                with suppress(Exception):  # Workers that cannot be reached clean up by themselves.
                    self._client.run(_dismiss, self._token, on_error="ignore")
            self._client.close()
        finally:
            logging.disable(disabled)


def _lost(error: BaseException) -> ConnectionError:
    return ConnectionError(f"lost the Dask scheduler ({type(error).__name__}); the same command resumes the run")


class _Session:
    """A worker's warm solvers, and its copy of the user's modules, for one client."""

    def __init__(self, sources: dict[str, bytes]):
        self.folder = Path(tempfile.mkdtemp(prefix="pnebench-"))
        for name, source in sources.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(source)
        self.pool = Pool([str(self.folder)])
        self.busy = 0
        self.last_used = time.monotonic()


_sessions: dict[str, _Session] = {}
_dismissed: set[str] = set()
_lock = threading.RLock()


def _perform_on_worker(token: str, payload: bytes) -> Row:
    job, sources = pickle.loads(payload)
    with _lock:
        if token in _dismissed:  # The task was on its way when the client stopped.
            raise InterruptedError("the run was stopped")
        if token not in _sessions:
            _sessions[token] = _Session(sources)
            threading.Thread(target=_end_when_idle, args=(token,), daemon=True).start()
        session = _sessions[token]
        session.busy += 1
    try:
        return perform(job, session.pool)
    finally:
        with _lock:
            session.busy, session.last_used = session.busy - 1, time.monotonic()


def _end_when_idle(token: str) -> None:
    while session := _sessions.get(token):
        with _lock:
            if not session.busy and time.monotonic() > session.last_used + IDLE_SECONDS:
                _end_session(token)
        time.sleep(1)


def _dismiss(token: str) -> None:
    with _lock:
        _dismissed.add(token)
        _end_session(token)


def _end_session(token: str) -> None:
    with _lock:
        if session := _sessions.pop(token, None):
            session.pool.close()
            shutil.rmtree(session.folder, ignore_errors=True)
