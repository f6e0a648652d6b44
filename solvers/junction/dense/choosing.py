"""Whether dense tables are the better choice, decided in a small part of the time that the sparse ones would take.

Sparse tables win where few rows survive, as in games of parities and thresholds. They also win on long, thin games:
there a sparse row has one long integer, while every dense table is computed once for each group of primes.
"""

import numpy as np

from ....core.compiled import lean_kernel
from ....core.ragged import Indices, Offsets, owners
from ....widths import Graph
from ....widths.kernels.degrees import min_degree
from ...clock import Clock
from ...constraints.model import Constraints
from ...contract import Request, Task
from .aggregates import aggregates_of
from .planning import SEARCH_SECONDS, Plan, plan_of, start_search
from .schedule import LEFT_SCOPE, RIGHT_SCOPE, ROWS
from .states import states_of

# Seconds on sparse tables: for a member of a scope, without and with hubs; for a row; and for the part of its integer
# that one group of primes would hold. Beyond `_CACHED_SECONDS` they slow down, for the memory that they take.
_MEMBER_SECONDS, _HUB_MEMBER_SECONDS, _ROW_SECONDS, _GROUP_SECONDS, _CACHED_SECONDS = 7e-7, 1e-5, 7e-8, 6e-9, 1.0
_HUB_SCOPE = 12
# A sparse join forms this many times the rows for each player that both its tables have.
_PAIRING = 5 / 3
# What a task costs in counts, on either kind of table; and the sampler's seconds for a query and for a draw.
_TASK_FACTORS = {Task.COUNT: 1, Task.SAMPLE: 2, Task.MARGINALS: 5}
_QUERY_SECONDS, _DRAW_SECONDS = 1.5e-5, 1e-6
# Turning a player's residues into integers, for each pair of groups.
_REMAINDER_SECONDS = 3e-7
# A player with more states, or a sum with more segments, is not of the kind "any" or "all".
_PLAIN_STATES, _PLAIN_SEGMENTS, _MOST_OTHERS = 3, 2, 0.1
# With scopes this large on average, most sparse rows die early, and a long dense run is a bad bet.
_CROWDED_SCOPE, _CROWDED_SECONDS = 9, 2.0
# About so many players make the count one group of primes longer.
_PLAYERS_A_GROUP = 620


def chosen_plan(
    constraints: Constraints, request: Request, clock: Clock, search_seconds: float = SEARCH_SECONDS
) -> Plan | None:
    """None if the constraints are of another kind, or sparse tables promise better. The limits play no part."""
    hubs, few = np.diff(constraints.scope_offsets).max() > _HUB_SCOPE, _MOST_OTHERS * constraints.players
    others = np.count_nonzero(np.diff(constraints.sums.segment_offsets) > _PLAIN_SEGMENTS)
    if not hubs and (others > few or _is_strip(constraints)):
        return None
    aggregates = aggregates_of(constraints)
    if aggregates is None or (not hubs and _is_tree_like(constraints)):
        return None
    states = states_of(constraints, aggregates)
    if states is None or (request.task == Task.SAMPLE and states.periodic.any()):
        return None
    plain = np.count_nonzero(states.counts > _PLAIN_STATES) <= few
    if not (hubs or plain):
        return None
    reading = len(constraints.scopes) * (_HUB_MEMBER_SECONDS if hubs else _MEMBER_SECONDS)
    plan = plan_of(states, start_search(states), clock, search_seconds if plain else min(search_seconds, reading / 10))
    if plan is None or (request.task == Task.SAMPLE and len(plan.sliced)):
        return None
    if len(constraints.scopes) > _CROWDED_SCOPE * constraints.players and plan.seconds > _CROWDED_SECONDS:
        return None
    sparse = reading + (_sparse_seconds(plan, constraints) if plain else 0)
    return plan if seconds_for(plan, request) < _TASK_FACTORS[request.task] * sparse else None


def seconds_for(plan: Plan, request: Request) -> float:
    """The forecast on one thread."""
    seconds = _TASK_FACTORS[request.task] * plan.seconds
    if request.task == Task.SAMPLE:
        rows, size = plan.schedule.forecast[len(plan.network.pairs) :, ROWS], float(request.limit or 1)
        seconds += float(np.minimum(rows, size) @ rows**0.25) * _QUERY_SECONDS + size * len(plan.order) * _DRAW_SECONDS
    if request.task == Task.MARGINALS:
        seconds += len(plan.order) * plan.groups * (plan.groups + 8) * _REMAINDER_SECONDS
    return seconds


def _sparse_seconds(plan: Plan, constraints: Constraints) -> float:
    steps, rows = plan.schedule.steps, plan.schedule.forecast[:, ROWS]
    shared = np.bitwise_count(steps[:, LEFT_SCOPE] & steps[:, RIGHT_SCOPE])
    # A sparse table has hardly more rows than the game has equilibria. Disjoint cliques would have this many.
    sizes = np.diff(constraints.scope_offsets)
    equilibria = 2 ** min(float((np.log2(sizes) / sizes).sum()), 200)
    pairs = float(np.minimum(rows * _PAIRING ** np.maximum(shared - 1.0, 0), equilibria).sum())
    seconds = pairs * plan.passes / plan.groups * (_ROW_SECONDS + plan.groups * _GROUP_SECONDS)
    # Joins keep their large tables for long, where a sweep reuses its memory.
    return seconds * (1 + max(1 - float(rows.sum()) / pairs, 0) * seconds / _CACHED_SECONDS)


def _is_strip(constraints: Constraints) -> bool:
    """Whether the game is too long for its width, as far as counting arcs and two breadth-first searches show."""
    players, offsets, scopes = constraints.players, constraints.scope_offsets, constraints.scopes
    if players < _PLAYERS_A_GROUP:
        return False
    if len(scopes) <= 3 * players:
        return True
    widest = min(3 + players // (3 * _PLAYERS_A_GROUP), 12)
    return levels_within(offsets, scopes, widest, np.empty(players, np.int32), np.zeros(players, np.int32))


def _is_tree_like(constraints: Constraints) -> bool:
    """The same, as far as the minimum-degree order shows."""
    players = constraints.players
    if players < 2 * _PLAYERS_A_GROUP:
        return False
    graph = Graph.from_edges(players, np.column_stack([owners(constraints.scope_offsets), constraints.scopes]))
    widest, ties = min(2 + players // (4 * _PLAYERS_A_GROUP), 9), np.arange(players, dtype=np.int32)
    return len(min_degree(graph.offsets, graph.targets, ties, widest + 1, 2**62)[0]) == players


@lean_kernel
def levels_within(offsets: Offsets, scopes: Indices, widest: int, queue: Indices, visits: Indices) -> bool:
    """Whether a search along the scopes from a far end reaches everyone, at most `widest` at each distance."""
    queue[0] = stop = 0
    for visit in range(1, 3):
        queue[0], start, stop = queue[max(stop - 1, 0)], 0, 1
        visits[queue[0]] = visit
        # The first search starts anywhere, and so runs in both directions.
        while 0 < stop - start <= widest * (3 - visit) + (2 - visit):
            level, start = queue[start:stop], stop
            for player in level:
                for other in scopes[offsets[player] : offsets[player + 1]]:
                    if visits[other] != visit:
                        visits[other], queue[stop], stop = visit, other, stop + 1
    return stop == len(queue)
