"""SAT solvers on a game's formula."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Literal, Protocol, cast

from ...core.errors import InputError
from ...games import Game, welfare
from ..clock import Clock
from ..constraints.model import Objective
from ..contract import Answer, Request, Status, Task, Unsupported
from ..encodings.clauses import DEFAULT_ENCODING, Encoding, Formula
from ..encodings.cnf import Assignment, Cnf
from ..steps import (
    answer_from,
    closest,
    counted,
    objective_sign,
    optimum,
    practice_game,
    timed_constraints,
    timed_encoding,
)
from .command import CommandOracle
from .interrupts import T
from .program import CommandFailed, missing_program, split_command

if TYPE_CHECKING:
    from .pysat_backends import PySatOracle

DEFAULT_BACKEND = "glucose42"

# Only these can be set to branch in the order of the variables' numbers. The first is the default.
_STATIC_BACKENDS = ("cadical195", "cadical153")
_BY_MAXSAT = (Task.CLOSEST, Task.BEST, Task.WORST)

# PySAT's other back ends log no proofs, or proofs that do not check.
_PROVERS = ("cadical153", "cadical195", "cadical300", "glucose42")


class Oracle(Protocol):
    """A SAT solver that holds a formula."""

    def solve(self) -> Assignment | None:
        """A model, or None if there is none."""

    def add(self, clause: list[int]) -> None: ...

    def run(self, work: Callable[[], T]) -> T:
        """Do `work`, which calls `solve` and `add`, so that it can be stopped. Then clean up."""


@dataclass(frozen=True)
class Sat:
    """A SAT solver: any back end of PySAT, or any program that reads DIMACS.

    `search=static` branches along the game graph from one end, and `search=inward` from all its leaves at once.
    The back end is then CaDiCaL 1.9.5, and otherwise Glucose 4.2.
    `command` runs without a shell, with the formula's file in place of {input} or else as its last argument.
    `count` and `enumerate` block one model after another. `closest`, `best` and `worst` are MaxSAT, by RC2.
    """

    encoding: Encoding = DEFAULT_ENCODING
    backend: str | None = None
    command: str | None = None
    search: Literal["default", "static", "inward"] = "default"

    tasks: ClassVar[frozenset[Task]] = frozenset({Task.EXISTS, Task.COUNT, Task.ENUMERATE, *_BY_MAXSAT})
    packages: ClassVar[tuple[str, ...]] = ("python-sat",)

    def __post_init__(self) -> None:
        if self.command is not None:
            split_command(self.command)
            if self._static:
                raise InputError(f"search={self.search} cannot set a program's branching order; leave one of them out")
        if self.backend not in (None, DEFAULT_BACKEND) or (self.backend and self._static):
            name = self._full_backend()
            if self.command is not None:
                raise InputError("give either a backend or a command, not both")
            if self._static and name not in _STATIC_BACKENDS:
                advice = f"for search={self.search}, use the back end {', '.join(_STATIC_BACKENDS)}"
                raise InputError(f"{name} cannot branch in a fixed order; {advice}")

    def warm_up(self) -> None:
        if self.command is None:
            self.solve(practice_game(), Request(), Clock())
        elif cause := missing_program(self.command):
            raise Unsupported(cause)
        else:
            self._formula(practice_game(), Clock())

    def prepare(self, game: Game, request: Request) -> None:
        if request.task in _BY_MAXSAT:
            with suppress(Unsupported):
                self.solve(game, request, Clock())
        elif not game.is_tabular:
            self._formula(game, Clock())

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        if request.task in _BY_MAXSAT:
            return self._by_maxsat(game, request.task, clock)
        formula = self._formula(game, clock)
        with clock.phase("load"):
            oracle: Oracle = (
                CommandOracle(self.command, formula.cnf, clock) if self.command else self._loaded(formula.cnf, clock)
            )
        try:
            with clock.phase("search"):
                return oracle.run(lambda: _answer(oracle, formula, request))
        except CommandFailed as failure:
            return Answer(failure.status, message=str(failure))

    def certify_none(self, game: Game) -> bool:
        """Solve again with a DRAT proof. True if the game has no equilibrium and dratify accepts the proof.

        Raises Unsupported if this back end has no proofs, or if the `certify` extra is missing.
        """
        from .pysat_backends import has_checked_refutation

        if self.command is not None or self._full_backend() not in _PROVERS:
            source = "a command" if self.command else self.backend
            raise Unsupported(f"{source} gives no proof that can be checked; use the back end {', '.join(_PROVERS)}")
        return has_checked_refutation(self._full_backend(), self._formula(game, Clock()).cnf, static=self._static)

    @property
    def _static(self) -> bool:
        """Whether the solver branches in the order of the variables. Their usual order leads inward."""
        return self.search != "default"

    def _full_backend(self) -> str:
        from .pysat_backends import full_name

        default = _STATIC_BACKENDS[0] if self._static else DEFAULT_BACKEND
        return full_name(default if self.backend is None else self.backend)

    def _formula(self, game: Game, clock: Clock, *, relaxed: bool = False) -> Formula:
        constraints = timed_constraints(game, clock)
        return timed_encoding(constraints, self.encoding, clock, relaxed=relaxed, static=self.search == "static")

    def _loaded(self, cnf: Cnf, clock: Clock, *, anytime: bool = False) -> "PySatOracle":
        from .pysat_backends import PySatOracle

        return PySatOracle(self._full_backend(), cnf, clock, static=self._static, anytime=anytime)

    def _by_maxsat(self, game: Game, task: Task, clock: Clock) -> Answer:
        if self.command is not None:
            raise Unsupported(f"{task} needs MaxSAT, which a DIMACS program does not do; use a PySAT back end")
        from .maxsat import require_cores

        require_cores(self._full_backend(), task)
        return self._closest(game, clock) if task == Task.CLOSEST else self._optimum(game, task, clock)

    def _closest(self, game: Game, clock: Clock) -> Answer:
        from .maxsat import fewest_true

        formula = self._formula(game, clock, relaxed=True)
        with clock.phase("load"):
            oracle = self._loaded(formula.cnf, clock)
        with clock.phase("search"):
            values, unsatisfied = fewest_true(oracle, formula.excuses)
        return closest(formula.booleans.decode(values), unsatisfied)

    def _optimum(self, game: Game, task: Task, clock: Clock) -> Answer:
        from .maxsat import cheapest

        constraints = timed_constraints(game, clock, objective_sign(task))
        objective = cast(Objective, constraints.objective)
        formula = timed_encoding(constraints, self.encoding, clock, valued=True, static=self.search == "static")
        with clock.phase("load"):
            oracle = self._loaded(formula.cnf, clock, anytime=True)
        with clock.phase("search"):
            found = cheapest(oracle, formula.losses)
            if found is None:
                return Answer(Status.NONE)
            profile, bound = formula.booleans.decode(found.values), objective.welfare(objective.ceiling - found.bound)
            return optimum(profile, bound if found.proved else welfare(game, profile), bound)


def _answer(oracle: Oracle, formula: Formula, request: Request) -> Answer:
    models = _models(oracle, formula)
    if request.task == Task.COUNT:
        return counted(sum(1 for _ in models))
    return answer_from(map(formula.booleans.decode, models), request)


def _models(oracle: Oracle, formula: Formula) -> Iterator[Assignment]:
    """One model for each equilibrium."""
    while (values := oracle.solve()) is not None:
        yield values
        clause = formula.booleans.blocking_clause(values)
        if not clause:
            return
        oracle.add(clause)
