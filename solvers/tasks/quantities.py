"""What answers are stored and compared by."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

from ..contract import Answer, Request, Status, count_to_text
from .record import Quantity, Stored


def _count(request: Request, answer: Answer) -> str | None:
    count = sum(answer.marginals[0]) if answer.marginals else answer.count
    return None if count is None or answer.status == Status.UNKNOWN else count_to_text(count)


def _listed(request: Request, answer: Answer) -> str | None:
    """A list that stops short of the limit claims to be complete."""
    listed = len(answer.profiles or ())
    return None if listed == request.limit or answer.status == Status.UNKNOWN else str(listed)


def _count_claim(stored: Stored) -> str | None:
    return f"a count of {stored['count']}" if stored["status"] == Status.EQUILIBRIUM else None


def _count_refuted(stored: Stored, others: Sequence[Stored]) -> str | None:
    most = max(other["verified"] for other in others)
    short = _count_claim(stored) and len(stored["count"]) < 19 and int(stored["count"]) < most
    return f"claims {_count_claim(stored)}, but {most} equilibria were verified" if short else None


def _digest(request: Request, answer: Answer) -> str | None:
    text = "".join(f"{','.join(map(hex, row))};" for row in answer.marginals or ())
    return hashlib.sha256(text.encode()).hexdigest()[:16] if answer.status == Status.EQUILIBRIUM else None


def _fewest_claim(stored: Stored) -> str | None:
    # That one player is the fewest says no more than that there is no equilibrium.
    claimed = stored["status"] == Status.NONE and stored["unsatisfied"] > 1
    return f"at least {stored['unsatisfied']} unsatisfied players" if claimed else None


def _fewest_refuted(stored: Stored, others: Sequence[Stored]) -> str | None:
    fewest = min(other["unsatisfied"] for other in others if "unsatisfied" in other)
    beaten = _fewest_claim(stored) and fewest < stored["unsatisfied"]
    return f"claims {_fewest_claim(stored)}, but a profile has {fewest}" if beaten else None


COUNT = Quantity("count", _count, _count_claim, _count_refuted)
LISTED = replace(COUNT, value=_listed)
MARGINALS = Quantity("marginals", _digest, lambda stored: f"marginals with the digest {stored['marginals']}")
UNSATISFIED = Quantity(
    "unsatisfied", lambda _, answer: answer.unsatisfied if answer.profile else None, _fewest_claim, _fewest_refuted
)
