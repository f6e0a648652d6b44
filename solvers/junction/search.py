"""Plan and pass messages in turns, so that neither is given much more effort than the other."""

import math

from .planning.forecast import Forecast
from .planning.planner import Planning
from .sparse.passing import Keep, Passing, Resources


def first_budget(plan: Forecast) -> float:
    """The rows that planning, and then a pass, may take before the two are weighed against each other."""
    return 1e5 + 100.0 * len(plan.factors.scopes)


class Search:
    """Passes over one game."""

    def __init__(self, planner: Planning, resources: Resources):
        self._planner, self._resources = planner, resources
        self._budget = first_budget(planner.best)
        self._earlier_work = 0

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
        clock, planner = self._resources.clock, self._planner
        with clock.phase("decompose"):
            planner.improve(self._budget)
        while True:
            chosen = planner.best
            clock.note(primal_width=chosen.width)
            if not math.isfinite(chosen.cost):
                raise MemoryError("a single row would take over 100 bytes")
            clock.note(dense_log10=round(math.log10(chosen.dense), 3))
            with clock.phase("decompose"):
                passing = Passing(planner.prepared(chosen), keep, self._resources, bound)
            while True:
                with clock.phase("search"):
                    if passing.run(self._budget):
                        return passing
                with clock.phase("decompose"):
                    if self._better_to_restart(passing, chosen):
                        break
            self._earlier_work += passing.work
            del passing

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
