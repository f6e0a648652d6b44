"""The constraints of a game, in flat arrays."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...core.ragged import Indices, Offsets
from ...games.scopes import table_sizes
from .formulas import Formulas
from .objective import Objective
from .sums import Masks, Sums

__all__ = ["Constraints", "Formulas", "Masks", "Objective", "Sums"]


@dataclass(frozen=True, eq=False)
class Constraints:
    """Constraint p holds when player p best-responds. Its scope is p, and then the players that p depends on.

    It takes exactly one of three forms: a mask, one or more of `sums`, or one of `formulas`. A mask starts at
    `masks[mask_offsets[p]]`, row-major over the scope, and is 1 where the constraint holds. The other two forms are
    compact, and their players have an empty mask.

    The first four arrays are read-only and all others writable, so that a kernel sees one signature.
    """

    strategies: Indices
    scope_offsets: Offsets
    scopes: Indices
    mask_offsets: Offsets
    masks: Masks
    sums: Sums = field(default_factory=Sums.none)
    formulas: Formulas = field(default_factory=Formulas.none)
    objective: Objective | None = None

    @property
    def players(self) -> int:
        return len(self.strategies)

    @property
    def arrays(self) -> tuple[Indices, Offsets, Indices, Offsets, Masks]:
        """The scopes and masks, for a kernel."""
        return self.strategies, self.scope_offsets, self.scopes, self.mask_offsets, self.masks

    @property
    def is_tabular(self) -> bool:
        """Whether every player has a mask."""
        return not len(self.sums) and not len(self.formulas)

    @property
    def has_mask(self) -> NDArray[np.bool_]:
        """For each player, whether it has a mask."""
        return self.mask_offsets[1:] > self.mask_offsets[:-1]

    def table_sizes(self) -> NDArray[np.float64]:
        """How many entries each player's mask has, or would have. A hub's may be infinite."""
        return table_sizes(self.strategies, self.scope_offsets, self.scopes)

    def scope(self, player: int) -> Indices:
        return self.scopes[self.scope_offsets[player] : self.scope_offsets[player + 1]]

    def mask(self, player: int) -> Masks:
        """Flat, since a scope can have more members than an array can have axes."""
        return self.masks[self.mask_offsets[player] : self.mask_offsets[player + 1]]

    def tabulated(self, max_entries: ArrayLike) -> "Constraints":
        """The same constraints, with a mask for every compact player whose table has at most `max_entries` entries.

        That is one limit, or one for each player. The objective keeps its totals: the segment values of those players
        become table terms.
        """
        if self.is_tabular:
            return self
        from .tabulating import tabulated

        return tabulated(self, max_entries)
