"""One pass of messages from the leaves to the root, which can be paused and taken up again."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ...clock import Clock
from ..memory import Memory
from ..planning.forecast import Forecast
from . import workspace as ws
from .circuit import Circuit, prune
from .counting import count_up, no_numbers, total
from .layout import lay_out
from .messages import advance
from .threads import Team

# From this many arcs, those that lead nowhere are dropped before more room is made.
_PRUNE_FROM = 1 << 24


class Keep(Enum):
    """What a pass keeps of its tables, which decides its semiring."""

    WITNESS = auto()
    CHEAPEST = auto()
    BEST = auto()
    COUNT = auto()
    CIRCUIT = auto()


_MODES = {Keep.WITNESS: ws.ONE_ARC, Keep.CHEAPEST: ws.CHEAPEST_ARC, Keep.BEST: ws.BEST_ARC}


@dataclass(frozen=True)
class Resources:
    """Threads share a step whose left table has `large_rows` rows. With fewer, that costs more than it saves."""

    clock: Clock
    memory_limit: int | None = None
    threads: int = 1
    large_rows: int = 1 << 15


class Passing:
    """With CHEAPEST, rows may violate the players' own masks, `bound` of them at most. BEST maximises the scores.

    Where a pass pauses, and what it makes, do not depend on the memory limit.
    """

    def __init__(self, forecast: Forecast, keep: Keep, resources: Resources, bound: int = 0):
        self.forecast, self.keep, self.empty = forecast, keep, False
        self.table_rows, self.peak_rows = 0, 0
        self.memory, self._clock, self._bound = Memory(resources.memory_limit), resources.clock, bound
        self._layout, mode = lay_out(forecast), _MODES.get(keep, ws.EVERY_ARC)
        self._scratch = ws.make_scratch(forecast.factors, self._layout, self.memory)
        # Pages that are never written cost nothing, whereas growing copies the arcs.
        room = (resources.memory_limit or 2**31) // 128
        arcs = int(min(1 << 17 if keep is Keep.COUNT else 2 * forecast.cost, room, _PRUNE_FROM))
        rows = min(1 << 17, room // self._layout.kept.shape[1])
        self._space = ws.make_workspace(self._layout, mode, self.memory, rows=rows, arcs=arcs)
        self._prune_from = min(_PRUNE_FROM, room) if resources.memory_limit else _PRUNE_FROM
        self._inside = no_numbers(self.steps if keep is Keep.COUNT else 0, self.memory)
        threads = 1 if mode >= ws.COSTED else resources.threads
        self._team = Team(forecast, self._layout, threads, resources.large_rows, self.memory, self._clock)

    @property
    def steps(self) -> int:
        return len(self.forecast.plan.factor)

    @property
    def step(self) -> int:
        return int(self._space.cursor[ws.STEP])

    @property
    def work(self) -> int:
        """The pairs of rows joined so far."""
        return int(self._space.cursor[ws.WORK])

    @property
    def violations(self) -> int:
        return int(self._space.cursor[ws.COST])

    @property
    def score(self) -> int:
        return -int(self._space.cursor[ws.COST])

    @property
    def count(self) -> int:
        return 0 if self.empty else total(self._inside)

    @property
    def circuit(self) -> Circuit:
        space = self._space
        return Circuit(self.forecast.plan, space.mode, space.rows, space.ends, space.pairs, space.outs)

    def run(self, budget: float) -> bool:
        """Go on until the root or an empty table, and return True, or until `work` passes `budget`."""
        with self._team:
            while self.step < self.steps and not self.empty:
                self._clock.check()
                if self.work > budget:
                    return False
                start = self.step
                status = self._advance(budget)
                self.empty = status == ws.EMPTY
                self._digest(start, status)
                self._make_room(status)
        return True

    def _advance(self, budget: float) -> int:
        factors, plan = self.forecast.factors, self.forecast.plan
        soft = len(factors.variables) if self.keep is Keep.CHEAPEST else 0
        limits = ws.Limits(self.steps, int(min(self.work + ws.SLICE, budget)), self._team.large, soft, self._bound)
        status = advance(factors, plan, self._layout, self._space, self._scratch, limits)
        if status == ws.LARGE:
            self._space, status = self._team.step(self._space, budget)
        return status

    def _digest(self, start: int, status: int) -> None:
        """Take in the steps just finished. Counting uses their arcs up."""
        rows = self._space.rows[start : self.step]
        self.table_rows += int(rows.sum())
        self.peak_rows = max(self.peak_rows, int(np.max(rows, initial=0)))
        if self.keep is Keep.COUNT:
            self._inside = count_up(self.circuit, self._inside, start, self.step, self.memory, keep=False)
            used, self._space.ends[self.step] = int(self._space.ends[self.step]), 0
            self._shrunk_from(used, status)

    def _make_room(self, status: int) -> None:
        """Always meet the kernel's request in full, so that the next turn makes progress."""
        space, used = self._space, int(self._space.ends[self.step])
        if status == ws.NEEDS_ARCS and self.keep is not Keep.COUNT and used >= self._prune_from:
            prune(self.circuit, self.step, self.memory)
            self._shrunk_from(used, status)
            if 2 * space.ends[self.step] >= used:
                # Most rows here are useful, so the next try can wait until memory runs short.
                self._prune_from = max(min(16 * used, self.memory.limit // 64), 2 * used)
        self._space = ws.with_room(space, status, self.memory)

    def _shrunk_from(self, used: int, status: int) -> None:
        """The finished steps had `used` arcs, and now have fewer. Bring the arcs of the unfinished step down."""
        space = self._space
        start, made = space.ends[self.step], space.cursor[ws.MADE_ARCS]
        if start < used:
            space.pairs[start : start + made] = space.pairs[used : used + made]
            space.outs[start : start + made] = space.outs[used : used + made]
            space.cursor[ws.WANTED] -= (used - start) * (status == ws.NEEDS_ARCS)
