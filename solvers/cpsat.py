"""CP-SAT, from OR-Tools."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..games import Game
from .clock import Clock
from .contract import Answer, Request, Task
from .rivals import answer_from, practice_game, timed_formula


@dataclass(frozen=True)
class CpSat:
    """CP-SAT, from OR-Tools."""

    workers: int = 1

    tasks: ClassVar[frozenset[Task]] = frozenset({Task.EXISTS})
    packages: ClassVar[tuple[str, ...]] = ("ortools",)

    def warm_up(self) -> None:
        self.solve(practice_game(), Request(), Clock())

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        from ortools.sat.python import cp_model

        formula = timed_formula(game, "compact", clock)
        with clock.phase("load"):
            model = cp_model.CpModel()
            for _ in range(formula.cnf.variables):
                model.proto.variables.add().domain.extend((0, 1))
            for clause in formula.cnf:
                model.proto.constraints.add().bool_or.literals.extend([v - (v > 0) for v in clause])
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = self.workers
        solver.parameters.catch_sigint_signal = False
        solver.parameters.max_time_in_seconds = max(clock.remaining(), 0)
        with clock.phase("search"):
            status = solver.solve(model)
        if status == cp_model.UNKNOWN:
            raise TimeoutError("no answer within the time limit")
        values = np.array([0, *solver.response_proto.solution], dtype=bool)
        return answer_from([] if status == cp_model.INFEASIBLE else [formula.booleans.decode(values)], request)
