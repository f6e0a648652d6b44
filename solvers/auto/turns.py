"""Who runs when, and for how long."""

import heapq
from collections.abc import Container, Iterator
from dataclasses import dataclass

from ..contract import Task

JT = "jt"

# A stopped solver starts again from nothing, so each of its turns is this many times as long as the last.
_GROWTH = 4
# How far jt may overrun its forecast before a rival gets a turn, and its shortest turn.
_OVERRUN, _MOMENT = 8, 0.08


@dataclass(frozen=True)
class Rival:
    """It gets `share` seconds for each of jt's. Its first turn is `least` to `most` seconds, beyond its loading."""

    spec: str
    share: float
    least: float
    most: float


_SEARCHERS = (Rival("sat:search=static", 0.5, 0.04, 0.2), Rival("sat", 0.4, 0.05, 0.2))
_OPTIMISERS = (Rival("cpsat", 0.7, 0.1, 10), Rival("sat", 0.3, 0.05, 1))
RIVALS: dict[Task, tuple[Rival, ...]] = {
    Task.EXISTS: _SEARCHERS,
    Task.ENUMERATE: _SEARCHERS,
    # `sat` counts by listing, which is quick if there are few equilibria. Ganak takes seconds to get going.
    Task.COUNT: (Rival("sat", 0.2, 0.03, 0.3), Rival("ganak", 1, 4, 60)),
    Task.CLOSEST: (Rival("sat", 0.5, 0.03, 1), Rival("cpsat", 0.3, 0.2, 1)),
    Task.BEST: _OPTIMISERS,
    Task.WORST: _OPTIMISERS,
    Task.SAMPLE: (),
    Task.MARGINALS: (),
}


def turns(task: Task, forecast: float, loading: float, out: Container[str]) -> Iterator[tuple[str, float]]:
    """Solvers with their seconds, until all are in `out`, which the caller may add to.

    `forecast` is the time expected of jt, and `loading` what a rival takes to encode the game. Nothing forecasts a
    rival's search. So each rival goes before jt, if its share of the forecast is enough for it to get anywhere.
    """
    queue = [(forecast, len(RIVALS[task]), JT, max(_OVERRUN * forecast, _MOMENT + 2 * loading), 1.0)]
    for place, rival in enumerate(RIVALS[task]):
        least, affordable = rival.least + 2 * loading, rival.share * forecast
        seconds = max(least, min(affordable, rival.most + 10 * loading))
        queue.append((0 if least <= affordable else seconds / rival.share, place, rival.spec, seconds, rival.share))
    heapq.heapify(queue)
    while queue:
        _, place, spec, seconds, share = heapq.heappop(queue)
        if spec not in out:
            yield spec, seconds
            heapq.heappush(queue, (_GROWTH * seconds / share, place, spec, _GROWTH * seconds, share))
