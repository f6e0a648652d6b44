"""The questions that a whole circuit answers. Each sweep is made when it is first needed."""

from collections.abc import Iterator
from functools import cached_property

from ....games import Game
from ...contract import Profile
from . import counting
from .circuit import Choices, Circuit, enumerate_profiles, link, prune, strategies_of
from .passing import Passing


class Calibration:
    def __init__(self, game: Game, passing: Passing):
        self.empty = passing.empty
        self._game, self._factors, self._memory = game, passing.forecast.factors, passing.memory
        self._circuit = passing.circuit

    @property
    def count(self) -> int:
        return 0 if self.empty else counting.total(self._inside)

    def profiles(self) -> Iterator[Profile]:
        if not self.empty:
            for batch in enumerate_profiles(self._useful, self._choices, self._factors):
                yield from map(tuple, batch.tolist())

    def sample(self, size: int, seed: int) -> list[Profile]:
        if self.empty:
            return []
        entries = counting.sample_entries(self._useful, self._choices, self._inside, size, seed, self._memory)
        return list(map(tuple, strategies_of(entries, self._factors).tolist()))

    def marginal(self, player: int) -> list[int]:
        return self.entry_marginals(player, int(self._game.strategies[player]))

    def is_whole(self, player: int) -> bool:
        """Whether the player's factor is still over its whole scope."""
        return len(self._factors.scope(self._factors.variables[player])) == len(self._game.scope(player))

    def entry_marginals(self, player: int, runs: int) -> list[int]:
        """The number of equilibria in each of `runs` equal runs of the entries of the player's factor."""
        if self.empty:
            return [0] * runs
        factor = int(self._factors.variables[player])
        start, stop = self._factors.mask_offsets[factor : factor + 2].tolist()
        return counting.marginals(self._useful, self._inside, self._outside, factor, runs, (stop - start) // runs)

    @cached_property
    def _useful(self) -> Circuit:
        """The circuit of only those rows that are in some equilibrium."""
        prune(self._circuit, len(self._circuit.rows), self._memory)
        return self._circuit

    @cached_property
    def _choices(self) -> Choices:
        return link(self._useful, self._memory)

    @cached_property
    def _inside(self) -> counting.Numbers:
        steps = len(self._useful.rows)
        return counting.count_up(
            self._useful, counting.no_numbers(steps, self._memory), 0, steps, self._memory, keep=True
        )

    @cached_property
    def _outside(self) -> counting.Numbers:
        return counting.count_down(self._useful, self._inside, self._memory)
