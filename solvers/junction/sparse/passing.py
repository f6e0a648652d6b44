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

# The rows joined between two looks at the clock: about a tenth of a second.
_SLICE = 1 << 23
# From this many arcs, those that lead nowhere are dropped before more room is made.
_PRUNE_FROM = 1 << 24


class Keep(Enum):
    """What a pass keeps of its tables, which decides its semiring."""

    WITNESS = auto()
    CHEAPEST = auto()
    COUNT = auto()
    CIRCUIT = auto()


_MODES = {Keep.WITNESS: ws.ONE_ARC, Keep.CHEAPEST: ws.CHEAPEST_ARC}


@dataclass(frozen=True)
class Resources:
    """Threads share a step whose left table has `large_rows` rows. With fewer, that costs more than it saves."""

    clock: Clock
    memory_limit: int | None = None
    threads: int = 1
    large_rows: int = 1 << 15


class Passing:
    """With CHEAPEST, rows may violate masks, `bound` of them at most in all."""

    def __init__(self, forecast: Forecast, keep: Keep, resources: Resources, bound: int = 0):
        self.forecast, self.keep, self.empty = forecast, keep, False
        self.table_rows, self.peak_rows, self._prune_from = 0, 0, _PRUNE_FROM
        self.memory, self._clock, self._bound = Memory(resources.memory_limit), resources.clock, bound
        self._layout = lay_out(forecast)
        self._scratch = ws.make_scratch(forecast.factors, self._layout)
        # Pages that are never written cost nothing, whereas growing copies the arcs.
        room = min(_PRUNE_FROM, max((resources.memory_limit or 2**32) // 128, 1 << 10))
        arcs = 1 << 16 if keep is Keep.COUNT else int(min(2 * forecast.cost, room))
        self._space = ws.make_workspace(self._layout, _MODES.get(keep, ws.EVERY_ARC), rows=1 << 17, arcs=arcs)
        self._inside = no_numbers(self.steps if keep is Keep.COUNT else 0)
        self._team = Team(
            forecast, self._layout, 1 if keep is Keep.CHEAPEST else resources.threads, resources.large_rows
        )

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
        return int(self._space.cursor[ws.VIOLATIONS])

    @property
    def count(self) -> int:
        return 0 if self.empty else total(self._inside)

    @property
    def circuit(self) -> Circuit:
        space = self._space
        return Circuit(self.forecast.plan, space.mode, space.rows, space.ends, space.pairs, space.outs)

    def run(self, budget: float) -> bool:
        """Go on until the root or an empty table, and return True, or until `work` passes `budget`."""
        patience = _SLICE
        with self._team:
            while self.step < self.steps and not self.empty:
                self._clock.check()
                if self.work > budget:
                    return False
                start = self.step
                status = self._advance(int(min(patience, budget - self.work)))
                # A paused step starts again from its first row, and so needs longer the next time.
                patience = 4 * patience if status == ws.PAUSED and self.step == start else max(patience // 2, _SLICE)
                self.empty = status == ws.EMPTY
                self._digest(start)
                self._make_room(status, self.step > start)
        return True

    def _advance(self, allowance: int) -> int:
        forecast, limits = self.forecast, ws.Limits(self.steps, allowance, self._team.large, self._bound)
        status = advance(forecast.factors, forecast.plan, self._layout, self._space, self._scratch, limits)
        if status == ws.LARGE:
            self._space, status = self._team.step(self._space, self.memory, allowance)
        return status

    def _digest(self, start: int) -> None:
        """Take in the steps just finished. Counting uses their arcs up."""
        rows = self._space.rows[start : self.step]
        self.table_rows += int(rows.sum())
        self.peak_rows = max(self.peak_rows, int(np.max(rows, initial=0)))
        if self.keep is Keep.COUNT:
            self._inside = count_up(self.circuit, self._inside, start, self.step, self.memory, keep=False)
            self._space.ends[self.step] = 0

    def _make_room(self, status: int, moved: bool) -> None:
        space = self._space
        if status == ws.NEEDS_ARCS and self.keep is Keep.COUNT:
            # The arcs are free again. They grow only so that a call holds many steps, since a cut step is lost.
            if moved and 16 * self.peak_rows < len(space.pairs):
                return
        elif status == ws.NEEDS_ARCS and space.ends[self.step] >= self._prune_from:
            prune(self.circuit, self.step)
            if 2 * space.ends[self.step] < len(space.pairs):
                return
            # Most rows here are useful, so the next try can wait until memory runs short.
            self._prune_from = min(16 * len(space.pairs), self.memory.limit // 64)
        self._space = ws.with_room(space, status, self.memory)
