"""CP-SAT, from OR-Tools."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from ...core.errors import InputError
from ...games import Game
from ..clock import Clock
from ..constraints.model import Constraints, Formulas, Sums
from ..contract import Answer, Profile, Request, Status, Task, Unsupported
from ..encodings.clauses import DEFAULT_ENCODING, encode
from ..encodings.inequalities import linear_model
from ..encodings.tables import with_tables
from ..in_process import require_task
from ..steps import answer_from, counted, objective_sign, practice_game, timed_constraints, wanted
from .cpsat_settings import Search, settings
from .interrupts import supervised
from .outcomes import Outcome, in_time, out_of_time

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpSolver

    from ..encodings.cp_model import GameModel

# The most entries of a compact player's table that takes its place.
_TABLES = {"plain": 2**6, "intricate": 2**10}
_WELFARE_TABLES = {"plain": 0, "intricate": 2**8}
_LISTING = frozenset({Task.COUNT, Task.ENUMERATE})
_OPTIMISING = frozenset({Task.CLOSEST, Task.BEST, Task.WORST})


@dataclass(frozen=True)
class CpSat:
    """CP-SAT from OR-Tools, on clauses or table constraints, and on linear constraints for compact payoffs.

    `search=static` branches in a fixed order along the graph. `core` optimises by cores alone, and `lp` with the LP
    alone. `tuned=false` leaves CP-SAT's other parameters as they come. `count` and `enumerate` always use one worker.
    """

    encoding: Literal["clause", "table"] = "clause"
    workers: int = 1
    tuned: bool = True
    search: Search = "default"

    tasks: ClassVar[frozenset[Task]] = frozenset({Task.EXISTS}) | _LISTING | _OPTIMISING
    packages: ClassVar[tuple[str, ...]] = ("ortools",)

    def __post_init__(self) -> None:
        if not 1 <= self.workers <= 1024:
            raise InputError(f"workers must be from 1 to 1024, not {self.workers}")
        if self.search != "default" and self.workers > 1:
            raise InputError(
                f"search={self.search} needs workers=1, since several workers each choose their own search"
            )

    def warm_up(self) -> None:
        self.solve(practice_game(), Request(task=Task.ENUMERATE), Clock())

    def prepare(self, game: Game, request: Request) -> None:
        self.solve(game, request, Clock())

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        from ..encodings.cp_writer import LARGEST_BITS

        require_task(self, request.task)
        constraints = timed_constraints(game, clock, objective_sign(request.task))
        with clock.phase("encode"):
            limits = _TABLES if constraints.objective is None else _WELFARE_TABLES
            constraints = with_tables(constraints, **limits, bits=LARGEST_BITS, solver="CP-SAT")
        return in_time(lambda: self._answer(game, constraints, request, clock), constraints, clock)

    def _answer(self, game: Game, constraints: Constraints, request: Request, clock: Clock) -> Answer:
        from ortools.sat.python import cp_model

        model = self._model(constraints, clock, relaxed=request.task == Task.CLOSEST)
        solver = self._solver(request)
        collector = _collector(request, model.decode) if request.task in _LISTING else None
        with clock.phase("search"):
            status = _search(
                solver, model, collector, clock.to_spare() if request.task in _OPTIMISING else clock.remaining()
            )
        response = solver.response_proto
        clock.note(
            workers=solver.parameters.num_workers,
            booleans=response.num_booleans,
            conflicts=response.num_conflicts,
            decisions=response.num_branches,
            propagations=response.num_binary_propagations,
            deterministic_time=response.deterministic_time,
        )
        if status == cp_model.MODEL_INVALID:
            return Answer(Status.ERROR, message=f"CP-SAT refuses the model: {response.solution_info}")
        proved = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
        if collector is not None and (proved or collector.count == wanted(request)):
            return counted(collector.count) if request.task == Task.COUNT else answer_from(collector.profiles, request)
        if status == cp_model.INFEASIBLE:
            return Answer(Status.NONE)
        if collector is not None or status == cp_model.UNKNOWN:
            return _gave_up(clock)
        with clock.phase("extract"):
            solution = list(response.solution)
            cost = model.cost(solution)
            bound = cost if proved else min(response.inner_objective_lower_bound, cost)
            return Outcome(model.decode(solution), cost, bound, model.offset).answer(game, constraints, request.task)

    def _model(self, constraints: Constraints, clock: Clock, *, relaxed: bool) -> "GameModel":
        from ..encodings.cp_model import clause_model, table_model

        order = None
        with clock.phase("encode"):
            if self.search == "static":
                from ..encodings.static_order import static_order

                order = static_order(constraints)
            linear = linear_model(constraints, clock.check, relaxed=relaxed)
            if self.encoding == "table":
                model = table_model(constraints, linear, order, clock.check, relaxed=relaxed)
            else:
                tables = replace(constraints, sums=Sums.none(), formulas=Formulas.none(), objective=None)
                formula = encode(tables, DEFAULT_ENCODING, relaxed=relaxed, order=order)
        if self.encoding == "clause":
            clock.note(variables=formula.cnf.variables, clauses=len(formula.cnf))
            with clock.phase("load"):
                model = clause_model(formula, linear, clock.check)
        clock.note(variables=len(model.model.proto.variables), constraints=len(model.model.proto.constraints))
        return model

    def _solver(self, request: Request) -> "CpSolver":
        from ortools.sat.python.cp_model import CpSolver

        solver = CpSolver()
        parameters = solver.parameters
        parameters.enumerate_all_solutions = request.task in _LISTING
        # Several workers report the same solution more than once.
        parameters.num_workers = 1 if request.task in _LISTING else self.workers
        parameters.random_seed = request.seed
        # CP-SAT's own handler would turn Ctrl-C into the same status as a time-out.
        parameters.catch_sigint_signal = False
        # It measures the gap in floats, in which large costs that differ are equal.
        parameters.absolute_gap_limit = 0
        for text in settings(request.task, self.search, tuned=self.tuned, workers=self.workers):
            if not parameters.merge_text_format(text):
                raise Unsupported(f"this version of OR-Tools does not know the parameters {text}")
        return solver


def _search(solver: "CpSolver", model: "GameModel", collector: Any, seconds: float) -> Any:
    """CP-SAT's own limit would give up as much as half of the time, since it expects its longest step to recur.

    So that limit is only there for a request to stop that comes before the search has begun, and is lost.
    """
    solver.parameters.max_time_in_seconds = 2 * max(seconds, 0)
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), solver.stop_search)
    timer.start()
    try:
        return supervised(lambda: solver.solve(model.model, collector), solver.stop_search)
    finally:
        timer.cancel()
        timer.join()


def _collector(request: Request, decode: Callable[[Sequence[int]], Profile]) -> Any:
    """A callback that counts solutions, and for `enumerate` keeps their profiles."""
    from ortools.sat.python.cp_model import CpSolverSolutionCallback

    class Collector(CpSolverSolutionCallback):
        def __init__(self) -> None:
            super().__init__()
            self.count = 0
            self.profiles: list[Profile] = []

        def on_solution_callback(self) -> None:
            if self.count == limit:
                return
            self.count += 1
            if request.task == Task.ENUMERATE:
                self.profiles.append(decode(self.response_proto.solution))
            if self.count == limit:
                self.stop_search()

    limit = wanted(request)
    return Collector()


def _gave_up(clock: Clock) -> Answer:
    if clock.remaining() == math.inf:
        return Answer(Status.UNKNOWN, message="CP-SAT stopped without an answer")
    raise out_of_time(clock)
