"""Ganak, an exact model counter."""

import sys
from dataclasses import dataclass
from typing import Any, ClassVar

from ...games import Game
from ..clock import Clock
from ..contract import Answer, Request, Task
from ..encodings.clauses import DEFAULT_ENCODING, Encoding
from ..steps import counted, import_extra, practice_game, timed_formula
from .forking import stoppable
from .interrupts import silenced


@dataclass(frozen=True)
class Ganak:
    """The exact model counter Ganak (extra `ganak`).

    It recognises cached components by their hashes, so its count is right with high probability, not with certainty.
    It gives no model, and so no answer to `exists`.
    """

    encoding: Encoding = DEFAULT_ENCODING

    tasks: ClassVar[frozenset[Task]] = frozenset({Task.COUNT})
    packages: ClassVar[tuple[str, ...]] = ("pyganak",)

    def warm_up(self) -> None:
        self.solve(practice_game(), Request(task=Task.COUNT), Clock())

    def prepare(self, game: Game, request: Request) -> None:
        if not game.is_tabular:
            timed_formula(game, self.encoding, Clock())

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        pyganak = import_extra("pyganak", "ganak")
        cnf = timed_formula(game, self.encoding, clock).cnf
        with clock.phase("load"):
            counter = pyganak.Counter(seed=request.seed)
            counter.new_vars(cnf.variables)
            counter.add_clauses(cnf)
        with clock.phase("search"), silenced():
            return counted(stoppable(lambda: _count(counter), clock))


def _count(counter: Any) -> int:
    # Ganak hands its count over as decimal text, of which Python reads only 4,300 digits by default.
    digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        return int(counter.count())
    finally:
        sys.set_int_max_str_digits(digits)
