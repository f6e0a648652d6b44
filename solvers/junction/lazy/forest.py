"""Games on a forest of mutual neighbours, where a whole message fits in one word: Kearns, Littman and Singh's pass."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.compiled import lean_kernel
from ....core.ragged import Indices, Offsets
from ...constraints.model import Constraints, Masks
from ...contract import Profile
from ..memory import Memory
from ..sparse.workspace import ONE, ZERO, U
from .nodes import MAX_STRATEGIES
from .ordering import NOBODY, Numbers

_BYTE = U(8)
# Reading this many players' tables in one go lets their cache misses overlap.
_AHEAD = 64


class Outcome(NamedTuple):
    """An equilibrium if there is one, the rows made, the most for one player, and the mask entries looked at."""

    profile: Profile | None
    rows: int
    peak: int
    work: int


class Forest(NamedTuple):
    """Each player comes before its parent in `order`. A root's parent is NOBODY."""

    order: Numbers
    parents: Numbers


def forest_of(constraints: Constraints) -> Forest | None:
    """None unless the game graph is a forest and every dependence is mutual."""
    if len(constraints.scopes) >= 3 * constraints.players:
        return None
    order, parents, degrees = np.empty((3, constraints.players), dtype=np.uint32)
    peeled = _peel(constraints.scope_offsets, constraints.scopes, order, parents, degrees)
    return Forest(order, parents) if peeled else None


def passed(constraints: Constraints, forest: Forest, memory: Memory) -> Outcome | None:
    """None if a player's strategies do not fit in a byte, or the arrays in memory."""
    players, most = constraints.players, int(constraints.strategies.max())
    largest = int(np.diff(constraints.mask_offsets).max())
    size = players * (4 * most * most + 12) + 16 * largest
    if most > MAX_STRATEGIES or largest >= 2**32 or memory.granted(size) < size:
        return None
    messages, choices = np.empty(players, np.uint64), np.empty((players, most * most + 1), np.uint32)
    rows, profile = np.empty((2, largest + 1), np.uint64), np.empty(players, dtype=np.uint8)
    found, *counts, _ = _pass(*constraints.arrays, *forest, most, messages, choices, rows, profile)
    return Outcome(tuple(profile.tobytes()) if found else None, *map(int, counts))


@lean_kernel
def _peel(offsets: Offsets, scopes: Indices, order: Numbers, parents: Numbers, degrees: Numbers) -> bool:
    """Take leaves off. Until a player goes, `parents` holds the XOR of its neighbours that are left."""
    size = roots = 0
    for player in range(len(order)):
        neighbors = 0
        for at in range(U(offsets[player] + 1), U(offsets[player + 1])):
            neighbors ^= scopes[at]
        parents[player], degrees[player], order[size] = neighbors, offsets[player + 1] - offsets[player] - 1, player
        size += degrees[player] <= 1
    for place in range(len(order)):
        if place == size:
            return False
        leaf = order[place]
        parent = parents[leaf]
        if not degrees[leaf]:
            parents[leaf], roots = NOBODY, roots + 1
        elif parent >= len(order) or parent == leaf or not degrees[parent]:
            return False
        else:
            degrees[leaf], degrees[parent], parents[parent] = 0, degrees[parent] - 1, parents[parent] ^ leaf
            if degrees[parent] == 1:
                order[size] = parent
                size += 1
    # One-way dependence makes the XORs meaningless, so check that the arcs are just the edges found, both ways.
    mutual = len(scopes) - len(order) == 2 * (len(order) - roots)
    for player in range(len(order)):
        for at in range(U(offsets[player] + 1), U(offsets[player + 1])):
            mutual &= (parents[player] == scopes[at]) | (parents[U(scopes[at])] == player)
    return mutual


@lean_kernel
def _pass(
    strategies: Indices,
    offsets: Offsets,
    scopes: Indices,
    mask_offsets: Offsets,
    masks: Masks,
    order: Numbers,
    parents: Numbers,
    most: int,
    messages: NDArray[np.uint64],
    choices: Numbers,
    rows: NDArray[np.uint64],
    profile: NDArray[np.uint8],
) -> tuple[bool, U, U, U, int]:
    """Byte b of a player's message has a bit for each strategy that its subtree supports when its parent plays b.

    A row is 8 times the mask offset of the children's strategies, plus the player's own. For each own strategy and
    parent's, `choices` keeps one such offset, and its last column takes the writes that do not count.
    Returns the counts of an Outcome, and the sum of what was read ahead, so that the compiler keeps those reads.
    """
    made = peak = work = ZERO
    ahead = 0
    for place in range(len(order)):
        for later in range(place, min(place + _AHEAD, len(order)) if place % _AHEAD == 0 else place):
            other = order[later]
            ahead += masks[mask_offsets[other]] + masks[mask_offsets[other + 1] - 1] + scopes[offsets[other]]
        player, side, stride, parent_stride, parent_strategies = order[place], ZERO, ONE, ZERO, ONE
        size = U(strategies[player])
        for own in range(size):
            rows[0, own] = own
        for at in range(offsets[player + 1] - 1, offsets[player], -1):
            other = np.uint32(scopes[U(at)])
            if other == parents[player]:
                parent_stride, parent_strategies = stride, U(strategies[other])
            else:
                count, message = ZERO, messages[other]
                for strategy in range(U(strategies[other])):
                    for number in range(size):
                        row = rows[side, number]
                        rows[side ^ ONE, count] = row + U(strategy) * stride * _BYTE
                        count += message >> (row % _BYTE * _BYTE + U(strategy)) & ONE
                side, size = side ^ ONE, count
            stride *= U(strategies[other])
        message = ZERO
        for strategy in range(parent_strategies):
            start = U(mask_offsets[player]) + U(strategy) * parent_stride
            for number in range(size):
                offset, own = rows[side, number] // _BYTE, rows[side, number] % _BYTE
                allowed = U(masks[start + own * stride + offset])
                message |= allowed << (U(strategy) * _BYTE + own)
                choices[place, U(strategy) * U(most) + own if allowed else U(most * most)] = offset
        messages[player], made, work = message, made + size, work + size * parent_strategies
        peak = size if size > peak else peak
        if not message:
            return False, made, peak, work, ahead

    for place in range(len(order) - 1, -1, -1):
        player, above = order[place], ZERO
        if parents[player] != NOBODY:
            above = U(profile[parents[player]])
        else:
            profile[player] = 0
            while not messages[player] >> U(profile[player]) & ONE:
                profile[player] += 1
        rest = choices[place, above * U(most) + U(profile[player])]
        for at in range(offsets[player + 1] - 1, offsets[player], -1):
            other = np.uint32(scopes[U(at)])
            count32 = np.uint32(strategies[other])
            profile[other] = np.uint8(above if other == parents[player] else U(rest % count32))
            rest = np.uint32(rest // count32)
    return True, made, peak, work, ahead
