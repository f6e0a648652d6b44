"""A game as a formula with exactly one model for each equilibrium."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ...games import Game
from .booleans import Booleans
from .cnf import Cnf

Encoding = Literal["direct", "support", "log", "compact"]
DEFAULT_ENCODING: Encoding = "compact"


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
    order = np.arange(game.players, dtype=np.int32)
    booleans = Booleans.of(game.strategies, order, one_hot=encoding != "log")
    excuses = range(booleans.count + 1, booleans.count + 1 + game.players * relaxed)
    responses = nogoods(game, masks, order, booleans.first, growth[encoding], excuses.start * relaxed)
    cnf = Cnf.of(excuses.stop - 1, [*(block.domain_clauses() for block in booleans.blocks), responses])
    return Formula(cnf, booleans, excuses)
