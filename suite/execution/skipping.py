"""`skip_after_timeout`: leave out a solver's larger widths once it has timed out on every seed of a smaller one."""

from collections import defaultdict
from collections.abc import Hashable, Mapping

from ...solvers import Status
from ..plans.instances import Recipe
from ..plans.sweeps import Planned
from ..storage.records import SKIPPED, RunKey


class Ladders:
    """A ladder is the runs that differ only in width, seed and repetition. Each of its rungs is one width."""

    def __init__(self, runs: list[Planned]):
        self._rungs: defaultdict[Hashable, dict[int, list[RunKey]]] = defaultdict(dict)
        for planned in runs:
            if place := _place(planned):
                self._rungs[place[0]].setdefault(place[1], []).append(planned.run.key)

    def is_undecided(self, planned: Planned, statuses: Mapping[RunKey, str], running: set[RunKey]) -> bool:
        """Whether the runs now in progress may yet cause this one to be skipped."""
        return any(
            not running.isdisjoint(keys) and all(key in running or _gave_up(statuses.get(key)) for key in keys)
            for keys in self._below(planned).values()
        )

    def blocking_width(self, planned: Planned, statuses: Mapping[RunKey, str]) -> int | None:
        """The least width below this run's at which every run timed out, if there is one."""
        rungs = self._below(planned).items()
        return min((width for width, keys in rungs if all(_gave_up(statuses.get(key)) for key in keys)), default=None)

    def _below(self, planned: Planned) -> dict[int, list[RunKey]]:
        place = _place(planned)
        return {width: keys for width, keys in self._rungs[place[0]].items() if width < place[1]} if place else {}


def _gave_up(status: str | None) -> bool:
    return status in (Status.TIMEOUT, SKIPPED)


def _place(planned: Planned) -> tuple[Hashable, int] | None:
    origin, run = planned.origin, planned.run
    if not (planned.skippable and isinstance(origin, Recipe) and (width := origin.outline().width) is not None):
        return None
    others = frozenset(item for item in origin.parameters.items() if item[0] != "width")
    return (origin.family, origin.payoffs, others, run.solver, run.task, run.limit, run.time_limit), width
