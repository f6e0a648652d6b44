"""Each task as one or more passes."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from sys import maxsize
from typing import TypeVar

import numpy as np

from ...games import Game
from ...widths.tree.elimination import order_from_decomposition
from ..clock import Clock
from ..constraints.model import Constraints
from ..contract import Answer, Request, Status, Task, Unsupported, verdict
from ..steps import closest, counted, optimum
from .choosing import Needs, mask_planner, network_planner, planner_for
from .equilibria import Equilibria, profile_of
from .planning.planner import Planning
from .planning.routes import Route, clique_tree, game_tree, starts_from_game_graph
from .search import Search
from .sparse.passing import Keep, Passing, Resources

T = TypeVar("T")

# The most entries that a route may tabulate: if it could follow the game graph instead, and if not.
_FEW_ENTRIES, _MOST_ENTRIES = 2**24, 2**28


def answer(
    game: Game,
    constraints: Constraints,
    request: Request,
    resources: Resources,
    route: Route = "auto",
    seconds: float = 0.0,
) -> Answer:
    """`constraints` has the objective if the task has one. `seconds` is for the route."""
    clock, task = resources.clock, request.task
    plan = _planners(game, constraints, request, clock, route, seconds)
    planner = plan(Needs(marginals=task == Task.MARGINALS))
    search = Search(planner, resources)
    if task == Task.COUNT:
        return counted(search.run(Keep.COUNT).count)
    if task in (Task.ENUMERATE, Task.SAMPLE, Task.MARGINALS):
        passing = search.run(Keep.CIRCUIT)
        with clock.phase("extract"):
            return _from_circuit(game, Equilibria(game, passing, planner.restoration), request, clock)
    if task not in (Task.EXISTS, Task.CLOSEST, Task.BEST, Task.WORST):
        raise Unsupported(f"jt does not do the task {task}")
    passing = search.run(Keep.WITNESS if constraints.objective is None else Keep.BEST)
    if passing.empty and task != Task.CLOSEST:
        return Answer(Status.NONE)
    if passing.empty:
        planner = plan(Needs(relaxed=True))
        passing = _fewest_violations(Search(planner, resources))
    with clock.phase("extract"):
        profile = profile_of(passing, planner.restoration)
    if constraints.objective is not None:
        welfare = constraints.objective.welfare(passing.score)
        return optimum(profile, welfare, welfare)
    return closest(profile, passing.violations) if task == Task.CLOSEST else Answer(Status.EQUILIBRIUM, profile=profile)


def _planners(
    game: Game, constraints: Constraints, request: Request, clock: Clock, route: Route, seconds: float
) -> Callable[[Needs], Planning]:
    """A route finds its tree once, for all the passes of a task."""
    if route == "auto":
        return lambda needs: planner_for(constraints, needs, clock)
    entries = np.sum(constraints.table_sizes(), where=~constraints.has_mask)
    with clock.phase("decompose"):
        if entries > _FEW_ENTRIES and starts_from_game_graph(route, request):
            order = order_from_decomposition(game_tree(game, route, request, seconds), game.players)
            return lambda needs: network_planner(constraints, needs, clock, order)
        if entries > _MOST_ENTRIES:
            size = f"{entries:.3g}" if np.isfinite(entries) else "over 1e308"
            raise Unsupported(
                f"tree={route} needs each player's whole table, which is {size} entries; use tree=auto or tree=lift"
            )
        tree = clique_tree(game, route, request, seconds)
    return lambda needs: mask_planner(constraints, needs, clock, tree)


def _fewest_violations(search: Search) -> Passing:
    """A bound on the violations keeps the tables sparse. The first pass that survives its bound finds the least."""
    bound = 1
    while (passing := search.run(Keep.CHEAPEST, bound)).empty:
        bound += 1 if bound < 4 else bound // 2
        del passing
    return passing


def _from_circuit(game: Game, found: Equilibria, request: Request, clock: Clock) -> Answer:
    status = verdict(not found.empty)
    if request.task == Task.ENUMERATE:
        limit = None if request.limit is None else min(request.limit, maxsize)
        return Answer(status, profiles=list(_timed(islice(found.profiles(), limit), clock)))
    if request.task == Task.SAMPLE:
        return Answer(status, profiles=found.sample(request.limit or 1, request.seed))
    return Answer(status, marginals=list(_timed(map(found.marginal, range(game.players)), clock)), count=found.count)


def _timed(items: Iterable[T], clock: Clock) -> Iterator[T]:
    for item in items:
        clock.check()
        yield item
