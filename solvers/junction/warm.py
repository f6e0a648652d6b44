"""Call every kernel once, so that none is compiled or loaded on the clock."""

from functools import cache

import numpy as np

from ...games import Game
from ...widths.warm import warm_up as warm_up_widths
from ..clock import Clock
from ..constraints.making import constraints_of
from ..contract import Request, Task
from ..steps import objective_sign
from .factors import factors_of
from .planning.planner import Planner
from .sparse.passing import Keep, Passing, Resources
from .tasks import answer


@cache
def warm_up(routes: bool, threads: bool) -> None:
    scopes = np.array([0, 1, 1, 0])
    game = Game(np.array([2, 2]), np.array([0, 2, 4]), scopes, np.array([1, 0, 0, 1, 1, 0, 0, 1]))
    for task in (Task.EXISTS, Task.ENUMERATE, Task.SAMPLE, Task.MARGINALS, Task.BEST):
        answer(game, constraints_of(game, objective_sign(task)), Request(task=task), Resources(Clock()))
    planner = Planner(factors_of(constraints_of(game)))
    planner.improve(effort=2e5, surprise=np.inf)
    if threads:
        Passing(planner.best, Keep.WITNESS, Resources(Clock(), threads=2, large_rows=1)).run(np.inf)
    if routes:
        warm_up_widths()
