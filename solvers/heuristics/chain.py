"""A Markov chain on the profiles of MRF(G, ε), where a profile weighs ε to the power of its unsatisfied players."""

from collections.abc import Generator

import numpy as np
from numpy.typing import ArrayLike

from ...core.ragged import Indices, offsets_of
from ...core.splitmix import new_stream
from ..constraints.model import Constraints
from .moves import BATCH, FEWEST, HUB, MOVES, POWERS, UNSATISFIED, Move, State, advance, list_occurrences, recount
from .tallies import tallies_of

__all__ = ["Chain", "Move"]

_LOOKUPS_PER_SLICE = 2**18


class Chain:
    """A current profile, at first a random one, and the best profile so far. A move costs the mover's degree."""

    def __init__(self, constraints: Constraints, rng: np.random.Generator):
        players = constraints.players
        in_tables = constraints.scopes[np.repeat(constraints.has_mask, np.diff(constraints.scope_offsets))]
        self._tallies = tallies_of(constraints)
        self.constraints = constraints
        self._state = state = State(
            masks=np.packbits(constraints.masks, bitorder="little"),
            strategies=constraints.strategies,
            scope_offsets=constraints.scope_offsets,
            scopes=constraints.scopes,
            starts=offsets_of(np.bincount(in_tables, minlength=players)).astype(np.uint32),
            uses=np.zeros((len(in_tables) + 1, 2), np.uint32),
            profile=np.zeros(players, np.int32),
            rows=np.empty(players, np.uint32),
            unsatisfied=np.empty(players, np.uint32),
            places=np.empty(players, np.uint32),
            best=np.zeros(players, np.int32),
            strayed=np.empty(players, np.uint32),
            has_strayed=np.zeros(players, np.bool_),
            counts=np.array([0, players + 1, 0, 0], np.int64),
            weights=np.empty(constraints.strategies.max()),
            movers=np.empty(BATCH, np.uint32),
            stream=new_stream(rng),
        )
        list_occurrences(state, constraints.mask_offsets, state.starts[:-1].copy())
        self.jump(rng.integers(constraints.strategies))
        costs = np.diff(state.starts) + self._tallies.costs
        self._lookups = float(costs.mean())
        # Focused moves favour the players that occur in many scopes, so their mean is weighted by occurrences.
        self._focused_lookups = float(np.minimum(costs, HUB)[constraints.scopes].mean())

    @property
    def profile(self) -> Indices:
        return self._state.profile

    @property
    def unsatisfied(self) -> int:
        return int(self._state.counts[UNSATISFIED])

    @property
    def best(self) -> Indices:
        return self._state.best

    @property
    def fewest(self) -> int:
        """How many players `best` leaves unsatisfied."""
        return int(self._state.counts[FEWEST])

    @property
    def moves(self) -> int:
        """How many moves were tried, accepted or not."""
        return int(self._state.counts[MOVES])

    def jump(self, profile: ArrayLike) -> None:
        """Go on from `profile`."""
        self._state.profile[:] = profile
        recount(self._state, self._tallies, self.constraints.mask_offsets)

    def run(self, move: Move, epsilon: float, moves: int, *, until: int = 0) -> Generator[None]:
        """Try that many moves, in slices, but stop once no more than `until` players are unsatisfied."""
        lookups = self._focused_lookups if move == Move.FOCUSED else self._lookups
        lookups *= len(self._state.weights) if move == Move.GIBBS else 1
        size = int(_LOOKUPS_PER_SLICE / lookups) + 1
        powers = epsilon ** np.arange(POWERS, dtype=np.float64)
        while moves > 0 and self.unsatisfied > until:
            advance(self._state, self._tallies, int(move), powers, min(moves, size), until)
            moves -= size
            yield
