"""A game as a formula with exactly one model for each equilibrium."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ...core.ragged import Indices
from ...games import Game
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


def encode(game: Game, masks: NDArray[np.uint8], encoding: Encoding, *, relaxed: bool = False) -> Formula:
    """The formula of `game`. If `relaxed`, a player need not best-respond when its excuse is true."""
    from .nogoods import BITS, SUBSET, WHOLE, nogoods

    growth = {"direct": (WHOLE, WHOLE), "support": (SUBSET, WHOLE), "compact": (SUBSET, SUBSET), "log": (BITS, BITS)}
    order = local_order(game)
    booleans = Booleans.of(game.strategies, order, one_hot=encoding != "log")
    excuses = range(booleans.count + 1, booleans.count + 1 + game.players * relaxed)
    responses = nogoods(game, masks, order, booleans.first, growth[encoding], excuses.start * relaxed)
    cnf = Cnf.of(excuses.stop - 1, [*(block.domain_clauses() for block in booleans.blocks), responses])
    return Formula(cnf, booleans, excuses)


def local_order(game: Game) -> Indices:
    """The players, with neighbours close together.

    Solvers lay out their memory, and make their first decisions, in the order of the variables.
    """
    from scipy.sparse import csgraph, csr_array

    shape = (game.players, game.players)
    depends = csr_array((np.ones(len(game.scopes), dtype=np.int8), game.scopes, game.scope_offsets), shape, copy=True)
    return np.array(csgraph.reverse_cuthill_mckee(depends), dtype=np.int32)
