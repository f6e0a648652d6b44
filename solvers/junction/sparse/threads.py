"""One large step on several threads.

The left rows are dealt out by the hash of the bits that the step keeps, so that no two threads make the same row.
Each thread runs the ordinary kernel in a workspace of its own, and the outputs are laid end to end.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ....core.compiled import lean_kernel
from ...clock import Clock
from ..memory import MAX_ROWS, Memory
from ..planning.forecast import Forecast
from ..planning.plan import JOIN
from . import workspace as ws
from .layout import Layout, Words
from .messages import advance
from .workspace import U


class Team:
    """The threads of a pass. They live inside a `with` block."""

    def __init__(self, forecast: Forecast, layout: Layout, threads: int, large_rows: int, memory: Memory, clock: Clock):
        self._memory, self._clock = memory, clock
        self.large = large_rows if threads > 1 else MAX_ROWS + 1
        self._forecast, self._layout, self._threads = forecast, layout, threads
        self._workers: list[_Worker] = []

    def __enter__(self) -> None:
        self._pool = ThreadPoolExecutor(self._threads)

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    def step(self, space: ws.Workspace, budget: float) -> tuple[ws.Workspace, int]:
        """Run the next step, and return the workspace, perhaps grown, and a status of the kernel's.

        A step that alone takes more than the whole budget is given up, and starts again under the next budget.
        """
        forecast, memory, step = self._forecast, self._memory, int(space.cursor[ws.STEP])
        workers = self._workers = self._workers or [
            _Worker(forecast, self._layout, space.mode, part, self._threads, memory) for part in range(self._threads)
        ]
        right = int(space.cursor[ws.TOP] - (space.rows[step - 1] if forecast.plan.factor[step] == JOIN else 0))
        left = right - int(space.rows[forecast.plan.left[step]])
        statuses = list(self._pool.map(lambda worker: worker.run(space, left, right, budget, self._clock), workers))
        space.cursor[ws.WORK] += sum(worker.space.cursor[ws.WORK] for worker in workers)
        if ws.PAUSED in statuses:
            return space, ws.PAUSED
        rows = np.cumsum([0, *(worker.space.rows[step] for worker in workers)]).tolist()
        arcs = np.cumsum([space.ends[step], *(worker.space.ends[step + 1] for worker in workers)]).tolist()
        for status, wanted in ((ws.NEEDS_KEYS, left + rows[-1]), (ws.NEEDS_ARCS, arcs[-1])):
            space.cursor[ws.WANTED] = wanted
            space = ws.with_room(space, status, memory)
        list(self._pool.map(lambda w: _collect(w.space, w.origins, space, left, rows[w.part], arcs[w.part]), workers))
        space.rows[step], space.ends[step + 1] = rows[-1], arcs[-1]
        space.cursor[ws.STEP], space.cursor[ws.TOP] = step + 1, left + rows[-1]
        return space, ws.DONE if rows[-1] else ws.EMPTY


class _Worker:
    def __init__(self, forecast: Forecast, layout: Layout, mode: int, part: int, parts: int, memory: Memory):
        self._memory = memory
        self._forecast, self._layout, self.part, self._parts = forecast, layout, part, parts
        self._scratch = ws.make_scratch(forecast.factors, layout, memory)
        self.space = ws.make_workspace(layout, mode, memory, rows=ws.BATCH, arcs=ws.BATCH)
        self.origins = np.empty(0, dtype=np.uint32)

    def run(self, main: ws.Workspace, left: int, right: int, budget: float, clock: Clock) -> int:
        """Run the step on this worker's share of the rows `left` to `right`, and on all the rows after them."""
        plan, layout, (step, top) = self._forecast.plan, self._layout, main.cursor[[ws.STEP, ws.TOP]].tolist()
        memory, self.space.cursor[:] = self._memory, 0
        self.space.cursor[[ws.STEP, ws.WANTED]] = step, top - left + 1
        space = ws.with_room(self.space, ws.NEEDS_KEYS, memory)
        self.origins = memory.grow(self.origins, right - left + 1, 0)
        kept = layout.kept[step] if layout.forgets[step] else layout.kept[plan.left[step]]
        share = _deal(main.keys, left, right, kept, self.part, self._parts, space.keys, self.origins)
        space.keys[:, share : share + top - right] = main.keys[:, right:top]
        space.rows[step - 1], space.rows[plan.left[step]] = top - right, share
        space.cursor[ws.TOP], space.ends[step] = share + top - right, 0
        status = ws.PAUSED
        while status not in (ws.DONE, ws.EMPTY):
            clock.check()
            if (work := int(space.cursor[ws.WORK])) > budget:
                return ws.PAUSED
            limits = ws.Limits(step + 1, int(min(work + ws.SLICE, budget)), MAX_ROWS + 1)
            status = advance(self._forecast.factors, plan, layout, space, self._scratch, limits)
            self.space = space = ws.with_room(space, status, memory)
        space.cursor[ws.STEP] = step
        return status


@lean_kernel
def _deal(keys: Words, begin: int, end: int, kept: Words, part: int, parts: int, share: Words, origins: ws.Rows) -> int:
    """Copy the rows of one part to `share`, and their numbers to `origins`. Returns how many there are."""
    count = U(0)
    for row in range(U(begin), U(end)):
        mixed = keys[0, row] & kept[0]
        for word in range(1, len(keys)):
            mixed += keys[word, row] & kept[word]
        origins[count] = row - U(begin)
        count += U(((mixed * U(0xD6E8FEB86659FD93) >> U(32)) * U(parts)) >> U(32) == U(part))
    for word in range(len(keys)):
        for at in range(count):
            share[word, at] = keys[word, U(begin) + origins[at]]
    return int(count)


@lean_kernel
def _collect(part: ws.Workspace, origins: ws.Rows, main: ws.Workspace, table: int, row: int, arc: int) -> None:
    """Copy a worker's output to the table at `table`, from its row `row`, and its arcs to the arcs from `arc`."""
    step = part.cursor[ws.STEP]
    for word in range(len(main.keys)):
        for at in range(U(part.rows[step])):
            main.keys[word, U(table + row) + at] = part.keys[word, at]
    for at in range(U(part.ends[step + 1])):
        near = part.pairs[at] & U(0xFFFFFFFF)
        main.pairs[U(arc) + at] = part.pairs[at] - near + origins[near]
    for at in range(U(part.ends[step + 1] if main.mode == ws.EVERY_ARC else 0)):
        main.outs[U(arc) + at] = part.outs[at] + U(row)
