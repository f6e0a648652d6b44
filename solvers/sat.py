"""SAT solvers on a game's formula."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

from ..games import Game
from .clock import Clock
from .contract import Answer, Profile, Request, Task
from .encodings.clauses import DEFAULT_ENCODING, Encoding, Formula
from .rivals import answer_from, counted, practice_game, timed_formula


@dataclass(frozen=True)
class Sat:
    """A SAT solver from PySAT."""

    encoding: Encoding = DEFAULT_ENCODING
    backend: str = "cadical195"

    tasks: ClassVar[frozenset[Task]] = frozenset({Task.EXISTS, Task.COUNT, Task.ENUMERATE})
    packages: ClassVar[tuple[str, ...]] = ("python-sat",)

    def warm_up(self) -> None:
        self.solve(practice_game(), Request(), Clock())

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        found = self._equilibria(timed_formula(game, self.encoding, clock), clock)
        return counted(sum(1 for _ in found)) if request.task == Task.COUNT else answer_from(found, request)

    def _equilibria(self, formula: Formula, clock: Clock) -> Iterator[Profile]:
        from pysat.solvers import Solver

        with clock.phase("load"):
            solver = Solver(name=self.backend, bootstrap_with=formula.cnf)
        while True:
            clock.check()
            with clock.phase("search"):
                if not solver.solve():
                    return
            values = formula.cnf.assignment(solver.get_model())
            yield formula.booleans.decode(values)
            solver.add_clause(formula.booleans.blocking_clause(values))
