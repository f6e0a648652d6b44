"""Loopy belief propagation on MRF(G, ε).

Two players who depend on each other are both in both their factors, so that the plain factor graph has a cycle for
every edge, even of a tree. Here the factors speak to each other directly, along the edges of the game graph, and a
message is a table over the pair of strategies (over one strategy where the dependence is one-way). That is exact
whenever the game graph is a forest, which includes every game whose factor graph is a tree.
"""

import math
from collections.abc import Generator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import lean_kernel
from ...core.ragged import Indices, Offsets, offsets_of, owners
from ..constraints.model import Constraints, Masks

Floats = NDArray[np.float64]

_ENTRIES_PER_SLICE = 2**18
# Messages are divided by, so none may be zero.
_FLOOR = 1e-30


class _Network(NamedTuple):
    """Entry e of `scopes`, the neighbour q in the scope of p, has a message in and a message out.

    The one in starts at `messages[inward[e]]` and is laid out [p's strategy, q's strategy]; the one out starts at
    `outward[e]` and is laid out [q's, p's]. Unless `mutual[e]`, both lack the axis of p, and e is among
    `followers[follower_offsets[q]:follower_offsets[q + 1]]`.
    """

    masks: Masks
    mask_offsets: Offsets
    strategies: Indices
    scope_offsets: Offsets
    scopes: Indices
    holders: Indices  # The p of each entry.
    mutual: NDArray[np.bool_]
    inward: Offsets
    outward: Offsets
    follower_offsets: Offsets
    followers: Offsets
    messages: Floats
    belief_offsets: Offsets
    beliefs: Floats
    fixed: Indices  # A player's strategy, or -1 while it is free.
    pending: Floats  # How far a player's messages in have moved since it last spoke.
    weights: Floats  # Scratch for one table.
    sums: Floats  # Scratch for one message.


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
        self._network = _Network(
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
            weights=np.empty(np.diff(constraints.mask_offsets).max()),
            sums=np.empty(max(sizes.max(), constraints.strategies.max())),
        )
        cuts = np.searchsorted(constraints.mask_offsets, np.arange(0, len(constraints.masks), _ENTRIES_PER_SLICE))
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
                _sweep(self._network, first, stop, epsilon, damping, tolerance)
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


@lean_kernel
def _sweep(net: _Network, first: int, stop: int, epsilon: float, damping: float, tolerance: float) -> None:
    """Let each player speak whose messages in have moved by more than `tolerance`.

    A player multiplies its factor by all its messages in, one axis at a time, and then sums the axes out again from
    the last, so that all its messages out together cost a few passes over the table. The steps are closures, which
    numba inlines; a call would copy the whole network.
    """
    messages, weights, sums, pending, u = net.messages, net.weights, net.sums, net.pending, np.uint64

    def weigh_own_axis(player: int, own: int) -> None:
        """In logarithms, because any number of players may follow this one."""
        top = -math.inf
        for strategy in range(own):
            total = 0.0 if net.fixed[player] < 0 or net.fixed[player] == strategy else -math.inf
            for index in range(net.follower_offsets[player], net.follower_offsets[player + 1]):
                total += math.log(messages[net.outward[net.followers[index]] + strategy])
            weights[strategy], top = total, max(top, total)
        for strategy in range(own):
            weights[strategy] = 1.0 if weights[strategy] == top else math.exp(weights[strategy] - top)

    def add_axis(entry: int, own: int, block: int, other: int) -> None:
        """From [own, block] to [own, block, other], backwards so that it can be done in place."""
        for strategy in range(own - 1, -1, -1):
            start = net.inward[entry] + strategy * other * net.mutual[entry]
            for row in range((strategy + 1) * block - 1, strategy * block - 1, -1):
                weight = weights[u(row)]
                for reply in range(other):
                    weights[u(row * other + reply)] = weight * messages[u(start + reply)]

    def remove_axis(entry: int, own: int, block: int, other: int) -> int:
        """From [own, block, other] to [own, block]. Leaves the message out in `sums`, and returns its size."""
        size = own * other if net.mutual[entry] else other
        for index in range(size):
            sums[index] = 0.0
        for strategy in range(own):
            start = net.inward[entry] + strategy * other * net.mutual[entry]
            for reply in range(other):
                total = 0.0
                for row in range(strategy * block, (strategy + 1) * block):
                    total += weights[u(row * other + reply)]
                sums[u(reply * own + strategy if net.mutual[entry] else reply)] += total / messages[u(start + reply)]
            for row in range(strategy * block, (strategy + 1) * block):
                total = 0.0
                for reply in range(other):
                    total += weights[u(row * other + reply)]
                weights[u(row)] = total
        return size

    def send(sender: int, receiver: int, start: int, size: int) -> None:
        total = change = 0.0
        for index in range(size):
            total += sums[index]
        if total < 1e-300:
            return
        scale = (1 - damping) / total
        for index in range(size):
            old = messages[u(start + index)]
            new = max(damping * old + scale * sums[index], _FLOOR)
            messages[u(start + index)], change = new, max(change, abs(new - old))
        pending[receiver] += change
        # Damping has held back a part of the change, which the sender still owes.
        pending[sender] = max(pending[sender], change * damping / (1 - damping))

    for player in range(first, stop):
        if pending[player] <= tolerance:
            continue
        pending[player] = 0.0
        own, block = int(net.strategies[player]), 1
        weigh_own_axis(player, own)
        for entry in range(net.scope_offsets[player] + 1, net.scope_offsets[player + 1]):
            add_axis(entry, own, block, net.strategies[net.scopes[entry]])
            block *= net.strategies[net.scopes[entry]]
        table = net.mask_offsets[player]
        for row in range(own * block):
            weights[row] *= max(float(net.masks[u(table + row)]), epsilon)
        for entry in range(net.scope_offsets[player + 1] - 1, net.scope_offsets[player], -1):
            other = net.strategies[net.scopes[entry]]
            block //= other
            send(player, net.scopes[entry], net.outward[entry], remove_axis(entry, own, block, other))
        for index in range(net.follower_offsets[player], net.follower_offsets[player + 1]):
            entry = net.followers[index]
            for strategy in range(own):
                sums[strategy] = weights[strategy] / messages[net.outward[entry] + strategy]
            send(player, net.holders[entry], net.inward[entry], own)
        total = 1e-300
        for strategy in range(own):
            total += weights[strategy]
        for strategy in range(own):
            net.beliefs[net.belief_offsets[player] + strategy] = weights[strategy] / total
