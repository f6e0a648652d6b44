"""The potentials of MRF(G, 0), which are all that message passing knows of a game."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...games import Game
from ...games.responses import Masks, best_responses
from ...widths.compiled import kernel
from ...widths.ragged import Indices, Offsets


class Factors(NamedTuple):
    """Tables of 0 and 1, row-major over their scopes, and for each variable the factors that hold it.

    Player p is variable p, and is the first axis of factor p. Further variables are functions of the players.
    """

    domains: Indices
    scope_offsets: Offsets
    scopes: Indices
    mask_offsets: Offsets
    masks: Masks
    holder_offsets: Offsets
    holders: Indices
    densities: NDArray[np.float64]

    def scope(self, factor: int) -> Indices:
        return self.scopes[self.scope_offsets[factor] : self.scope_offsets[factor + 1]]

    def mask(self, factor: int) -> Masks:
        flat = self.masks[self.mask_offsets[factor] : self.mask_offsets[factor + 1]]
        return flat.reshape(self.domains[self.scope(factor)])


def factors_of(game: Game) -> Factors:
    """One factor for each player: its best responses."""
    return make_factors(game.strategies, game.scope_offsets, game.scopes, game.payoff_offsets, best_responses(game))


def make_factors(
    domains: Indices, scope_offsets: Offsets, scopes: Indices, mask_offsets: Offsets, masks: Masks
) -> Factors:
    given = _frozen(domains, scope_offsets, scopes, mask_offsets, masks)
    return Factors(*given, *_frozen(*_survey(*given)))


def with_fixed(factors: Factors, fixed: Mapping[int, int]) -> Factors:
    """The factors that also hold each player in `fixed` to one strategy."""
    changed = factors._replace(masks=factors.masks.copy())
    for player, strategy in fixed.items():
        changed.mask(player)[np.arange(factors.domains[player]) != strategy] = 0
    changed.masks.flags.writeable = False
    return changed


def _frozen(*arrays: NDArray[Any]) -> tuple[NDArray[Any], ...]:
    # numba compiles a kernel again for each mix of writable and read-only arrays.
    for array in arrays:
        array.flags.writeable = False
    return arrays


@kernel
def _survey(
    domains: Indices, scope_offsets: Offsets, scopes: Indices, mask_offsets: Offsets, masks: Masks
) -> tuple[Offsets, Indices, NDArray[np.float64]]:
    """The scopes transposed by a counting sort, and each mask's share of ones."""
    offsets = np.zeros(len(domains) + 2, dtype=np.int64)
    for variable in scopes:
        offsets[variable + 2] += 1
    for variable in range(len(domains)):
        offsets[variable + 2] += offsets[variable + 1]
    holders = np.empty(len(scopes), dtype=np.int32)
    densities = np.empty(len(scope_offsets) - 1, dtype=np.float64)
    for factor in range(len(densities)):
        for at in range(scope_offsets[factor], scope_offsets[factor + 1]):
            holders[offsets[scopes[at] + 1]] = factor
            offsets[scopes[at] + 1] += 1
        ones = np.uint32(0)
        for entry in range(np.uint64(mask_offsets[factor]), np.uint64(mask_offsets[factor + 1])):
            ones = np.uint32(ones + masks[entry])
        densities[factor] = ones / (mask_offsets[factor + 1] - mask_offsets[factor])
    return offsets[:-1], holders, densities
