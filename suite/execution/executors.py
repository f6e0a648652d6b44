"""Where jobs are done."""

from concurrent.futures import Future, ThreadPoolExecutor
from typing import Protocol

from ...solvers.registry import split_spec
from ..isolation.pool import Pool
from ..storage.conditions import SolverInfo, conditions_here
from ..storage.records import Conditions, Row
from .jobs import Job, perform


class Executor(Protocol):
    def slots(self) -> int:
        """How many jobs it can do at once."""

    def conditions(self, solver: SolverInfo) -> Conditions:
        """The conditions under which it would run the solver."""

    def prepare(self, specs: list[str]) -> None:
        """Hear which solvers are about to be needed."""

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

    def prepare(self, specs: list[str]) -> None:
        # Two specs of one solver would compile the same kernels twice.
        for spec in {split_spec(spec)[0]: spec for spec in specs}.values():
            self._pool.prepare(spec)

    def submit(self, job: Job) -> Future[Row]:
        return self._threads.submit(perform, job, self._pool)

    def close(self) -> None:
        self._pool.close()
        self._threads.shutdown(cancel_futures=True)
