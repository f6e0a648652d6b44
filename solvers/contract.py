"""What a solver is asked, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import Any, Protocol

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


@dataclass(frozen=True)
class Answer:
    """A solver's answer. Strategies are 0-based indices.

    `closest` answers `equilibrium` when nobody is unsatisfied, `none` when its positive `unsatisfied` is
    proved least, and `unknown` when `unsatisfied` is only an upper bound.
    The caller of the solver fills in `seconds`, `cpu_seconds`, `statistics` and `game`.
    """

    status: Status
    profile: Profile | None = None
    count: int | None = field(default=None, repr=False)
    profiles: list[Profile] | None = field(default=None, repr=False)
    marginals: list[list[int]] | None = field(default=None, repr=False)
    unsatisfied: int | None = None
    message: str = ""
    seconds: Mapping[str, float] = field(default_factory=dict, repr=False)
    cpu_seconds: Mapping[str, float] = field(default_factory=dict, repr=False)
    statistics: Mapping[str, Statistic] = field(default_factory=dict, repr=False)
    game: Game | None = field(default=None, repr=False, compare=False)

    @property
    def named_profile(self) -> dict[str, str] | None:
        """`profile` as {player's name: strategy's label}."""
        return None if self.game is None or self.profile is None else self.game.named(self.profile)

    def to_json(self) -> dict[str, Any]:
        """The object that `pnebench solve --json` prints. Keys without a value are left out."""
        marginals = [[count_to_text(count) for count in row] for row in self.marginals or ()]
        entries = {
            "status": str(self.status),
            "profile": self.profile,
            "count": None if self.count is None else count_to_text(self.count),
            "profiles": self.profiles,
            "marginals": marginals or None,
            "unsatisfied": self.unsatisfied,
            "message": self.message or None,
            "seconds": dict(self.seconds),
            "statistics": dict(self.statistics),
        }
        return {key: value for key, value in entries.items() if value is not None}


class Solver(Protocol):
    """A solver. Its options are the keyword arguments of its class.

    It may also have `warm_up(self) -> None`, which runs off the clock, for imports and compilation.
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


def count_to_text(count: int) -> str:
    """A count in decimal. `str` refuses integers of more than 4,300 digits."""
    return format(Decimal(count), "f")


def count_from_text(text: str) -> int:
    return int(Decimal(text))
