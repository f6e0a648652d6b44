"""All that the harness and the command line know of a task."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...games import Game
from ..contract import Answer, Request

# What is kept of a checked answer: `task`, `status`, `verified` (a number of equilibria), and each quantity by name.
Stored = Mapping[str, Any]


@dataclass(frozen=True)
class Quantity:
    """Something that answers say of a game, perhaps under several tasks.

    `value` is what is stored of an answer. `claim` puts that in words, which must be the same for all solvers.
    `refuted` says how the verified profiles of other answers rule it out. Each may give None.
    """

    name: str
    value: Callable[[Request, Answer], str | int | None]
    claim: Callable[[Stored], str | None] = lambda _: None
    refuted: Callable[[Stored, Sequence[Stored]], str | None] = lambda *_: None


@dataclass(frozen=True)
class TaskRecord:
    """`holds` names the fields of `Answer` that an answer needs; with `none_is_bare`, the status `none` needs none.

    `fault` is the task's own check, after those of every answer. `lines` is the answer in words.
    `completed` fills in what an answer implies, before it is checked.
    """

    name: str
    summary: str
    holds: tuple[str, ...]
    quantities: tuple[Quantity, ...]
    lines: Callable[[Game, Request, Answer], Iterable[str]]
    fault: Callable[[Game, Request, Answer], str | None] = lambda *_: None
    takes_limit: bool = False
    none_is_bare: bool = False
    completed: Callable[[Answer], Answer] = lambda answer: answer
