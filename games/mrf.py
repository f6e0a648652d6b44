"""MRF(G, ε), the Markov random field of section 3 of the paper."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.errors import InputError
from ..core.ragged import unflatten
from ..widths import Graph
from .game import Game
from .scopes import check_table
from .verify import unsatisfied_players


@dataclass(frozen=True, eq=False)
class MarkovRandomField:
    """A variable for each player, and a potential for each distinct neighbourhood.

    A profile's weight is `epsilon` to the power of the number of players who are not best-responding, so the
    profiles of weight 1 are the pure equilibria.
    """

    game: Game
    epsilon: float = 0.0

    def __post_init__(self) -> None:
        if not 0 <= self.epsilon < 1:
            raise InputError(f"epsilon must be at least 0 and below 1, not {self.epsilon}")

    @cached_property
    def cliques(self) -> tuple[tuple[int, ...], ...]:
        """The significant cliques: each distinct neighbourhood once, with its players in ascending order."""
        return tuple(self._owners)

    def graph(self) -> Graph:
        """The field's graph, which is the primal graph of the game."""
        primal = self.game.hypergraph().primal_graph()
        return Graph(primal.offsets, primal.targets, self.game.names)

    def owners(self, clique: int) -> tuple[int, ...]:
        """The players whose neighbourhood is `cliques[clique]`."""
        return tuple(self._owners[self.cliques[clique]])

    def violations(self, clique: int) -> NDArray[np.int32]:
        """How many of the clique's owners are not best-responding, with one axis for each of its players."""
        game = self.game
        first = self.owners(clique)[0]
        check_table(game.name(first), game.strategies[game.scope(first)])
        total = np.zeros(game.strategies[list(self.cliques[clique])], dtype=np.int32)
        for player in self.owners(clique):
            table = game.table(player)
            total += (table < table.max(axis=0, keepdims=True)).transpose(np.argsort(game.scope(player)))
        return total

    def potential(self, clique: int) -> NDArray[np.float64]:
        """The paper's ψ: the product of the owners' functions f, with one axis for each of the clique's players."""
        return float(self.epsilon) ** self.violations(clique).astype(np.float64)

    def weight(self, profile: ArrayLike) -> float:
        """The unnormalised probability of `profile`: the product of all potentials."""
        return float(self.epsilon) ** len(unsatisfied_players(self.game, profile))

    def log_weight(self, profile: ArrayLike) -> float:
        """The natural logarithm of the weight, which does not underflow in large games."""
        unsatisfied = len(unsatisfied_players(self.game, profile))
        if unsatisfied == 0:
            return 0.0
        return unsatisfied * math.log(self.epsilon) if self.epsilon else -math.inf

    @cached_property
    def _owners(self) -> dict[tuple[int, ...], list[int]]:
        owners: dict[tuple[int, ...], list[int]] = {}
        for player, scope in enumerate(unflatten(self.game.scope_offsets, self.game.scopes)):
            owners.setdefault(tuple(sorted(scope)), []).append(player)
        return owners
