"""The constraints of a game, in flat arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...core.ragged import Indices, Offsets

Masks = NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class Constraints:
    """Constraint p holds when player p best-responds. Its scope is p, and then the players that p depends on.

    Its mask starts at `masks[mask_offsets[p]]`, row-major over the scope, and is 1 where the constraint holds.
    """

    strategies: Indices
    scope_offsets: Offsets
    scopes: Indices
    mask_offsets: Offsets
    masks: Masks

    @property
    def players(self) -> int:
        return len(self.strategies)

    @property
    def arrays(self) -> tuple[Indices, Offsets, Indices, Offsets, Masks]:
        """The fields, for a kernel."""
        return self.strategies, self.scope_offsets, self.scopes, self.mask_offsets, self.masks

    def scope(self, player: int) -> Indices:
        return self.scopes[self.scope_offsets[player] : self.scope_offsets[player + 1]]

    def mask(self, player: int) -> Masks:
        """Flat, since a scope can have more members than an array can have axes."""
        return self.masks[self.mask_offsets[player] : self.mask_offsets[player + 1]]
