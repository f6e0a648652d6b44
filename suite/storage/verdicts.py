"""Judge the answers on one instance against proofs, the generator, the reference and each other.

A row keeps the solver's own word. Its verdict is worked out whenever it is read, as later rows can change it.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from ...solvers import Status
from ...solvers.tasks import TASKS
from ...solvers.tasks.quantities import COUNT
from ...solvers.tasks.record import Quantity
from .records import Facts, Result, Row

REFERENCE = "jt"
UNCONFIRMED = "unconfirmed"


@dataclass(frozen=True)
class Verdict:
    """`confirmed` says how an answer was confirmed, and is None where there is no answer."""

    status: str
    confirmed: str | None
    message: str


@dataclass(frozen=True)
class _Truth:
    """A value that does not rest on a solver's word."""

    value: str
    source: str


def judge(rows: Sequence[Row], facts: Facts) -> list[Verdict]:
    """A verdict for each row of one instance."""
    court = _Court(rows)
    court.hear(_existence, _proved_existence(rows, facts))
    quantities = {quantity.name: quantity for record in TASKS.values() for quantity in record.quantities}
    for quantity in sorted(quantities.values(), key=lambda quantity: quantity.name != COUNT.name):
        court.refute(quantity)
        known = facts.known_count if quantity.name == COUNT.name else None
        court.hear(partial(_claim, quantity), None if known is None else _Truth(f"a count of {known}", "generator"))
    return [court.verdict(index) for index in range(len(rows))]


def _existence(result: Result) -> str | None:
    return {Status.EQUILIBRIUM.value: "an equilibrium", Status.NONE.value: "no equilibrium"}.get(result.status)


def _claim(quantity: Quantity, result: Result) -> str | None:
    return quantity.claim(result.stored) if quantity.name in result.stored else None


def _proved_existence(rows: Sequence[Row], facts: Facts) -> _Truth | None:
    if any(row.result.verified for row in rows):
        return _Truth("an equilibrium", "verifier")
    if any(row.result.certified for row in rows):
        return _Truth("no equilibrium", "DRAT proof")
    if facts.known_exists is not None:
        return _Truth("an equilibrium" if facts.known_exists else "no equilibrium", "generator")
    return None


class _Court:
    """Hears one kind of claim at a time, from the coarsest. A row found wrong has no further say."""

    def __init__(self, rows: Sequence[Row]):
        self._rows = rows
        self._faults: dict[int, str] = {}
        self._confirmed: dict[int, str] = {}

    def hear(self, claim_of: Callable[[Result], str | None], truth: _Truth | None) -> None:
        claims = {
            index: claim
            for index, row in enumerate(self._rows)
            if index not in self._faults and (claim := claim_of(row.result))
        }
        # A solver's repetitions are one voice.
        voices = list(dict.fromkeys((self._rows[index].run.solver, claim) for index, claim in claims.items()))
        accepted = truth.value if truth else _prevailing(voices)
        for index, claim in claims.items():
            if claim != accepted:
                self._faults[index] = _objection(claim, truth, accepted, voices)
            elif truth:
                self._confirmed[index] = truth.source
            else:
                others = [solver for solver, said in voices if said == claim and solver != self._rows[index].run.solver]
                self._confirmed[index] = f"agrees with {', '.join(sorted(others))}" if others else UNCONFIRMED

    def refute(self, quantity: Quantity) -> None:
        """Hold each claim against the profiles that the verifier has seen."""
        others = [row.result.stored for row in self._rows if row.result.status != Status.WRONG]
        for index, row in enumerate(self._rows):
            if (claim := _claim(quantity, row.result)) and (reason := quantity.refuted(row.result.stored, others)):
                self._faults.setdefault(index, f"claims {_brief(claim)}, but {reason}")

    def verdict(self, index: int) -> Verdict:
        result = self._rows[index].result
        if index in self._faults:
            return Verdict(Status.WRONG.value, None, self._faults[index])
        return Verdict(result.status, self._confirmed.get(index), result.message)


def _prevailing(voices: list[tuple[str, str]]) -> str | None:
    """The reference's claim, else the one that most solvers make. None where there is a tie."""
    of_reference = {claim for solver, claim in voices if solver.partition(":")[0] == REFERENCE}
    if len(of_reference) == 1:
        return of_reference.pop()
    ranked = Counter(claim for _, claim in voices).most_common(2)
    return ranked[0][0] if len(ranked) == 1 or (ranked and ranked[0][1] > ranked[1][1]) else None


def _objection(claim: str, truth: _Truth | None, accepted: str | None, voices: list[tuple[str, str]]) -> str:
    if truth:
        return f"claims {_brief(claim)}, but the {truth.source} shows {_brief(truth.value)}"
    solver, said = next(voice for voice in voices if voice[1] != claim and accepted in (None, voice[1]))
    undecided = "" if accepted else ", and nothing decides between them"
    return f"claims {_brief(claim)}, but {solver} finds {_brief(said)}{undecided}"


def _brief(claim: str) -> str:
    return claim if len(claim) < 80 else f"{claim[:35]}…{claim[-20:]}"
