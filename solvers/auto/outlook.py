"""What can be said of a game's cost before any solver runs."""

from dataclasses import dataclass

from ...games import Game
from ..clock import Clock, Statistic
from ..contract import Request, Task
from ..junction.estimate import estimate
from ..steps import timed_constraints

# What encoding and loading cost a rival, for each entry of a mask and each member of a scope.
_SECONDS_AN_ENTRY, _SECONDS_A_MEMBER = 1e-7, 3e-6
# jt simplifies compact constraints, often to almost nothing, and no forecast sees that. So it always gets a try, and
# an early one for counts, where the rivals are slow.
_COMPACT_COUNT_SECONDS, _COMPACT_SECONDS = 0.3, 20.0


@dataclass(frozen=True)
class Outlook:
    """The seconds expected of jt, and of a rival's loading. `statistics` are those of a jt that has built no row."""

    forecast: float
    loading: float
    statistics: dict[str, Statistic]


def outlook_of(game: Game, request: Request, clock: Clock) -> Outlook:
    constraints = timed_constraints(game, clock)
    with clock.phase("decompose"):
        found = estimate(constraints, request)
    loading = _SECONDS_AN_ENTRY * len(constraints.masks) + _SECONDS_A_MEMBER * len(constraints.scopes)
    seconds = found.seconds
    if not constraints.is_tabular:
        seconds = min(seconds, (_COMPACT_COUNT_SECONDS if request.task == Task.COUNT else _COMPACT_SECONDS) + loading)
    return Outlook(seconds, loading, found.statistics | dict.fromkeys(("table_rows", "peak_rows", "rows_joined"), 0))
