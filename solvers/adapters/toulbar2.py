"""toulbar2, an exact solver for cost function networks and Markov random fields."""

import math
import tempfile
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from ...games import Game
from ..clock import Clock
from ..constraints.model import Constraints
from ..contract import Answer, Request, Status, Task
from ..encodings.inequalities import linear_model
from ..encodings.tables import with_tables
from ..encodings.wcsp import LARGEST_BITS, Network
from ..in_process import require_task
from ..steps import import_extra, objective_sign, practice_game, timed_constraints
from .interrupts import silenced
from .outcomes import Outcome, in_time, out_of_time
from .toulbar2_timer import stopping_after

# toulbar2's names for the orders from which it builds a decomposition: min-fill, and that of the variables.
_ORDERS = {"btd": "-3", "static": "-7"}
_DEPTH_FIRST = {"hbfs": 0, "hbfsGlobalLimit": 0}
_NO_PREPROCESSING = {"preprocessNary": 0, "preprocessFunctional": 0, "costfuncSeparate": False, "DEE": 0}
_OPTIONS: dict[str, dict[str, Any]] = {
    # Along a decomposition, eliminating variables during the search proves false optima: on small games if the search
    # is best first, and on a few larger ones if it is depth first.
    # `elimDegree_preprocessing` would often be faster, but toulbar2 crashes in it on a few networks.
    "btd": {"btdMode": 1, "elimDegree": -1, **_DEPTH_FIRST},
    "hbfs": {},
    # Results are recorded only on small separators. That solves trees and forks, and costs little on bands.
    "static": {"btdMode": 1, "maxSeparatorSize": 4, "Static_variable_ordering": True, "LcLevel": 1, "elimDegree": -1}
    | _DEPTH_FIRST
    | _NO_PREPROCESSING,
}
# The most entries of a compact player's table that takes its place.
_TABLES = {"plain": 2**6, "intricate": 2**8}


@dataclass(frozen=True)
class Toulbar2:
    """toulbar2: branch and bound on the game's tables and linear constraints (extra `toulbar2`).

    `btd` branches along a tree decomposition, and `static` in a fixed order along the graph. `hbfs` is toulbar2's
    own default search.
    """

    search: Literal["btd", "hbfs", "static"] = "btd"

    tasks: ClassVar[frozenset[Task]] = frozenset({Task.EXISTS, Task.CLOSEST, Task.BEST, Task.WORST})
    packages: ClassVar[tuple[str, ...]] = ("pytoulbar2",)

    def warm_up(self) -> None:
        self.solve(practice_game(), Request(time_limit=60), Clock(60))

    def prepare(self, game: Game, request: Request) -> None:
        self.solve(game, request, Clock())

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        require_task(self, request.task)
        library = import_extra("pytoulbar2", "toulbar2").pytb2
        constraints = timed_constraints(game, clock, objective_sign(request.task))
        with clock.phase("encode"):
            constraints = with_tables(constraints, **_TABLES, bits=LARGEST_BITS, solver="toulbar2")
            network = self._network(constraints, clock, relaxed=request.task == Task.CLOSEST)

        def work() -> Answer:
            outcome = self._outcome(library, network, request, clock)
            return Answer(Status.NONE) if outcome is None else outcome.answer(game, constraints, request.task)

        return in_time(work, constraints, clock)

    def _network(self, constraints: Constraints, clock: Clock, *, relaxed: bool) -> Network:
        order = np.arange(constraints.players, dtype=np.int32)
        if self.search == "static":
            from ..encodings.static_order import static_order

            order = static_order(constraints)
        return Network(constraints, linear_model(constraints, clock.check, relaxed=relaxed), order, relaxed=relaxed)

    def _outcome(self, library: Any, network: Network, request: Request, clock: Clock) -> Outcome | None:
        """None if every profile is forbidden."""
        if not len(network.variables):
            return Outcome(network.decode([]), 0, 0, network.ceiling)
        # The options belong to the whole process, and reading and searching change them.
        library.init()
        try:
            self._set_options(library.option, request.seed)
            with silenced():
                solver = library.Solver()
                _load(solver, network, clock)
                return _search(library, solver, network, clock)
        except library.Contradiction:
            return None
        finally:
            library.init()

    def _set_options(self, options: Any, seed: int) -> None:
        for name, value in {**_OPTIONS[self.search], "seed": seed, "verbose": -1}.items():
            setattr(options, name, value)
        if self.search in _ORDERS:
            options.setVarOrder(_ORDERS[self.search])


def _load(solver: Any, network: Network, clock: Clock) -> None:
    """The file reader is compiled, whereas the Python interface takes large tables one row at a time."""
    with tempfile.TemporaryFile() as file:
        with clock.phase("encode"):
            functions = network.write(file, clock.check)
            file.flush()
            file.seek(0)
        clock.note(variables=len(network.variables), constraints=functions)
        with clock.phase("load"):
            # toulbar2 picks a format by any `.lp` or `.cnf` in the whole path, so it gets one that has no such part.
            solver.read(f"/dev/fd/{file.fileno()}")


def _search(library: Any, solver: Any, network: Network, clock: Clock) -> Outcome | None:
    clock.check()
    # Only an optimisation has anything to hand over.
    seconds_left = clock.to_spare if network.top > 1 else clock.remaining
    with clock.phase("search"), stopping_after(solver, seconds_left()):
        try:
            solver.solve()
            # After its timer or Ctrl-C it mostly returns as if it had finished. Only this flag tells.
            cut_short = library.option.limited
        except library.SolverOut:
            cut_short = True
    clock.note(nodes=solver.getNbNodes(), backtracks=solver.getNbBacktracks())
    if cut_short and seconds_left() > 0:
        raise KeyboardInterrupt
    if (cost := solver.solutionCost()) < network.top:
        bound = min(math.floor(solver.getDDualBound()), cost) if cut_short else cost
        return Outcome(network.decode(solver.solution()), cost, bound, network.ceiling)
    if cut_short:
        raise out_of_time(clock)
    return None
