"""What the junction tree would cost, from one cheap plan and without running it."""

import math
from dataclasses import dataclass

import numpy as np

from ...core.ragged import offsets_of, owners
from ...widths import Graph
from ..clock import Statistic
from ..constraints.model import Constraints
from ..contract import Request, Task
from .choosing import NETWORK_PRICE, SATURATING_SEGMENTS, masks_are_small
from .factors import factors_of, make_factors
from .planning.forecast import Forecast, Model, forecast
from .planning.orders import Adjacency, min_degree_order
from .planning.plan import plan_from_order
from .planning.planner import Planner
from .search import first_budget

_SECONDS_A_ROW = 1e-8
# Keeping every pair of rows, and going over them again, against finding one equilibrium.
_TASK_FACTORS = {Task.COUNT: 2, Task.ENUMERATE: 2, Task.SAMPLE: 3, Task.MARGINALS: 4}


@dataclass(frozen=True)
class Estimate:
    """`seconds` is an order of magnitude, and may be infinite. `statistics` has `primal_width` and `dense_log10`.

    It knows nothing of tables that run empty early, nor of what simplifying would remove. With hubs the width is that
    of the game graph. For `closest` it is the cost of the first pass, which settles games that have an equilibrium.
    """

    seconds: float
    statistics: dict[str, Statistic]


def estimate(constraints: Constraints, request: Request) -> Estimate:
    """For the engine that `jt` would use."""
    if request.task in (Task.COUNT, Task.MARGINALS, Task.SAMPLE):
        from .dense import answering

        if (found := answering.estimate(constraints, request)) is not None:
            return found
    # Saturating sums leave more rows than random masks would, as merged rows do. Periodic ones do not.
    segments = np.diff(constraints.sums.segment_offsets)
    model = Model.MERGED if len(segments) and segments.max() <= SATURATING_SEGMENTS else Model.RANDOM
    if masks_are_small(constraints):
        planner = Planner(factors_of(constraints.tabulated(np.inf)), model=model)
        planner.improve(first_budget(planner.best))
        plan, rows = planner.best, 0
    else:
        plan, rows = _on_game_graph(constraints, model), NETWORK_PRICE * len(constraints.scopes)
    # A periodic sum can be met until its last member is known, so looking ahead drops no row.
    periodic = len(segments) and model == Model.RANDOM and math.isfinite(plan.cost)
    work = float(plan.blind_work[-1]) if periodic else plan.cost
    seconds = _SECONDS_A_ROW * (rows + work * _TASK_FACTORS.get(request.task, 1))
    return Estimate(seconds, {"primal_width": plan.width, "dense_log10": round(math.log10(min(plan.dense, 1e280)), 3)})


def _on_game_graph(constraints: Constraints, model: Model) -> Forecast:
    """The forecast as if each player read only the neighbours that are eliminated after it."""
    players = np.arange(constraints.players, dtype=np.int32)
    graph = Graph.from_edges(len(players), np.column_stack([owners(constraints.scope_offsets), constraints.scopes]))
    adjacency = Adjacency(graph.offsets, graph.targets)
    order = min_degree_order(adjacency)
    neighborhoods, places = graph.closed_neighborhoods(), np.argsort(order)
    readers = owners(neighborhoods.offsets)
    later = places[neighborhoods.members] >= places[readers]
    scopes = offsets_of(np.bincount(readers[later])), neighborhoods.members[later]
    masks = np.arange(len(players) + 1), np.ones(len(players), dtype=np.uint8)
    factors = make_factors(players.copy(), constraints.strategies, *scopes, *masks)
    return forecast(factors, plan_from_order(adjacency, order), Model.MERGED if model == Model.MERGED else Model.DENSE)
