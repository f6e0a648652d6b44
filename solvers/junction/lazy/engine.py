"""What the solver calls: the lazy search within its allowance."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from ....games import game_from_tables
from ...clock import Clock
from ...constraints.making import constraints_of
from ...constraints.model import Constraints
from ...contract import Answer, Request, Task, verdict
from ..choosing import masks_are_small
from ..factors import Factors, factors_of
from ..memory import Memory
from ..sparse.passing import Resources
from .descent import FOUND, PAUSED, REACHED, WORK, descend, no_dead_rows
from .forest import Outcome, forest_of, passed
from .nodes import Nodes, Shape, nodes_of, outcome
from .ordering import Numbers, incidence_of, tree_of

# The work between two looks at the clock, and the most in all beyond a little for each player: about a second.
_SLICE, _MOST_WORK = 1 << 18, 1 << 26
# Setting the bottom-up pass going takes longer than this much work.
_FREE_WORK = 10_000
# Where the tree forks, one branch must be guessed. That takes about this much work for each row of its table.
_FORK_PRICE = 50


def answer(constraints: Constraints, request: Request, resources: Resources) -> Answer | None:
    """None for another task, for large masks, many strategies or rows over 64 bits, or if the allowance runs out."""
    if request.task != Task.EXISTS or not masks_are_small(constraints):
        return None
    clock, memory = resources.clock, Memory(resources.memory_limit)
    clock.check()
    with clock.phase("decompose"):
        constraints = constraints.tabulated(math.inf)
        forest = forest_of(constraints)
        prepared = None if forest else _prepared(constraints, memory)
    with clock.phase("search"):
        if forest:
            width, dense = int(np.diff(constraints.scope_offsets).max()) - 1, float(len(constraints.masks))
            found = passed(constraints, forest, memory)
        elif prepared:
            width, dense = prepared.shape.width, prepared.shape.dense
            found = _search(prepared, clock)
        else:
            return None
    if found is None:
        return None
    sizes = {"table_rows": found.rows, "peak_rows": found.peak, "rows_joined": found.work}
    clock.note(primal_width=width, dense_log10=round(math.log10(dense), 3), **sizes)
    return Answer(verdict(found.profile is not None), profile=found.profile)


@cache
def warm_up(task: Task) -> None:
    """On a forest, and on a triangle."""
    for neighbors in ([[1], [0]], [[1, 2], [0, 2], [0, 1]]):
        game = game_from_tables([np.zeros((2,) * len(neighbors), np.int8)] * len(neighbors), neighbors)
        answer(constraints_of(game), Request(task=task), Resources(Clock()))


class _Prepared(NamedTuple):
    factors: Factors
    places: Numbers
    laid_out: Nodes
    shape: Shape


def _prepared(constraints: Constraints, memory: Memory) -> _Prepared | None:
    factors = factors_of(constraints)
    incidence = incidence_of(factors)
    tree = tree_of(incidence)
    nodes = nodes_of(factors, incidence, tree, memory)
    return None if nodes is None else _Prepared(factors, tree.places, *nodes)


def _search(prepared: _Prepared, clock: Clock) -> Outcome | None:
    """The allowance grows with the progress, so that a slow search ends early."""
    factors, places, laid_out, shape = prepared
    # Without ties, half the players of a separator decide the rest, so a bottom-up table has about this many rows.
    rows, nodes = math.sqrt(shape.typical_entries), len(laid_out.nodes)
    # A search that succeeds goes through some of a whole table at first, and then through far less at each node.
    each = 8 + 8 * math.sqrt(rows)
    if _FORK_PRICE * shape.fork_rows > each * nodes:
        # Only a game with many equilibria gets past so many forks, and that needs little work.
        each = min(each, 30)
    start = _FREE_WORK + 10 * rows + each * nodes / 20
    dead = no_dead_rows(nodes, min(64, 2 ** int(math.log2(4 + each / 64))))
    cursor, status, work, reached = np.zeros(3, dtype=np.int64), PAUSED, 0, 0
    while status == PAUSED and work < (allowance := int(min(start + each * reached, _MOST_WORK + 100 * nodes))):
        clock.check()
        status = descend(laid_out, factors.masks, dead, cursor, min(allowance, work + _SLICE))
        work, reached = int(cursor[WORK]), int(cursor[REACHED])
    if status == PAUSED:
        return None
    profile, made, peak = outcome(laid_out, places, factors.variables)
    return Outcome(profile if status == FOUND else None, made, peak, work)
