"""Plan and pass messages in turns, so that neither is given much more effort than the other."""

import math
from collections.abc import Collection

from .forecast import Forecast, forecast
from .merging import merge_rows
from .passing import Keep, Passing, Resources
from .planner import Planner

# What splitting the masks costs, in rows for each player.
_MERGING_PRICE = 1000


class Search:
    """Passes over one game. `spare` names the players whose masks must stay whole."""

    def __init__(self, planner: Planner, resources: Resources, spare: Collection[int] = ()):
        self._planner, self._resources, self._spare = planner, resources, spare
        self._budget = 1e5 + 100.0 * len(planner.best.factors.scopes)
        self._merging: bool | None = None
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
                passing = Passing(self._prepared(chosen), keep, self._resources, bound)
            while True:
                with clock.phase("search"):
                    if passing.run(self._budget):
                        return passing
                with clock.phase("decompose"):
                    if self._better_to_restart(passing, chosen):
                        break
            self._earlier_work += passing.work
            del passing

    def _prepared(self, chosen: Forecast) -> Forecast:
        if not self._merging:
            return chosen
        merged = merge_rows(chosen.factors, chosen.plan, self._spare)
        return forecast(*merged, soft=True) if merged else chosen

    def _better_to_restart(self, passing: Passing, chosen: Forecast) -> bool:
        """Raise the budget, look for a better plan, and say whether starting again with it beats going on."""
        self._budget *= 3
        done = passing.forecast.plan.factor[: passing.step]
        step = int((done < len(chosen.plan.position)).sum())
        surprise = passing.work / chosen.work[step]
        ahead = surprise * (chosen.cost - chosen.work[step - 1] if step else chosen.cost)
        # More rows than independent masks would leave means that the masks have a structure, which merging may find.
        unexplained = passing.keep is not Keep.CHEAPEST and passing.work > 2 * chosen.blind_work[step]
        if self._merging is None and unexplained and ahead > 2 * _MERGING_PRICE * len(chosen.plan.position):
            self._merging = True
            return True
        self._planner.improve(self._budget / 2, surprise)
        price = _MERGING_PRICE * len(chosen.plan.position) if self._merging else 0
        return bool(surprise * self._planner.best.cost + price < 0.8 * ahead)
