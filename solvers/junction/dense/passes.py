"""Run a plan: one pass for each group of primes and each slice, shared out among threads and within the memory."""

from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from itertools import product
from threading import Lock

import numpy as np
from numpy.typing import NDArray

from ...clock import Clock
from ...contract import Task
from .adjoint import differentiate
from .arena import ROW_COUNT, Arena, entry, new_arena, start_pass
from .contraction import contract
from .fitting import Fit
from .lanes import LANES
from .listing import new_scratch
from .network import network_of
from .residues import Remainders, fields
from .sampling import Sampler
from .schedule import ENTRIES
from .states import States

# How often the clock is looked at. A run that is forecast to be shorter needs no thread to watch it.
_TICK = 0.05


class Passes:
    """`run` fills in the count, and what the marginals or the samples need if that is the task."""

    def __init__(self, fit: Fit, task: Task):
        plan, self._threads, self._rows = fit
        self._plan, self._task = plan, task
        self._kept: dict[int, Arena] = {}
        self._fields = fields(plan.groups)
        self._primes = np.array([[field.prime for field in group] for group in self._fields])
        self._remainders, states = Remainders(self._primes.ravel().tolist()), plan.states
        slices = product(*map(range, states.counts[plan.sliced].tolist()))
        self._jobs: Iterator[tuple[tuple[int, ...], int]] = ((s, g) for s in slices for g in range(plan.groups))
        self._lock, self._cancelled = Lock(), np.zeros(1, np.int64)
        self._count = np.zeros((plan.groups, LANES), np.int64)
        shape = (len(states.counts) if task == Task.MARGINALS else 0, states.arc_weights.shape[1])
        self._by_strategy = np.zeros((*shape, plan.groups, LANES), np.int64)
        self._table_rows = self._peak_rows = self._rows_joined = 0

    def run(self, clock: Clock) -> bool:
        """False if more rows survive than an arena holds."""
        if self._threads == 1 and self._plan.seconds < _TICK:
            return self._work()
        with ThreadPoolExecutor(self._threads) as pool:
            pending = {pool.submit(self._work) for _ in range(self._threads)}
            try:
                while pending:
                    clock.check()
                    done, pending = wait(pending, _TICK, FIRST_COMPLETED)
                    if not all(future.result() for future in done):
                        return False
            finally:
                self._cancelled[0] = 1
        return True

    @property
    def count(self) -> int:
        return self._remainders.integer(self._count.ravel().tolist())

    def marginals(self, clock: Clock) -> Iterator[list[int]]:
        """Each player's list is as long as the longest."""
        for residues in self._by_strategy.reshape(*self._by_strategy.shape[:2], -1):
            clock.check()
            yield list(map(self._remainders.integer, residues.tolist()))

    def sampler(self) -> Sampler:
        return Sampler(self._plan, [self._kept[group] for group in range(self._plan.groups)], self._remainders)

    def statistics(self) -> dict[str, int]:
        """A row is counted once as `table_rows`, and once for each group of primes as `rows_joined`."""
        rows = {"table_rows": self._table_rows, "peak_rows": self._peak_rows, "rows_joined": self._rows_joined}
        return rows | {"primes": self._primes.size}

    def _work(self) -> bool:
        plan, schedule = self._plan, self._plan.schedule
        arena: Arena | None = None
        scratch = new_scratch(len(plan.order), int(plan.states.counts.max()), schedule.forecast[:, ENTRIES].max())
        while (job := self._next_job()) is not None:
            chosen, group = job
            states = plan.states.fixed(plan.sliced, chosen) if any(chosen) else plan.first_slice
            network = network_of(states, plan.order) if any(chosen) else plan.network
            arena = arena or new_arena(self._rows, len(schedule.steps), self._cancelled)
            start_pass(arena, network, self._fields[group])
            if not contract(network, schedule, scratch, arena, self._task != Task.COUNT):
                return False
            self._add_count(arena, group)
            if self._task == Task.SAMPLE:
                self._kept[group], arena = arena, None
            elif self._task == Task.MARGINALS:
                by_state = np.zeros((*states.strategy.shape, LANES))
                if not differentiate(network, schedule, scratch, arena, by_state.reshape(-1, LANES)):
                    return False
                self._add_marginals(states, by_state.astype(np.int64), group)
        return True

    def _next_job(self) -> tuple[tuple[int, ...], int] | None:
        with self._lock:
            return next(self._jobs, None)

    def _add_count(self, arena: Arena, group: int) -> None:
        row, rows = entry(arena, len(arena.places) - 1, 0), arena.places[:, ROW_COUNT]
        with self._lock:
            self._count[group] = (self._count[group] + row) % self._primes[group]
            self._rows_joined += int(rows.sum())
            self._table_rows += 0 if group else int(rows.sum())
            self._peak_rows = max(self._peak_rows, int(rows.max()))

    def _add_marginals(self, states: States, by_state: NDArray[np.int64], group: int) -> None:
        with self._lock:
            totals, order = self._by_strategy[:, :, group], self._plan.order
            for state in range(by_state.shape[1]):
                totals[order, states.strategy[order, state]] += by_state[:, state]
            totals %= self._primes[group]
