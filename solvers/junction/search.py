"""Plan and pass messages in turns, so that neither is given much more effort than the other."""

import math
from collections.abc import Callable
from typing import NamedTuple

from .hubs.restoring import Restoration
from .planning.forecast import Forecast
from .planning.planner import Planning
from .sparse.passing import Keep, Passing, Resources


def first_budget(plan: Forecast) -> float:
    """The rows that planning, and then a pass, may take before the two are weighed against each other."""
    return 1e5 + 100.0 * len(plan.factors.scopes)


class Successor(NamedTuple):
    """Another form of the same constraints, to be tried once `after` rows have been joined. `make` may decline."""

    after: float
    make: Callable[[], Planning | None]


class Search:
    """Passes over one game."""

    def __init__(self, planner: Planning, resources: Resources, successor: Successor | None = None):
        self._planner, self._resources, self._successor = planner, resources, successor
        self._budget = first_budget(planner.best)
        self._earlier_work = 0

    @property
    def restoration(self) -> Restoration | None:
        """The way back to the players from the last pass, if that was over other variables."""
        return self._planner.restoration

    def run(self, keep: Keep, bound: int = 0) -> Passing:
        """A finished pass. Raises MemoryError, with advice, if the tables do not fit."""
        try:
            passing = self._finish(keep, bound)
        except MemoryError as error:
            best = self._planner.best
            width = f"{best.width}" if math.isfinite(best.cost) else f"{best.width} or more"
            raise MemoryError(
                f"the game is too wide for the junction tree: at primal width {width}, {error}; try the solver sat"
            ) from None
        self._earlier_work += passing.work
        self._resources.clock.note(
            table_rows=passing.table_rows, peak_rows=passing.peak_rows, rows_joined=self._earlier_work
        )
        return passing

    def _finish(self, keep: Keep, bound: int) -> Passing:
        clock = self._resources.clock
        with clock.phase("decompose"):
            self._planner.improve(self._budget)
        while True:
            chosen = self._planner.best
            if not math.isfinite(chosen.cost) and self._hands_over(math.inf):
                continue
            clock.note(primal_width=chosen.width)
            if not math.isfinite(chosen.cost):
                raise MemoryError("a single row would take over 100 bytes")
            clock.note(dense_log10=round(math.log10(chosen.dense), 3))
            with clock.phase("decompose"):
                passing = Passing(self._planner.prepared(chosen), keep, self._resources, bound)
            while True:
                with clock.phase("search"):
                    if passing.run(self._budget):
                        return passing
                if self._hands_over(self._earlier_work + passing.work):
                    break
                with clock.phase("decompose"):
                    if self._better_to_restart(passing, chosen):
                        break
            self._earlier_work += passing.work
            del passing

    def _hands_over(self, work: float) -> bool:
        if self._successor is None or work < self._successor.after:
            return False
        planner, self._successor = self._successor.make(), None
        if planner is not None:
            self._planner = planner
            with self._resources.clock.phase("decompose"):
                planner.improve(self._budget)
        return planner is not None

    def _better_to_restart(self, passing: Passing, chosen: Forecast) -> bool:
        """Raise the budget, look for a better plan, and say whether starting again with it beats going on."""
        planner, players = self._planner, len(chosen.plan.position)
        self._budget *= 3
        step = min(int((passing.forecast.plan.factor[: passing.step] < players).sum()), len(chosen.work) - 1)
        if planner.changes_model(chosen, step, passing.work):
            planner.improve(self._budget / 2)
            return True
        surprise = passing.work / chosen.work[step]
        ahead = surprise * (chosen.cost - (chosen.work[step - 1] if step else 0))
        planner.improve(min(2 * self._budget, ahead / 4), surprise)
        return bool(surprise * planner.best.cost + planner.restart_price < 0.8 * ahead)
