"""A game as a formula with exactly one model for each equilibrium."""

from dataclasses import dataclass
from typing import Literal

from ...core.ragged import Indices
from ..constraints.model import Constraints
from .booleans import Booleans
from .cnf import Cnf
from .static_order import local_order

Encoding = Literal["direct", "support", "log", "compact"]
DEFAULT_ENCODING: Encoding = "log"


@dataclass(frozen=True, eq=False)
class Formula:
    """The clauses of a game, and the way back to profiles. `excuses[p]`, if there are any, frees player p."""

    cnf: Cnf
    booleans: Booleans
    excuses: range


def encode(
    constraints: Constraints, encoding: Encoding, *, relaxed: bool = False, order: Indices | None = None
) -> Formula:
    """The players take the first variables, in `order`. If `relaxed`, a true excuse frees a player."""
    from .nogoods import BITS, SUBSET, WHOLE, nogoods

    growth = {"direct": (WHOLE, WHOLE), "support": (SUBSET, WHOLE), "compact": (SUBSET, SUBSET), "log": (BITS, BITS)}
    order = local_order(constraints) if order is None else order
    booleans = Booleans.of(constraints.strategies, order, one_hot=encoding != "log")
    excuses = range(booleans.count + 1, booleans.count + 1 + constraints.players * relaxed)
    responses = nogoods(constraints, order, booleans.first, growth[encoding], excuses.start * relaxed)
    cnf = Cnf.of(excuses.stop - 1, [*(block.domain_clauses() for block in booleans.blocks), responses])
    return Formula(cnf, booleans, excuses)
