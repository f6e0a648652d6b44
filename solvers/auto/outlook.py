"""What can be said of a game's cost before any solver runs."""

from contextlib import suppress
from dataclasses import dataclass, replace

from ...games import Game
from ..clock import Clock, Statistic
from ..constraints.model import Constraints
from ..contract import Answer, Request, Task
from ..junction.estimate import Estimate, estimate
from ..junction.sparse.passing import Resources
from ..steps import timed_constraints

_GLANCE = 0.01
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


def outlook_of(game: Game, request: Request, clock: Clock) -> Outlook | Answer:
    """The answer itself, if jt's lazy search finds it in less time than a rival would take to start."""
    constraints = timed_constraints(game, clock)
    loading = _SECONDS_AN_ENTRY * len(constraints.masks) + _SECONDS_A_MEMBER * len(constraints.scopes)
    if request.task == Task.EXISTS and (found := _glance(constraints, request, clock.part(_GLANCE + loading))):
        return found
    with clock.phase("decompose"):
        expected = _dense_estimate(constraints, request) or estimate(constraints, request)
    seconds = expected.seconds
    if not constraints.is_tabular:
        seconds = min(seconds, (_COMPACT_COUNT_SECONDS if request.task == Task.COUNT else _COMPACT_SECONDS) + loading)
    return Outlook(seconds, loading, expected.statistics | dict.fromkeys(("table_rows", "peak_rows", "rows_joined"), 0))


def _glance(constraints: Constraints, request: Request, clock: Clock) -> Answer | None:
    from ..junction.lazy.engine import answer

    with suppress(TimeoutError, MemoryError):
        found = answer(constraints, request, Resources(clock, request.memory_limit))
        return found and replace(found, statistics=clock.statistics)
    return None


def _dense_estimate(constraints: Constraints, request: Request) -> Estimate | None:
    if request.task != Task.COUNT:
        return None
    from ..junction.dense import answering

    return answering.estimate(constraints, request)
