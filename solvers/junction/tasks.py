"""Each task as one or more passes."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

from ...games import Game
from ...widths import TreeDecomposition
from ..clock import Clock
from ..contract import Answer, Request, Status, Task, verdict
from .factors import Factors
from .planning.forecast import Model
from .planning.planner import Planner
from .search import Search
from .sparse.calibration import Calibration
from .sparse.circuit import witness
from .sparse.passing import Keep, Passing, Resources

T = TypeVar("T")


def answer(
    game: Game, factors: Factors, tree: TreeDecomposition | None, request: Request, resources: Resources
) -> Answer:
    clock, task = resources.clock, request.task

    def search(model: Model = Model.RANDOM) -> Search:
        with clock.phase("decompose"):
            return Search(Planner(factors, tree, model), resources)

    if task == Task.COUNT:
        passing = search().run(Keep.COUNT)
        return Answer(verdict(not passing.empty), count=passing.count)
    if task not in (Task.EXISTS, Task.CLOSEST):
        passing = search().run(Keep.CIRCUIT)
        with clock.phase("extract"):
            return _from_circuit(game, Calibration(game, passing), request, clock)
    passing = search().run(Keep.WITNESS)
    if passing.empty and task == Task.EXISTS:
        return Answer(Status.NONE)
    if passing.empty:
        passing = _fewest_violations(search(Model.DENSE))
    with clock.phase("extract"):
        profile = tuple(witness(passing.circuit, passing.forecast.factors).tolist())
    unsatisfied = passing.violations if task == Task.CLOSEST else None
    return Answer(verdict(not unsatisfied), profile=profile, unsatisfied=unsatisfied)


def _fewest_violations(search: Search) -> Passing:
    """A bound on the violations keeps the tables sparse. The first pass that survives its bound finds the least."""
    bound = 1
    while (passing := search.run(Keep.CHEAPEST, bound)).empty:
        bound += 1 if bound < 4 else bound // 2
        del passing
    return passing


def _from_circuit(game: Game, tables: Calibration, request: Request, clock: Clock) -> Answer:
    status = verdict(not tables.empty)
    if request.task == Task.ENUMERATE:
        return Answer(status, profiles=list(_timed(islice(tables.profiles(), request.limit), clock)))
    if request.task == Task.SAMPLE:
        return Answer(status, profiles=tables.sample(request.limit or 1, request.seed))
    return Answer(status, marginals=list(_timed(map(tables.marginal, range(game.players)), clock)), count=tables.count)


def _timed(items: Iterable[T], clock: Clock) -> Iterator[T]:
    for item in items:
        clock.check()
        yield item
