"""The tasks `best` and `worst`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from ... import games
from ...games import Game
from ..contract import Answer, Request, Status, Task, exact_to_text
from .record import Quantity, Stored, TaskRecord
from .words import player_lines


@dataclass(frozen=True)
class Extreme:
    """Welfare times `sign` is to be as large as can be."""

    task: Task
    sign: int
    extreme: str
    limit: str

    def record(self) -> TaskRecord:
        quantities = (
            Quantity("welfare", lambda _, answer: _text(answer.welfare), self._claim),
            Quantity("bound", lambda _, answer: _text(answer.bound), refuted=self._refuted),
        )
        summary = f"An equilibrium with the {self.extreme} welfare, which is the sum of all payoffs."
        holds = ("profile", "welfare")
        return TaskRecord(
            self.task, summary, holds, quantities, self._lines, self._fault, none_is_bare=True, completed=_completed
        )

    def _fault(self, game: Game, request: Request, answer: Answer) -> str | None:
        if answer.profile is None:
            return None if answer.welfare is None else "the answer has a welfare but no profile"
        if len(unsatisfied := games.unsatisfied_players(game, answer.profile)):
            return f"not an equilibrium: player {game.name(int(unsatisfied[0]))} gains by deviating"
        welfare = games.welfare(game, answer.profile)
        if answer.welfare != welfare:
            return f"the profile has a welfare of {_text(welfare)}, not {_text(answer.welfare)}"
        if answer.bound is not None and self.sign * (welfare - answer.bound) > 0:
            return f"the profile's welfare of {_text(welfare)} is beyond the bound {_text(answer.bound)}"
        return None

    def _claim(self, stored: Stored) -> str | None:
        proved = stored["task"] == self.task and stored["status"] == Status.EQUILIBRIUM
        return f"a {self.extreme} welfare of {stored['welfare']}" if proved else None

    def _refuted(self, stored: Stored, others: Sequence[Stored]) -> str | None:
        seen = [other["welfare"] for other in others if "welfare" in other]
        found = max(seen, key=lambda text: self.sign * _number(text), default=stored["bound"])
        if stored["task"] != self.task or self.sign * (_number(found) - _number(stored["bound"])) <= 0:
            return None
        return f"claims a welfare of {self.limit} {stored['bound']}, but a verified equilibrium has {found}"

    def _lines(self, game: Game, request: Request, answer: Answer) -> Iterator[str]:
        if answer.profile is None:
            return
        if answer.status == Status.EQUILIBRIUM:
            yield f"The {self.extreme} welfare is {_text(answer.welfare)}, in this pure equilibrium, verified:"
        else:
            bound = "" if answer.bound is None else f", which is {self.limit} {_text(answer.bound)}"
            yield f"This equilibrium has a welfare of {_text(answer.welfare)}, not proved the {self.extreme}{bound}:"
        yield from player_lines(answer.profile, game)


def _completed(answer: Answer) -> Answer:
    """The status `equilibrium` claims the optimum, unless the answer's own bound leaves a gap."""
    if answer.status != Status.EQUILIBRIUM or answer.welfare is None or answer.bound == answer.welfare:
        return answer
    return replace(answer, bound=answer.welfare) if answer.bound is None else replace(answer, status=Status.UNKNOWN)


def _text(number: int | Fraction | None) -> str | None:
    return None if number is None else exact_to_text(number)


def _number(text: str) -> Fraction:
    return Fraction(*(int(Decimal(part)) for part in text.split("/")))


BEST = Extreme(Task.BEST, 1, "greatest", "at most").record()
WORST = Extreme(Task.WORST, -1, "least", "at least").record()
