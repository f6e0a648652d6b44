"""The calibrated tree: the paper's succinct description of all pure equilibria."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from ...core.errors import InputError
from ...core.memory import parse_memory
from ...games import Game, is_equilibrium
from ...games.scopes import check_table
from ..clock import Clock
from ..constraints.making import constraints_of
from ..constraints.model import Constraints
from ..contract import Profile

if TYPE_CHECKING:
    from .equilibria import Equilibria

Player = int | str


def calibrate(game: Game, *, memory_limit: int | str | None = None) -> "CalibratedTree":
    """All the pure equilibria of `game`. Raises MemoryError if the tables need more than `memory_limit`.

    That is a number of bytes, or a text such as "2GB".
    """
    limit = parse_memory(memory_limit) if isinstance(memory_limit, str) else memory_limit
    return CalibratedTree(game, {}, limit)


class CalibratedTree:
    """A set of equilibria, which may be far too large to list. `calibrate` makes it.

    A player is an index or a name. Profiles are tuples of 0-based strategies, and counts are exact integers.
    """

    def __init__(
        self, game: Game, fixed: dict[int, int], memory_limit: int | None, constraints: Constraints | None = None
    ):
        self._game, self._fixed, self._memory_limit = game, fixed, memory_limit
        self._constraints = constraints or constraints_of(game)
        self._tables = self._calibrate(None)

    def __repr__(self) -> str:
        return f"<CalibratedTree of {self._game!r}, {len(self._fixed)} fixed>"

    def __bool__(self) -> bool:
        return not self._tables.empty

    def __iter__(self) -> Iterator[Profile]:
        """Each equilibrium once, lazily and without backtracking."""
        return self._tables.profiles()

    def __contains__(self, profile: Sequence[int]) -> bool:
        try:
            found = bool(self) and is_equilibrium(self._game, profile)
        except InputError:
            return False
        return found and all(profile[player] == strategy for player, strategy in self._fixed.items())

    @property
    def count(self) -> int:
        return self._tables.count

    def marginal(self, player: Player) -> list[int]:
        """For each of the player's strategies, the number of equilibria that use it."""
        return self._tables.marginal(self._index(player))

    def neighborhood_marginal(self, player: Player) -> NDArray[Any]:
        """The number of equilibria for each joint strategy of the player's scope, shaped like its payoff table."""
        index = self._index(player)
        check_table(self._game.name(index), self._game.strategies[self._game.scope(index)])
        tables = self._tables if self._tables.is_whole(index) else self._calibrate(index)
        return tables.neighborhood_marginal(index)

    def sample(self, size: int = 1, seed: int = 0) -> list[Profile]:
        """Independent and exactly uniform equilibria. The list is empty if there is none."""
        if size < 0 or seed < 0:
            raise InputError(f"the size and the seed must not be negative, and are {size} and {seed}")
        return self._tables.sample(size, seed)

    def given(self, strategies: Mapping[Any, int | str]) -> "CalibratedTree":
        """Those of these equilibria in which each of these players has this strategy, an index or a label."""
        fixed = dict(self._fixed)
        for player, strategy in strategies.items():
            index = self._index(player)
            chosen = self._strategy(index, strategy)
            # No strategy is -1, so a player that is fixed in two ways leaves no equilibrium.
            fixed[index] = chosen if fixed.get(index, chosen) == chosen else -1
        return CalibratedTree(self._game, fixed, self._memory_limit, self._constraints)

    def _calibrate(self, observed: int | None) -> "Equilibria":
        from .choosing import Needs, search_for
        from .equilibria import Equilibria
        from .sparse.passing import Keep, Resources

        needs = Needs(marginals=True, observed=observed, fixed=self._fixed)
        search = search_for(self._constraints, needs, Resources(Clock(), self._memory_limit))
        passing = search.run(Keep.CIRCUIT)
        return Equilibria(self._game, passing, search.restoration)

    @cached_property
    def _indices(self) -> dict[str, int]:
        return {self._game.name(player): player for player in range(self._game.players)}

    def _index(self, player: Player) -> int:
        if isinstance(player, Integral) and 0 <= int(player) < self._game.players:
            return int(player)
        if isinstance(player, str) and player in self._indices:
            return self._indices[player]
        raise InputError(f"the game has no player {player!r}")

    def _strategy(self, player: int, strategy: int | str) -> int:
        labels = [self._game.label(player, index) for index in range(self._game.strategies[player])]
        if isinstance(strategy, Integral) and 0 <= int(strategy) < len(labels):
            return int(strategy)
        if isinstance(strategy, str) and strategy in labels:
            return labels.index(strategy)
        raise InputError(f"player {self._game.name(player)} has no strategy {strategy!r}")
