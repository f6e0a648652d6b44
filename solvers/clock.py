"""The clock of one run: wall and CPU time by phase, and the solver's statistics."""

import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Statistic = bool | int | float | str


def _cpu_time() -> float:
    """Seconds of CPU used by this process and the children that it has waited for."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


class Clock:
    """Starts when it is made. Phases do not nest, and a phase that recurs adds up.

    The built-in solvers use `masks`, `decompose`, `encode`, `load`, `search` and `extract`. `observer` hears
    of each new phase and note, so that a harness knows how far a run had come when it had to be killed.
    `enforced` says that a harness will kill this process at the limit, so that a solver needs no guard of its own.
    """

    def __init__(
        self, time_limit: float | None = None, observer: Callable[["Clock"], None] | None = None, enforced: bool = False
    ):
        self.enforced = enforced
        self.seconds: dict[str, float] = {}
        self.cpu_seconds: dict[str, float] = {}
        self.statistics: dict[str, Statistic] = {}
        self.current_phase: str | None = None
        self._observer = observer
        self.time_limit = math.inf if time_limit is None else time_limit
        self._cpu_start = _cpu_time()
        self._start = time.perf_counter()

    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    def remaining(self) -> float:
        """Seconds until the time limit: infinite without one, negative after it."""
        return self.time_limit - self.elapsed()

    def part(self, seconds: float) -> "Clock":
        """A clock that runs out after `seconds` at most. It has its own statistics, and its phases count here."""

        def show_phase(part: Clock) -> None:
            self.current_phase = part.current_phase
            self._tell()

        part = Clock(min(seconds, self.remaining()), show_phase)
        part.seconds, part.cpu_seconds = self.seconds, self.cpu_seconds
        return part

    def to_spare(self) -> float:
        """The seconds for which a search may go on, if it must still hand over its best before the limit."""
        return self.remaining() - min(0.02 + 0.05 * self.time_limit, 0.25 * self.time_limit, 1.0)

    def check(self) -> None:
        """Raise TimeoutError after the time limit."""
        if self.remaining() < 0:
            raise TimeoutError(f"no answer within {self.time_limit:g} s")

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        self.current_phase = name
        self._tell()
        cpu, wall = _cpu_time(), time.perf_counter()
        try:
            yield
        finally:
            self.seconds[name] = self.seconds.get(name, 0.0) + time.perf_counter() - wall
            self.cpu_seconds[name] = self.cpu_seconds.get(name, 0.0) + _cpu_time() - cpu
            self.current_phase = None

    def note(self, **statistics: Statistic) -> None:
        """Record statistics. `variables`, `clauses` and `table_rows` are the size of the model."""
        self.statistics.update(statistics)
        self._tell()

    def stop(self) -> None:
        """Record the time since the start as `total`."""
        self.seconds["total"] = self.elapsed()
        self.cpu_seconds["total"] = _cpu_time() - self._cpu_start

    def _tell(self) -> None:
        if self._observer is not None:
            self._observer(self)
