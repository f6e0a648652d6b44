"""Call every kernel that a task needs once, so that none is compiled or loaded on the clock."""

from functools import cache

import numpy as np

from ....games import Aggregate, game_from_tables
from ...clock import Clock
from ...constraints.making import constraints_of
from ...contract import Request, Task
from ..planning.orders import Adjacency, sweep_order
from ..sparse.passing import Resources
from .answering import TASKS, answer_by
from .choosing import levels_within
from .planning import plan_of, start_search
from .residues import fields
from .states import states_of

# The primes are constants, and these suffice for a few thousand players.
_READY_GROUPS = 8


@cache
def warm_up(task: Task) -> None:
    if task not in TASKS:
        return
    fields(_READY_GROUPS)
    clock, others = Clock(), [[other for other in range(4) if other != player] for player in range(4)]
    # One player's payoffs are a table, and the others' are aggregates.
    game = game_from_tables([np.zeros((2,) * 4, np.int64), *[Aggregate([[0, 2], [1, 1]])] * 3], others)
    constraints = constraints_of(game)
    states = states_of(constraints)
    assert states is not None
    levels_within(constraints.scope_offsets, constraints.scopes, 1, np.empty(4, np.int32), np.zeros(4, np.int32))
    search = start_search(states)
    search.offer(sweep_order(Adjacency(search.core.offsets, search.core.targets), 1), 1, clock.check)
    search.fill(1, clock.check)
    plan = plan_of(states, search, clock)
    assert plan is not None
    answer_by(plan, constraints, Request(task=task), Resources(clock))
