"""Whether dense tables are the better choice, decided in a small part of the time that the sparse ones would take.

Sparse tables win where few rows survive, as in games of parities and thresholds; and on long, thin games, where each
row has one long integer while every dense table is computed for every prime.
"""

import numpy as np

from ...clock import Clock
from ...constraints.model import Constraints
from ...contract import Request, Task
from .lanes import LANES, PRIME_BITS
from .planning import SEARCH_SECONDS, Plan, plan_of, start_search
from .residues import groups_for
from .schedule import LEFT_SCOPE, RIGHT_SCOPE, ROWS
from .states import states_of

# Seconds on sparse tables: for a member of a scope, without and with hubs; for a row; and for the part of its integer
# that one group of primes would hold.
_MEMBER_SECONDS, _HUB_MEMBER_SECONDS, _ROW_SECONDS, _GROUP_SECONDS = 7e-7, 1e-5, 8e-8, 6e-9
_HUB_SCOPE = 12
# What a task costs in counts, on either kind of table; and the seconds for a sampler's query and for one draw.
_TASK_FACTORS = {Task.COUNT: 1, Task.SAMPLE: 3, Task.MARGINALS: 5}
_QUERY_SECONDS, _DRAW_SECONDS = 2e-5, 1e-6
# A sparse join forms this many times the rows for each player that both its tables have.
_PAIRING = 5 / 3
# A player with more states, or a sum with more segments, is not of the kind "any" or "all".
_PLAIN_STATES, _PLAIN_SEGMENTS, _MOST_OTHERS = 3, 2, 0.1
# A game is long and thin from this many groups of primes on, up to this width of its minimum-degree tree.
_THIN_GROUPS, _THIN_WIDTH = 24, 9
_ONE_GROUP = LANES * PRIME_BITS


def chosen_plan(
    constraints: Constraints, request: Request, clock: Clock, search_seconds: float = SEARCH_SECONDS
) -> Plan | None:
    """None if the constraints are of another kind, or sparse tables promise better."""
    hubs = int(np.diff(constraints.scope_offsets).max()) > _HUB_SCOPE
    few = _MOST_OTHERS * constraints.players
    if not hubs and np.count_nonzero(np.diff(constraints.sums.segment_offsets) > _PLAIN_SEGMENTS) > few:
        return None
    # With two neighbours a player on average there is hardly a cycle, so the tables are tiny.
    if not hubs and constraints.players > _ONE_GROUP and len(constraints.scopes) <= 3 * constraints.players:
        return None
    states = states_of(constraints)
    if states is None:
        return None
    plain = np.count_nonzero(states.counts > _PLAIN_STATES) <= few
    if not (plain or hubs) or (request.task == Task.SAMPLE and states.periodic.any()):
        return None
    search, groups = start_search(states), groups_for(states.bound)
    if not hubs and groups > 1 and search.first_width <= (_THIN_WIDTH if groups >= _THIN_GROUPS else 2):
        return None
    reading = len(constraints.scopes) * (_HUB_MEMBER_SECONDS if hubs else _MEMBER_SECONDS)
    plan = plan_of(states, search, clock, search_seconds if plain else min(search_seconds, reading / 10))
    if plan is None or (request.task == Task.SAMPLE and len(plan.sliced)):
        return None
    sparse = reading + (_sparse_seconds(plan) if plain else 0)
    return plan if seconds_for(plan, request) < _TASK_FACTORS[request.task] * sparse else None


def seconds_for(plan: Plan, request: Request) -> float:
    """The forecast on one thread."""
    seconds = _TASK_FACTORS[request.task] * plan.seconds
    if request.task == Task.SAMPLE:
        rows, size = plan.schedule.forecast[len(plan.network.pairs) :, ROWS], float(request.limit or 1)
        seconds += float(np.minimum(rows, size) @ rows**0.25) * _QUERY_SECONDS + size * len(plan.order) * _DRAW_SECONDS
    return seconds


def _sparse_seconds(plan: Plan) -> float:
    steps, rows = plan.schedule.steps, plan.schedule.forecast[:, ROWS]
    shared = np.bitwise_count(steps[:, LEFT_SCOPE] & steps[:, RIGHT_SCOPE])
    pairs = float(rows @ _PAIRING ** np.maximum(shared - 1.0, 0))
    return pairs * (_ROW_SECONDS + plan.groups * _GROUP_SECONDS)
