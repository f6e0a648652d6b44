"""SAT solvers on a game's formula."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import ClassVar, Protocol

from ...core.errors import InputError
from ...games import Game
from ..clock import Clock
from ..contract import Answer, Request, Task, Unsupported
from ..encodings.clauses import DEFAULT_ENCODING, Encoding, Formula
from ..encodings.cnf import Assignment, Cnf
from ..steps import answer_from, closest, counted, practice_game, timed_formula
from .command import CommandFailed, CommandOracle, require_program, split_command
from .interrupts import T

DEFAULT_BACKEND = "glucose42"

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

    `command` runs without a shell, with the formula's file in place of {input} or else as its last argument.
    `count` and `enumerate` block one model after another. `closest` is MaxSAT, by RC2.
    """

    encoding: Encoding = DEFAULT_ENCODING
    backend: str = DEFAULT_BACKEND
    command: str | None = None

    tasks: ClassVar[frozenset[Task]] = frozenset({Task.EXISTS, Task.COUNT, Task.ENUMERATE, Task.CLOSEST})
    packages: ClassVar[tuple[str, ...]] = ("python-sat",)

    def __post_init__(self) -> None:
        if self.command is not None:
            split_command(self.command)
        if self.backend != DEFAULT_BACKEND:
            from .pysat_backends import full_name

            full_name(self.backend)
            if self.command is not None:
                raise InputError("give either a backend or a command, not both")

    def warm_up(self) -> None:
        if self.command is None:
            self.solve(practice_game(), Request(), Clock())
        else:
            require_program(self.command)
            timed_formula(practice_game(), self.encoding, Clock())

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        if request.task == Task.CLOSEST:
            return self._closest(game, clock)
        formula = timed_formula(game, self.encoding, clock)
        with clock.phase("load"):
            oracle = self._oracle(formula.cnf, clock)
        try:
            with clock.phase("search"):
                return oracle.run(lambda: _answer(oracle, formula, request))
        except CommandFailed as failure:
            return Answer(failure.status, message=str(failure))

    def certify_none(self, game: Game) -> bool:
        """Solve again with a DRAT proof. True if the game has no equilibrium and dratify accepts the proof.

        Raises Unsupported if this back end has no proofs, or if the `certify` extra is missing.
        """
        from .pysat_backends import full_name, has_checked_refutation

        if self.command is not None or full_name(self.backend) not in _PROVERS:
            source = "a command" if self.command else self.backend
            raise Unsupported(f"{source} gives no proof that can be checked; use the back end {', '.join(_PROVERS)}")
        return has_checked_refutation(self.backend, timed_formula(game, self.encoding, Clock()).cnf)

    def _oracle(self, cnf: Cnf, clock: Clock) -> Oracle:
        if self.command is not None:
            return CommandOracle(self.command, cnf, clock)
        from .pysat_backends import PySatOracle

        return PySatOracle(self.backend, cnf, clock)

    def _closest(self, game: Game, clock: Clock) -> Answer:
        if self.command is not None:
            raise Unsupported("closest needs MaxSAT, which a DIMACS program does not do; use a PySAT back end")
        from .pysat_backends import fewest_excuses

        formula = timed_formula(game, self.encoding, clock, relaxed=True)
        values, unsatisfied = fewest_excuses(self.backend, formula, clock)
        return closest(formula.booleans.decode(values), unsatisfied)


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
