"""What a solver is asked, and what it answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from numbers import Rational
from operator import index
from typing import Any, Protocol

import numpy as np

from ..games import Game
from ..widths import HypertreeDecomposition, TreeDecomposition
from .clock import Clock, Statistic

Profile = tuple[int, ...]


class Task(StrEnum):
    EXISTS = "exists"
    COUNT = "count"
    ENUMERATE = "enumerate"
    SAMPLE = "sample"
    MARGINALS = "marginals"
    CLOSEST = "closest"
    BEST = "best"
    WORST = "worst"


class Status(StrEnum):
    """Whatever the task, `equilibrium` says that the game has one, and `none` that it provably has not."""

    EQUILIBRIUM = "equilibrium"
    NONE = "none"
    UNKNOWN = "unknown"
    TIMEOUT = "timeout"
    MEMOUT = "memout"
    UNSUPPORTED = "unsupported"
    WRONG = "wrong"
    ERROR = "error"


@dataclass(frozen=True, kw_only=True)
class Request:
    """A task and its limits.

    `limit` bounds `enumerate` (None: all) and sizes `sample` (None: one). The limits, in seconds and bytes,
    let a solver stop by itself; the harness enforces them. `decomposition` is a tree decomposition of the
    game graph or a hypertree decomposition of the game's hypergraph, for a solver whose spec asks for it.
    """

    task: Task = Task.EXISTS
    limit: int | None = None
    seed: int = 0
    time_limit: float | None = None
    memory_limit: int | None = None
    decomposition: TreeDecomposition | HypertreeDecomposition | None = None


def count_to_text(count: int) -> str:
    """A count in decimal. `str` refuses integers of more than 4,300 digits."""
    return format(Decimal(count), "f")


def exact_to_text(number: int | Fraction) -> str:
    """Such as "12" or "-5/2"."""
    below = "" if number.denominator == 1 else f"/{count_to_text(number.denominator)}"
    return count_to_text(number.numerator) + below


def _part(plain: Callable[[Any], Any], as_json: Callable[[Any], Any] | None = None, *, shown: bool = False) -> Any:
    """A field that some tasks fill. `plain` puts it in Python's own types, whatever types the solver used."""
    return field(default=None, repr=shown, metadata={"plain": plain, "json": as_json or (lambda value: value)})


def _profile(profile: Any) -> Profile:
    array = np.asarray(profile)
    return tuple((array.astype(np.int8) if array.dtype == bool else array).tolist())


def _exact(number: Any) -> int | Fraction:
    if not isinstance(number, Rational):
        raise TypeError(f"{number!r} may have been rounded; give an integer or a Fraction")
    above, below = index(number.numerator), index(number.denominator)
    return above if below == 1 else Fraction(above, below)


def _each(convert: Callable[[Any], Any]) -> Callable[[Any], list[Any]]:
    return lambda values: list(map(convert, values))


@dataclass(frozen=True)
class Answer:
    """A solver's answer. Strategies are 0-based indices.

    `closest` answers `equilibrium` when nobody is unsatisfied, `none` when its positive `unsatisfied` is
    proved least, and `unknown` when `unsatisfied` is only an upper bound.
    `best` and `worst` answer `equilibrium` when `welfare` is proved optimal, and `unknown` when the profile is only
    the best equilibrium so far. No equilibrium has a welfare beyond `bound`.
    The caller of the solver fills in `seconds`, `cpu_seconds`, `statistics` and `game`.
    """

    status: Status
    profile: Profile | None = _part(_profile, shown=True)
    count: int | None = _part(index, count_to_text)
    profiles: list[Profile] | None = _part(_each(_profile))
    marginals: list[list[int]] | None = _part(_each(_each(index)), _each(_each(count_to_text)))
    unsatisfied: int | None = _part(index, shown=True)
    message: str = ""
    seconds: Mapping[str, float] = field(default_factory=dict, repr=False)
    cpu_seconds: Mapping[str, float] = field(default_factory=dict, repr=False)
    statistics: Mapping[str, Statistic] = field(default_factory=dict, repr=False)
    game: Game | None = field(default=None, repr=False, compare=False)
    welfare: int | Fraction | None = _part(_exact, exact_to_text)
    bound: int | Fraction | None = _part(_exact, exact_to_text)

    @property
    def named_profile(self) -> dict[str, str] | None:
        """`profile` as {player's name: strategy's label}."""
        return None if self.game is None or self.profile is None else self.game.named(self.profile)

    def to_json(self) -> dict[str, Any]:
        """The object that `pnebench solve --json` prints. Keys without a value are left out."""
        message = {"message": self.message} if self.message else {}
        measured = {"seconds": dict(self.seconds), "statistics": dict(self.statistics)}
        return {"status": str(self.status), **_parts(self, "json"), **message, **measured}


def _parts(answer: Answer, form: str) -> dict[str, Any]:
    given = (part for part in fields(Answer) if part.metadata and getattr(answer, part.name) is not None)
    return {part.name: part.metadata[form](getattr(answer, part.name)) for part in given}


def plain_answer(answer: Answer) -> Answer:
    """The answer in Python's own types, whether the solver used lists, arrays or classes of its own."""
    whole = Answer(**{part.name: getattr(answer, part.name) for part in fields(Answer)})
    return replace(whole, status=Status(answer.status), message=str(answer.message), **_parts(answer, "plain"))


class Solver(Protocol):
    """A solver. Its options are the keyword arguments of its class.

    It may also have `warm_up(self) -> None`, which runs off the clock, for imports and compilation.
    What only some runs need goes in `prepare(self, game, request) -> None`, which gets a tiny game of the same kind.
    """

    @property
    def tasks(self) -> frozenset[Task]:
        """The tasks that it can do."""

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        """Answer the request, timing the parts with `clock.phase`."""


class Unsupported(Exception):
    """The solver cannot take this request here. The message says why, and what to install or use instead."""


def verdict(exists: bool) -> Status:
    return Status.EQUILIBRIUM if exists else Status.NONE
