"""The kernel of belief propagation: one player after another sends its messages."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import lean_kernel
from ...core.ragged import Indices, Offsets
from ..constraints.model import Masks
from .chances import Chances, Floats, satisfaction

# Messages are divided by, so none may be zero.
_FLOOR = 1e-30


class Network(NamedTuple):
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
    weights: Floats  # Scratch for one table, or for a compact player's messages out.
    sums: Floats  # Scratch for one message.
    levels: Floats  # Scratch, one for each own strategy.


@lean_kernel
def sweep(
    net: Network, chances: Chances, first: int, stop: int, epsilon: float, damping: float, tolerance: float
) -> None:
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

    def speak_from_table(player: int, own: int) -> None:
        block = 1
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

    def weigh_strategy(player: int, own: int, strategy: int) -> None:
        """Sets `levels[strategy]`, a logarithm. The rest are relative to it: `weights[strategy]`, and for the i-th of
        all the neighbours' strategies `weights[(i + 1) * own + strategy]`, which leaves that neighbour's message out.
        """
        level, at = math.log(weights[strategy]), 0
        for entry in range(net.scope_offsets[player] + 1, net.scope_offsets[player + 1]):
            other, total = net.strategies[net.scopes[entry]], 0.0
            start = net.inward[entry] + strategy * other * net.mutual[entry]
            for reply in range(other):
                total += messages[start + reply]
            for reply in range(other):
                chances.odds[at], weights[(at + 1) * own + strategy] = messages[start + reply] / total, 1 / total
                at += 1
            level += math.log(total)
        net.levels[strategy] = level
        weights[strategy] = epsilon + (1 - epsilon) * satisfaction(chances, player, strategy, at)
        for index in range(at):
            weights[(index + 1) * own + strategy] *= epsilon + (1 - epsilon) * chances.given[index]

    def speak_compactly(player: int, own: int) -> None:
        top, at = -math.inf, own
        for strategy in range(own):
            weigh_strategy(player, own, strategy)
            top = max(top, net.levels[strategy])
        for strategy in range(own):
            net.levels[strategy] = math.exp(net.levels[strategy] - top)
            weights[strategy] *= net.levels[strategy]
        for entry in range(net.scope_offsets[player] + 1, net.scope_offsets[player + 1]):
            other = net.strategies[net.scopes[entry]]
            size = own * other if net.mutual[entry] else other
            for index in range(size):
                sums[index] = 0.0
            for index in range(own * other):
                sums[index if net.mutual[entry] else index // own] += weights[at + index] * net.levels[index % own]
            send(player, net.scopes[entry], net.outward[entry], size)
            at += own * other

    for player in range(first, stop):
        if pending[player] <= tolerance:
            continue
        pending[player] = 0.0
        own = int(np.int64(net.strategies[player]))
        weigh_own_axis(player, own)
        if net.mask_offsets[player] < net.mask_offsets[player + 1]:
            speak_from_table(player, own)
        else:
            speak_compactly(player, own)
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
