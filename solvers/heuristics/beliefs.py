"""Loopy belief propagation on MRF(G, ε).

Two players who depend on each other are both in both their factors, so that the plain factor graph has a cycle for
every edge, even of a tree. Here the factors speak to each other directly, along the edges of the game graph, and a
message is a table over the pair of strategies (over one strategy where the dependence is one-way). That is exact
whenever the game graph is a forest, which includes every game whose factor graph is a tree.
"""

from collections.abc import Generator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import lean_kernel
from ...core.ragged import Indices, Offsets, offsets_of, owners
from ..constraints.model import Constraints
from .belief_sweep import Network, sweep
from .chances import Floats, chances_of, spans_of

_ENTRIES_PER_SLICE = 2**18


class Beliefs:
    """The messages of one game, and each player's estimated marginal distribution."""

    def __init__(self, constraints: Constraints):
        holders = owners(constraints.scope_offsets)
        mates = _mates(holders, constraints.scopes)
        mutual = mates >= 0
        own, other = constraints.strategies[holders].astype(np.int64), constraints.strategies[constraints.scopes]
        sizes = np.where(holders == constraints.scopes, 0, np.where(mutual, own * other, other))
        inward = offsets_of(np.where(mutual, sizes, 2 * sizes))
        one_way = np.flatnonzero(~mutual)
        belief_offsets = offsets_of(constraints.strategies)
        self._chances = chances_of(constraints)
        compact_work = constraints.strategies * (spans_of(constraints) + 1)
        work = np.where(constraints.has_mask, np.diff(constraints.mask_offsets), compact_work)
        self._network = Network(
            masks=constraints.masks,
            mask_offsets=constraints.mask_offsets,
            strategies=constraints.strategies,
            scope_offsets=constraints.scope_offsets,
            scopes=constraints.scopes,
            holders=holders,
            mutual=mutual,
            inward=inward,
            outward=np.where(mutual, inward[mates], inward[:-1] + sizes),
            follower_offsets=offsets_of(np.bincount(constraints.scopes[one_way], minlength=constraints.players)),
            followers=one_way[np.argsort(constraints.scopes[one_way], kind="stable")],
            messages=np.ones(inward[-1]),
            belief_offsets=belief_offsets,
            beliefs=np.ones(belief_offsets[-1]),
            fixed=np.full(constraints.players, -1, np.int32),
            pending=np.ones(constraints.players),
            weights=np.empty(work.max()),
            sums=np.empty(max(sizes.max(), constraints.strategies.max())),
            levels=np.empty(constraints.strategies.max()),
        )
        done = offsets_of(work)
        cuts = np.searchsorted(done, np.arange(0, done[-1], _ENTRIES_PER_SLICE))
        self._slices = list(pairwise(sorted({*cuts.tolist(), constraints.players})))
        self.sweeps = 0

    @property
    def marginals(self) -> Floats:
        """The probabilities of each player's strategies, one player after another."""
        return self._network.beliefs

    def reset(self, rng: np.random.Generator) -> None:
        """Free every player and draw new messages, which also breaks the game's symmetries."""
        rng.random(out=self._network.messages)
        self._network.messages[:] += 0.5
        self._network.fixed[:] = -1
        self._network.pending[:] = 1

    def fix(self, players: NDArray[np.intp], strategies: Indices) -> None:
        """Rule out the other strategies of these players."""
        self._network.fixed[players] = strategies
        self._network.pending[players] = 1

    def likeliest(self) -> tuple[Indices, Floats]:
        """Each player's likeliest strategy, and its probability."""
        players = len(self._network.strategies)
        profile, confidence = np.empty(players, np.int32), np.empty(players)
        _pick_likeliest(self._network.beliefs, self._network.belief_offsets, profile, confidence)
        return profile, confidence

    def propagate(self, epsilon: float, damping: float, tolerance: float, sweeps: int) -> Generator[None, None, bool]:
        """Sweep over the players at most that often. Returns whether the messages came to rest."""
        for _ in range(sweeps):
            self.sweeps += 1
            for first, stop in self._slices:
                sweep(self._network, self._chances, first, stop, epsilon, damping, tolerance)
                yield
            if self._network.pending.max() <= tolerance:
                return True
        return False


def _mates(holders: Indices, members: Indices) -> NDArray[np.intp]:
    """For the entry of q in the scope of p, the entry of p in the scope of q, or -1."""
    pairs = np.minimum(holders, members).astype(np.int64) << 32 | np.maximum(holders, members)
    order = np.argsort(pairs)
    twice = np.flatnonzero(np.diff(pairs[order]) == 0)
    mates = np.where(holders == members, np.arange(len(pairs)), -1)
    mates[order[twice]], mates[order[twice + 1]] = order[twice + 1], order[twice]
    return mates


@lean_kernel
def _pick_likeliest(beliefs: Floats, offsets: Offsets, profile: Indices, confidence: Floats) -> None:
    for player in range(len(profile)):
        top = offsets[player]
        for index in range(top + 1, offsets[player + 1]):
            if beliefs[index] > beliefs[top]:
                top = index
        profile[player], confidence[player] = top - offsets[player], beliefs[top]
