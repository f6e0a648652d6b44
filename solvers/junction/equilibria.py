"""What a finished pass says about the players, whichever variables it was over."""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...games import Game
from ..contract import Profile
from .hubs.restoring import Restoration
from .sparse.calibration import Calibration
from .sparse.circuit import witness
from .sparse.passing import Passing

_BATCH_ENTRIES = 1 << 20


def profile_of(passing: Passing, restoration: Restoration | None) -> Profile:
    """The profile of a pass that kept one arc a row."""
    values = witness(passing.circuit, passing.forecast.factors)
    return tuple((values if restoration is None else restoration.profiles(values[None])[0]).tolist())


class Equilibria:
    """From a pass that kept its whole circuit."""

    def __init__(self, game: Game, passing: Passing, restoration: Restoration | None):
        self.empty = passing.empty
        self._game, self._restoration, self._tables = game, restoration, Calibration(game, passing)
        self._factors = passing.forecast.factors
        self._known: dict[int, list[int]] = {}

    @property
    def count(self) -> int:
        return self._tables.count

    def profiles(self) -> Iterator[Profile]:
        solutions, size = self._tables.profiles(), 1
        while batch := list(islice(solutions, size)):
            yield from self._restored(batch)
            size = 1 if self._restoration is None else min(4 * size, 1 + _BATCH_ENTRIES // self._restoration.variables)

    def sample(self, size: int, seed: int) -> list[Profile]:
        return self._restored(self._tables.sample(size, seed))

    def marginal(self, player: int) -> list[int]:
        if self._restoration is None or self.empty:
            return self._tables.marginal(player)
        source, values = self._restoration.alias(player)
        if source not in self._known:
            self._known[source] = self._tables.entry_marginals(source, len(values))
        counts = [0] * int(self._game.strategies[player])
        for strategy, count in zip(values, self._known[source], strict=True):
            counts[strategy] = count
        return counts

    def is_whole(self, player: int) -> bool:
        """Whether a factor is over the player's whole scope, even if the pass was not asked to observe it."""
        return self.empty or (self._restoration is None and self._tables.is_whole(player))

    def neighborhood_marginal(self, player: int) -> NDArray[Any]:
        """Of a player that is whole, or that the pass observed."""
        scope = self._game.scope(player).tolist()
        shape = self._game.strategies[scope].tolist()
        counts = np.zeros(prod(shape), dtype=object)
        if self._restoration is None or self.empty:
            counts[:] = self._tables.entry_marginals(player, len(counts))
        else:
            entries = self._observed_entries(self._restoration, scope, shape)
            counts[entries] = self._tables.entry_marginals(len(self._factors.variables) - 1, len(entries))
        return counts.reshape(shape)

    def _observed_entries(self, restoration: Restoration, scope: Sequence[int], shape: Sequence[int]) -> NDArray[Any]:
        """For each entry of the observing factor, which the last variable owns, the entry of the player's table."""
        sources = restoration.sources(scope)
        axes = dict(zip(sources, np.indices(self._factors.domains[sources].tolist(), sparse=True), strict=True))
        entries = np.zeros((), dtype=np.int64)
        for member, strategies in zip(scope, shape, strict=True):
            source, values = restoration.alias(member)
            entries = entries * strategies + np.array(values)[axes.get(source, 0)]
        return np.ravel(entries)

    def _restored(self, solutions: list[Profile]) -> list[Profile]:
        if self._restoration is None or not solutions:
            return solutions
        return list(map(tuple, self._restoration.profiles(np.array(solutions, dtype=np.int32)).tolist()))
