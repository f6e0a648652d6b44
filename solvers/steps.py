"""Steps that the rival solvers share."""

import importlib
from collections.abc import Iterable
from fractions import Fraction
from itertools import islice
from types import ModuleType
from typing import Any

import numpy as np

from ..games import Aggregate, Game, Pairwise, Rule, game_from_tables
from .clock import Clock
from .constraints.making import constraints_of
from .constraints.model import Constraints
from .contract import Answer, Profile, Request, Status, Task, Unsupported, verdict
from .encodings.clauses import Encoding, Formula, encode
from .encodings.static_order import static_order


def import_extra(module: str, extra: str) -> ModuleType:
    """An optional dependency. Raises Unsupported, saying how to install it, if it is missing."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        advice = f'in the source folder, run: pip install ".[{extra}]"'
        raise Unsupported(f"{module} cannot be imported ({error}); {advice}") from None


def objective_sign(task: Task) -> int:
    """1 where welfare is to be maximised, -1 where minimised, else 0."""
    return {Task.BEST: 1, Task.WORST: -1}.get(task, 0)


def timed_constraints(game: Game, clock: Clock, objective: int = 0) -> Constraints:
    with clock.phase("masks"):
        return constraints_of(game, objective)


def timed_formula(game: Game, encoding: Encoding, clock: Clock, *, relaxed: bool = False) -> Formula:
    """Encode `game` on the clock, and note the size of the formula."""
    return timed_encoding(timed_constraints(game, clock), encoding, clock, relaxed=relaxed)


def timed_encoding(
    constraints: Constraints,
    encoding: Encoding,
    clock: Clock,
    *,
    relaxed: bool = False,
    valued: bool = False,
    static: bool = False,
) -> Formula:
    """The same from constraints. If `static`, the variables are numbered in branching order."""
    with clock.phase("encode"):
        order = static_order(constraints) if static else None
        formula = encode(constraints, encoding, relaxed=relaxed, valued=valued, order=order, check=clock.check)
    clock.note(variables=formula.cnf.variables, clauses=len(formula.cnf))
    clock.check()
    return formula


def practice_game(compact: bool = False) -> Game:
    """A tiny game with equilibria. Solving it in `warm_up` does every import and compilation on a solver's path."""
    if compact:
        entries: list[Any] = [
            Aggregate([[0, 0, 2], [-1, 1, 1]]),
            Pairwise([[[1, 0], [0, 1]]] * 2),
            Rule("a & b"),
            [[1, 0], [0, 1]],
        ]
        return game_from_tables(
            dict(zip("abcd", entries, strict=True)), {"a": [*"bcd"], "b": [*"ac"], "c": [*"ab"], "d": ["a"]}
        )
    return Game(np.array([3, 2]), np.array([0, 2, 4]), np.array([0, 1, 1, 0]), np.arange(12) % 5)


def wanted(request: Request) -> int | None:
    """After how many equilibria a search may stop. None: it needs them all."""
    return {Task.EXISTS: 1, Task.ENUMERATE: request.limit}.get(request.task)


def answer_from(equilibria: Iterable[Profile], request: Request) -> Answer:
    """The answer to `exists` or `enumerate`, taking no more of `equilibria` than it needs."""
    profiles = list(islice(equilibria, wanted(request)))
    if request.task == Task.EXISTS:
        return Answer(verdict(bool(profiles)), profile=profiles[0] if profiles else None)
    return Answer(verdict(bool(profiles)), profiles=profiles)


def counted(count: int) -> Answer:
    return Answer(verdict(count > 0), count=count)


def closest(profile: Profile, unsatisfied: int) -> Answer:
    """The answer to `closest`, for a profile that is proved best."""
    return Answer(Status.NONE if unsatisfied else Status.EQUILIBRIUM, profile=profile, unsatisfied=unsatisfied)


def optimum(profile: Profile, welfare: int | Fraction, bound: int | Fraction | None) -> Answer:
    """The answer to `best` or `worst`, for an equilibrium. It is proved if its welfare meets the bound."""
    if welfare == bound:
        return Answer(Status.EQUILIBRIUM, profile, welfare=welfare, bound=bound)
    return Answer(Status.UNKNOWN, profile, welfare=welfare, bound=bound, message="time ran out before a proof")
