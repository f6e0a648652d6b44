"""Judge the answers on one game against proofs, the generator, the reference and each other.

A row keeps the solver's own word. Its verdict is worked out whenever it is read, as later rows can change it.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from ...solvers import Status
from ...solvers.tasks import TASKS
from ...solvers.tasks.quantities import COUNT, LISTED
from ...solvers.tasks.record import Quantity
from .records import Facts, Row

REFERENCE = "jt"
UNCONFIRMED = "unconfirmed"
# Ganak, like most counting programs, knows a formula that it has counted before by a hash alone.
_HASHING_COUNTERS = ("ganak", "counter")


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
    quantities = list(dict.fromkeys(quantity for record in TASKS.values() for quantity in record.quantities))
    for quantity in quantities:
        court.refute(quantity)
    # LISTED is a way to come by a count, and is heard as one.
    for quantity in filter(lambda quantity: quantity is not LISTED, quantities):
        known = facts.known_count if quantity is COUNT else None
        court.hear(partial(_claim, quantity), None if known is None else _Truth(f"a count of {known}", "generator"))
    return [court.verdict(index) for index in range(len(rows))]


def _existence(row: Row) -> str | None:
    return {Status.EQUILIBRIUM.value: "an equilibrium", Status.NONE.value: "no equilibrium"}.get(row.result.status)


def _claim(quantity: Quantity, row: Row) -> str | None:
    return quantity.claim(stored) if quantity.name in (stored := row.stored) else None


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

    def hear(self, claim_of: Callable[[Row], str | None], truth: _Truth | None) -> None:
        claims = {
            index: claim
            for index, row in enumerate(self._rows)
            if index not in self._faults and (claim := claim_of(row))
        }
        # A solver's repetitions are one voice, and `auto` has none beside the solver that it ran.
        said = [(self._rows[index], claim) for index, claim in claims.items()]
        own = {(_engine(row), claim) for row, claim in said if not _is_relayed(row)}
        voiced = [(row, claim) for row, claim in said if not (_is_relayed(row) and (_engine(row), claim) in own)]
        voices = list(dict.fromkeys((row.run.solver, claim) for row, claim in voiced))
        accepted = truth.value if truth else _prevailing(voices)
        for index, claim in claims.items():
            if claim != accepted:
                self._faults[index] = _objection(claim, truth, accepted, voices)
            elif truth:
                self._confirmed[index] = truth.source
            else:
                self._confirmed[index] = _agreement(self._rows[index], [row for row, same in voiced if same == claim])

    def refute(self, quantity: Quantity) -> None:
        """Hold each claim against the profiles that the verifier has seen."""
        others = [row.stored for row in self._rows if row.result.status != Status.WRONG]
        for index, row in enumerate(self._rows):
            if quantity.name in (stored := row.stored) and (fault := quantity.refuted(stored, others)):
                self._faults.setdefault(index, fault)

    def verdict(self, index: int) -> Verdict:
        result = self._rows[index].result
        if index in self._faults:
            return Verdict(Status.WRONG.value, None, self._faults[index])
        return Verdict(result.status, self._confirmed.get(index), result.message)


def _is_relayed(row: Row) -> bool:
    return "answered_by" in row.result.statistics


def _engine(row: Row) -> str:
    """The name of the solver that did the work."""
    return str(row.result.statistics.get("answered_by", row.run.solver)).partition(":")[0]


def _agreement(row: Row, agreeing: list[Row]) -> str:
    others = [other for other in agreeing if other.run.solver != row.run.solver]
    others = [o for o in others if not ((_is_relayed(row) or _is_relayed(o)) and _engine(o) == _engine(row))]
    if not others:
        return UNCONFIRMED
    caveat = " (with high probability)" if all(_engine(other) in _HASHING_COUNTERS for other in others) else ""
    return f"agrees with {', '.join(sorted({other.run.solver for other in others}))}{caveat}"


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
