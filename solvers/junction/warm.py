"""Call every kernel once, so that none is compiled or loaded on the clock."""

from functools import cache

import numpy as np

from ...games import Aggregate, game_from_tables
from ...widths.warm import warm_up as warm_up_widths
from ..clock import Clock
from ..constraints.making import constraints_of
from ..contract import Request, Task
from ..steps import objective_sign, practice_game
from .choosing import Needs, network_planner
from .factors import factors_of
from .planning.planner import Planner
from .sparse.passing import Keep, Passing, Resources
from .tasks import answer


@cache
def warm_up(routes: bool, threads: bool) -> None:
    """What every task needs."""
    game = practice_game()
    planner = Planner(factors_of(constraints_of(game)))
    planner.improve(effort=2e5, surprise=np.inf)
    Passing(planner.best, Keep.WITNESS, Resources(Clock())).run(np.inf)
    if threads:
        Passing(planner.best, Keep.WITNESS, Resources(Clock(), threads=2, large_rows=1)).run(np.inf)
    if routes:
        warm_up_widths()


@cache
def prepare(task: Task, compact: bool) -> None:
    """What one task needs besides, on games of tables or on compact ones."""
    game = practice_game(compact)
    constraints = constraints_of(game, objective_sign(task))
    answer(game, constraints, Request(task=task), Resources(Clock()))
    if compact:
        # Only a network with a core is annealed: here five players who each follow the majority of the others.
        others = [[other for other in range(5) if other != player] for player in range(5)]
        clique = constraints_of(game_from_tables([Aggregate([[1, 1, 1, 0], [0, 0, 1, 1]])] * 5, others))
        network_planner(clique, Needs(relaxed=True), Resources(Clock())).improve(effort=4e5, surprise=np.inf)
