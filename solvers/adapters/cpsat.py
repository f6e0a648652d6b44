"""CP-SAT, from OR-Tools."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal

import numpy as np

from ...core.errors import InputError
from ...games import Game, unsatisfied_players
from ..clock import Clock
from ..contract import Answer, Profile, Request, Status, Task
from ..encodings.clauses import DEFAULT_ENCODING
from ..steps import answer_from, closest, counted, practice_game, timed_constraints, timed_formula, wanted
from .interrupts import supervised

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, CpSolver

Decoder = Callable[[Sequence[int]], Profile]

# These models are pure clauses: presolve, probing, symmetry detection and the LP cost more than they save.
_TUNED = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "linearization_level": 0,
    "symmetry_level": 0,
    "use_sat_inprocessing": False,
}


@dataclass(frozen=True)
class CpSat:
    """CP-SAT from OR-Tools, on clauses or on table constraints.

    `tuned=false` leaves CP-SAT's own parameters as they come. `count` and `enumerate` always use one worker.
    """

    encoding: Literal["clause", "table"] = "clause"
    workers: int = 1
    tuned: bool = True

    tasks: ClassVar[frozenset[Task]] = frozenset({Task.EXISTS, Task.COUNT, Task.ENUMERATE, Task.CLOSEST})
    packages: ClassVar[tuple[str, ...]] = ("ortools",)

    def __post_init__(self) -> None:
        if not 1 <= self.workers <= 1024:
            raise InputError(f"workers must be from 1 to 1024, not {self.workers}")

    def warm_up(self) -> None:
        self.solve(practice_game(), Request(task=Task.ENUMERATE), Clock())

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        from ortools.sat.python import cp_model

        model, decode = self._model(game, clock, relaxed=request.task == Task.CLOSEST)
        solver = self._solver(request, clock)
        listing = request.task in (Task.COUNT, Task.ENUMERATE)
        collector = _collector(request, decode) if listing else None
        with clock.phase("search"):
            status = supervised(lambda: solver.solve(model, collector), solver.stop_search)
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
        if listing or status == cp_model.UNKNOWN:
            return _gave_up(request)
        with clock.phase("extract"):
            profile = decode(response.solution)
        if request.task == Task.EXISTS:
            return Answer(Status.EQUILIBRIUM, profile=profile)
        return closest(profile, round(response.objective_value)) if proved else _best_so_far(game, profile)

    def _model(self, game: Game, clock: Clock, *, relaxed: bool) -> tuple["CpModel", Decoder]:
        from ..encodings.cp_model import clause_model, table_model

        if self.encoding == "table":
            constraints = timed_constraints(game, clock)
            with clock.phase("encode"):
                model = table_model(constraints, clock.check, relaxed=relaxed)
            clock.note(variables=len(model.proto.variables), constraints=len(model.proto.constraints))
            return model, lambda solution: tuple(solution)[: game.players]
        formula = timed_formula(game, DEFAULT_ENCODING, clock, relaxed=relaxed)
        with clock.phase("load"):
            model = clause_model(formula, clock.check)
        return model, lambda solution: formula.booleans.decode(np.array([0, *solution], dtype=np.bool_))

    def _solver(self, request: Request, clock: Clock) -> "CpSolver":
        from ortools.sat.python.cp_model import CpSolver

        solver = CpSolver()
        parameters = solver.parameters
        parameters.enumerate_all_solutions = request.task in (Task.COUNT, Task.ENUMERATE)
        # Several workers report the same solution more than once.
        parameters.num_workers = 1 if parameters.enumerate_all_solutions else self.workers
        parameters.random_seed = request.seed
        parameters.max_time_in_seconds = max(clock.remaining(), 0.0)
        # CP-SAT's own handler would turn Ctrl-C into the same status as a time-out.
        parameters.catch_sigint_signal = False
        if self.tuned:
            for name, value in _TUNED.items():
                setattr(parameters, name, value)
            parameters.optimize_with_core = request.task == Task.CLOSEST and self.workers == 1
        return solver


def _collector(request: Request, decode: Decoder) -> Any:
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


def _gave_up(request: Request) -> Answer:
    if request.time_limit is None:
        return Answer(Status.UNKNOWN, message="CP-SAT stopped without an answer")
    # CP-SAT stops a little before its limit when it expects the next step to overrun it.
    raise TimeoutError(f"no answer within {request.time_limit:g} s")


def _best_so_far(game: Game, profile: Profile) -> Answer:
    """Short of the optimum, the objective may count excuses that are not needed."""
    unsatisfied = len(unsatisfied_players(game, profile))
    if not unsatisfied:
        return closest(profile, 0)
    return Answer(Status.UNKNOWN, profile=profile, unsatisfied=unsatisfied, message="time ran out before a proof")
