"""A game as a formula with exactly one model for each equilibrium."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...core.ragged import Indices
from ..constraints.model import Constraints
from .booleans import Booleans
from .cnf import Cnf

Encoding = Literal["direct", "support", "log", "compact"]
DEFAULT_ENCODING: Encoding = "log"


@dataclass(frozen=True, eq=False)
class Formula:
    """The clauses of a game, and the way back to profiles. `excuses[p]`, if there are any, frees player p."""

    cnf: Cnf
    booleans: Booleans
    excuses: range


def encode(constraints: Constraints, encoding: Encoding, *, relaxed: bool = False) -> Formula:
    """If `relaxed`, a player need not best-respond when its excuse is true."""
    from .nogoods import BITS, SUBSET, WHOLE, nogoods

    growth = {"direct": (WHOLE, WHOLE), "support": (SUBSET, WHOLE), "compact": (SUBSET, SUBSET), "log": (BITS, BITS)}
    order = local_order(constraints)
    booleans = Booleans.of(constraints.strategies, order, one_hot=encoding != "log")
    excuses = range(booleans.count + 1, booleans.count + 1 + constraints.players * relaxed)
    responses = nogoods(constraints, order, booleans.first, growth[encoding], excuses.start * relaxed)
    cnf = Cnf.of(excuses.stop - 1, [*(block.domain_clauses() for block in booleans.blocks), responses])
    return Formula(cnf, booleans, excuses)


def local_order(constraints: Constraints) -> Indices:
    """The players, with neighbours close together.

    Solvers lay out their memory, and make their first decisions, in the order of the variables.
    """
    from scipy.sparse import csgraph, csr_array

    shape = (constraints.players, constraints.players)
    depends = csr_array(
        (np.ones(len(constraints.scopes), dtype=np.int8), constraints.scopes, constraints.scope_offsets),
        shape,
        copy=True,
    )
    return np.array(csgraph.reverse_cuthill_mckee(depends), dtype=np.int32)
