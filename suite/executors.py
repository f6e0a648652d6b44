"""Where jobs are done."""

from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol

from .conditions import SolverInfo, conditions_here
from .isolation.pool import Pool
from .jobs import Job, perform
from .records import Conditions, Row


class Executor(Protocol):
    def slots(self) -> int:
        """How many jobs it can do at once."""

    def conditions(self, solver: SolverInfo) -> Conditions:
        """The conditions under which it would run the solver."""

    def submit(self, job: Job) -> Future[Row]:
        """Start a job."""

    def close(self) -> None:
        """Kill whatever is still running."""


class LocalExecutor:
    """Threads, which only wait for the processes that solve."""

    def __init__(self, jobs: int, folders: list[str]):
        self._jobs = jobs
        self._pool = Pool(folders)
        self._threads = ThreadPoolExecutor(jobs)

    def slots(self) -> int:
        return self._jobs

    def conditions(self, solver: SolverInfo) -> Conditions:
        return conditions_here(solver)

    def submit(self, job: Job) -> Future[Row]:
        return self._threads.submit(perform, job, self._pool)

    def close(self) -> None:
        self._pool.close()
        self._threads.shutdown(cancel_futures=True)
