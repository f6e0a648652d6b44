"""Each task as one or more passes."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from ...games import Game
from ...widths.tree.elimination import order_from_decomposition
from ..clock import Clock
from ..constraints.lowering.limits import Limits
from ..constraints.model import Constraints
from ..contract import Answer, Request, Status, Task, Unsupported, verdict
from ..steps import closest, counted, optimum
from .choosing import Needs, entries_to_tabulate, mask_planner, network_planner, search_for
from .equilibria import Equilibria, profile_of
from .planning.routes import Route, clique_tree, game_tree, starts_from_game_graph
from .search import Search
from .sparse.passing import Keep, Passing, Resources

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
    searching = _searches(game, constraints, request, resources, route, seconds)
    search = searching(Needs(marginals=task == Task.MARGINALS))
    if task == Task.COUNT:
        return counted(search.run(Keep.COUNT).count)
    if task in (Task.ENUMERATE, Task.SAMPLE, Task.MARGINALS):
        passing = search.run(Keep.CIRCUIT)
        with clock.phase("extract"):
            return _from_circuit(game, Equilibria(game, passing, search.restoration), request, clock)
    if task not in (Task.EXISTS, Task.CLOSEST, Task.BEST, Task.WORST):
        raise Unsupported(f"jt does not do the task {task}")
    passing = search.run(Keep.WITNESS if constraints.objective is None else Keep.BEST)
    if passing.empty and task != Task.CLOSEST:
        return Answer(Status.NONE)
    if passing.empty:
        search = searching(Needs(relaxed=True))
        passing = _fewest_violations(search)
    with clock.phase("extract"):
        profile = profile_of(passing, search.restoration)
    if constraints.objective is not None:
        welfare = constraints.objective.welfare(passing.score)
        return optimum(profile, welfare, welfare)
    return closest(profile, passing.violations) if task == Task.CLOSEST else Answer(Status.EQUILIBRIUM, profile=profile)


def _searches(
    game: Game, constraints: Constraints, request: Request, resources: Resources, route: Route, seconds: float
) -> Callable[[Needs], Search]:
    """A route finds its tree once, for all the passes of a task."""
    if route == "auto":
        return lambda needs: search_for(constraints, needs, resources)
    clock, entries = resources.clock, entries_to_tabulate(constraints)
    with clock.phase("decompose"):
        if entries > _FEW_ENTRIES and starts_from_game_graph(route, request):
            order = order_from_decomposition(game_tree(game, route, request, seconds), game.players)
            return lambda needs: Search(network_planner(constraints, needs, resources, order), resources)
        if entries > _MOST_ENTRIES:
            size = f"{entries:.3g}" if np.isfinite(entries) else "over 1e308"
            raise Unsupported(
                f"tree={route} needs each player's whole table, which is {size} entries; use tree=auto or tree=lift"
            )
        tree = clique_tree(game, route, request, seconds)
    return lambda needs: Search(mask_planner(constraints, needs, clock, tree), resources)


def _fewest_violations(search: Search) -> Passing:
    """A bound on the violations keeps the tables sparse. The first pass that survives its bound finds the least."""
    bound = 1
    while (passing := search.run(Keep.CHEAPEST, bound)).empty:
        bound += 1 if bound < 4 else bound // 2
        del passing
    return passing


def _from_circuit(game: Game, found: Equilibria, request: Request, clock: Clock) -> Answer:
    status, watching = verdict(not found.empty), Limits(clock.check).watching
    if request.task == Task.ENUMERATE:
        return Answer(status, profiles=list(watching(islice(found.profiles(), request.limit))))
    if request.task == Task.SAMPLE:
        return Answer(status, profiles=found.sample(request.limit or 1, request.seed))
    return Answer(status, marginals=list(watching(map(found.marginal, range(game.players)))), count=found.count)
