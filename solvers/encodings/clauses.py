"""A game as a formula with exactly one model for each equilibrium."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ...core.ragged import Indices, owners
from ..constraints.model import Constraints
from .booleans import Booleans
from .circuits.compact import add_formulas, add_sums
from .circuits.draft import Draft
from .circuits.losses import add_terms
from .cnf import Cnf
from .static_order import local_order

Encoding = Literal["direct", "support", "log", "compact"]
DEFAULT_ENCODING: Encoding = "log"

# A compact player is covered like a table up to this many entries: clauses without gates propagate best.
TABLE_ENTRIES = 512
# A circuit for each pair of strategies costs so much that the table may be this many times as large.
_SEVERAL_SUMS = 128


@dataclass(frozen=True, eq=False)
class Formula:
    """The clauses of a game, and the way back to profiles. `excuses[p]`, if there are any, frees player p.

    `losses` has a weight for some literals. Among the models of a profile, the least weight of true ones is what that
    profile's total falls short of the objective's ceiling.
    """

    cnf: Cnf
    booleans: Booleans
    excuses: range
    losses: dict[int, int]


def encode(
    constraints: Constraints,
    encoding: Encoding,
    *,
    relaxed: bool = False,
    valued: bool = False,
    order: Indices | None = None,
    check: Callable[[], None] = lambda: None,
) -> Formula:
    """The players take the first variables, in `order`. Gates follow: they get their values by propagation.

    If `relaxed`, a true excuse frees a player. If `valued`, the formula has the losses of the constraints' objective.
    Either gives a profile several models. `check` is called between circuits, and may raise.
    """
    from .nogoods import BITS, SUBSET, WHOLE, nogoods

    growth = {"direct": (WHOLE, WHOLE), "support": (SUBSET, WHOLE), "compact": (SUBSET, SUBSET), "log": (BITS, BITS)}
    order = local_order(constraints) if order is None else order
    if not constraints.is_tabular:
        constraints = constraints.tabulated(_table_limits(constraints))
    booleans = Booleans.of(constraints.strategies, order, one_hot=encoding != "log")
    draft = Draft(booleans, constraints.strategies)
    excuses = range(draft.fresh(constraints.players * relaxed), draft.variables + 1)
    draft.add(*nogoods(constraints, order, booleans.first, growth[encoding], excuses.start * relaxed))
    if len(constraints.sums):
        add_sums(draft, constraints, excuses, check, valued=valued)
    if len(constraints.formulas):
        add_formulas(draft, constraints.formulas, excuses)
    if valued and constraints.objective is not None and len(constraints.objective):
        add_terms(draft, constraints, constraints.objective)
    return Formula(draft.cnf(), booleans, excuses, draft.losses)


def _table_limits(constraints: Constraints) -> NDArray[np.float64]:
    """For each player, the most entries at which a table is the better form."""
    sums = constraints.sums
    several = np.bincount(sums.owner, minlength=constraints.players) > 1
    limits = TABLE_ENTRIES * np.where(several, _SEVERAL_SUMS, 1.0)
    if constraints.objective is not None:
        # As a table, the value of a sum would take a clause an entry.
        limits[sums.owner[owners(sums.allowed_offsets)[constraints.objective.segment_values > 0]]] = 0
    return limits
