"""What the solver calls: the lazy search within its allowance."""

import math
from functools import cache

import numpy as np

from ....games import game_from_tables
from ...clock import Clock
from ...constraints.making import constraints_of
from ...constraints.model import Constraints, Masks
from ...contract import Answer, Request, Task, verdict
from ..choosing import masks_are_small
from ..factors import factors_of
from ..memory import Memory
from ..sparse.passing import Resources
from .descent import FOUND, PAUSED, REACHED, WORK, descend, no_dead_rows
from .nodes import MAX_STRATEGIES, Nodes, Shape, nodes_of, outcome
from .ordering import incidence_of, tree_of

# The work between two looks at the clock, and the most in all beyond a little for each player: about a second.
_SLICE, _MOST_WORK = 1 << 21, 1 << 26
# Setting the bottom-up pass going takes longer than this much work.
_FREE_WORK = 10_000


def answer(constraints: Constraints, request: Request, resources: Resources) -> Answer | None:
    """None for another task, for large masks, if a row needs over 64 bits, or if the allowance runs out."""
    if request.task != Task.EXISTS or constraints.strategies.max() > MAX_STRATEGIES or not masks_are_small(constraints):
        return None
    clock = resources.clock
    with clock.phase("decompose"):
        factors = factors_of(constraints.tabulated(math.inf))
        incidence = incidence_of(factors)
        tree = tree_of(incidence)
        prepared = nodes_of(factors, incidence, tree, Memory(resources.memory_limit))
    if prepared is None:
        return None
    laid_out, shape = prepared
    with clock.phase("search"):
        status, work = _search(laid_out, shape, factors.masks, clock)
        if status == PAUSED:
            return None
        strategies, rows, peak = outcome(laid_out, tree.places, factors.variables)
    dense = round(math.log10(shape.dense), 3)
    clock.note(primal_width=shape.width, dense_log10=dense, table_rows=rows, peak_rows=peak, rows_joined=work)
    return Answer(verdict(status == FOUND), profile=strategies if status == FOUND else None)


@cache
def warm_up(task: Task) -> None:
    """A triangle, since a forest needs no sweep."""
    triangle = game_from_tables([np.zeros((2, 2, 2), np.int8)] * 3, [[1, 2], [0, 2], [0, 1]])
    answer(constraints_of(triangle), Request(task=task), Resources(Clock()))


def _search(laid_out: Nodes, shape: Shape, masks: Masks, clock: Clock) -> tuple[int, int]:
    """The status and the work. The allowance grows with the progress, so that a slow search ends early."""
    # Without ties, half the players of a separator decide the rest, so a bottom-up table has about this many rows.
    rows, nodes = math.sqrt(shape.typical_entries), len(laid_out.nodes)
    # A search that succeeds goes through some of a whole table at first, and then through far less at each node.
    each = 8 + 8 * math.sqrt(rows)
    start = _FREE_WORK + 10 * rows + each * nodes / 20
    dead = no_dead_rows(nodes, min(64, 2 ** int(math.log2(4 + each / 64))))
    cursor, status, work, reached = np.zeros(3, dtype=np.int64), PAUSED, 0, 0
    while status == PAUSED and work < (allowance := int(min(start + each * reached, _MOST_WORK + 100 * nodes))):
        clock.check()
        status = descend(laid_out, masks, dead, cursor, min(allowance, work + _SLICE))
        work, reached = int(cursor[WORK]), int(cursor[REACHED])
    return status, work
