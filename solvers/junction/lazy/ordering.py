"""The order in which players choose, and the tree that says which choices are independent."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.compiled import lean_kernel
from ....core.ragged import Offsets
from ..factors import Factors

# Unsigned, to spare numba's check for a negative index.
Numbers = NDArray[np.uint32]
NOBODY = 2**32 - 1
_FIRST, _LAST = range(2)


class Incidence(NamedTuple):
    """The players of each scope, and the scopes that hold each player."""

    scope_offsets: Offsets
    scopes: Numbers
    holder_offsets: Offsets
    holders: Numbers


class Tree(NamedTuple):
    """Each scope lies on one path down. `order` lists the players, each after its parent.

    The root is the extra vertex `len(order)`, and `sizes` counts the players in each subtree. Scope c is complete
    once the player `closers[c]` has chosen. `places` numbers the vertices depth first, with the largest child last,
    so that little is at stake when that child sends the search back.
    """

    order: Numbers
    parents: Numbers
    sizes: Numbers
    closers: Numbers
    places: Numbers


def incidence_of(factors: Factors) -> Incidence:
    scopes, holders = factors.scopes.view(np.uint32), factors.holders.view(np.uint32)
    return Incidence(factors.scope_offsets, scopes, factors.holder_offsets, holders)


def tree_of(incidence: Incidence) -> Tree:
    """The players must be numbered breadth first, as those of Factors are."""
    players, members = len(incidence.scope_offsets) - 1, len(incidence.scopes)
    first, second, *parts = np.empty((6, players + 1), dtype=np.uint32)
    tree, queues = Tree(np.empty(players, dtype=np.uint32), *parts), np.full((players, 2), NOBODY, dtype=np.uint32)
    _sweep(incidence, first, second, queues, np.empty(members, dtype=np.uint32), tree.order)
    _branch(incidence, tree, first, second)
    return tree


@lean_kernel
def _sweep(
    incidence: Incidence, missing: Numbers, chosen: Numbers, queues: Numbers, behind: Numbers, order: Numbers
) -> None:
    """Again and again, complete the scope that misses the fewest players, and of those the one that has waited longest.

    A component starts at its highest number, which is at a far end. `queues[m]` has the first and the last of the
    scopes that missed m players at some time, and after scope c in that queue comes `behind[offsets[c] + m]`.
    """
    offsets, scopes, holder_offsets, holders = incidence
    for player in range(len(order)):
        missing[player], chosen[player] = offsets[player + 1] - offsets[player], 0
    size = waiting = 0
    for seed in range(len(order) - 1, -1, -1):
        scope = np.uint32(seed)
        while True:
            for at in range(np.uint64(offsets[scope]), np.uint64(offsets[scope + 1] if missing[scope] else 0)):
                player = scopes[at]
                if not chosen[player]:
                    chosen[player], order[size] = 1, player
                    size += 1
                    for held in range(np.uint64(holder_offsets[player]), np.uint64(holder_offsets[player + 1])):
                        other = holders[held]
                        missing[other] -= 1
                        fewer = missing[other]
                        if fewer and other != scope:
                            if queues[fewer, _FIRST] == NOBODY:
                                queues[fewer, _FIRST] = other
                            else:
                                behind[offsets[queues[fewer, _LAST]] + fewer] = other
                            queues[fewer, _LAST], behind[offsets[other] + fewer] = other, NOBODY
                            waiting += 1
            if not waiting:
                break
            least = 1
            while queues[least, _FIRST] == NOBODY:
                least += 1
            scope = queues[least, _FIRST]
            queues[least, _FIRST] = behind[offsets[scope] + least]
            waiting -= 1


@lean_kernel
def _branch(incidence: Incidence, tree: Tree, shortcuts: Numbers, largest: Numbers) -> None:
    """Liu's elimination tree of the reversed order in the primal graph, found from the scopes alone."""
    order, parents, sizes, closers, places = tree
    root = np.uint32(len(order))
    for player in range(len(parents)):
        parents[player], shortcuts[player], closers[player], largest[player] = root, root, NOBODY, NOBODY
        sizes[player] = 1
    for at in range(len(order) - 1, -1, -1):
        player, most = order[at], np.uint32(0)
        for held in range(np.uint64(incidence.holder_offsets[player]), np.uint64(incidence.holder_offsets[player + 1])):
            scope = incidence.holders[held]
            if closers[scope] == NOBODY:
                closers[scope] = player
            below = closers[scope]
            while below != player:
                above, shortcuts[below] = shortcuts[below], player
                if above == root:
                    parents[below], above = player, player
                    sizes[player] += sizes[below]
                    if sizes[below] > most:
                        largest[player], most = below, sizes[below]
                below = above
    free = shortcuts
    places[root], free[root], sizes[root] = 0, 1, root + 1
    for player in order:
        parent = parents[player]
        if largest[parent] == player:
            places[player] = places[parent] + sizes[parent] - sizes[player]
        else:
            places[player] = free[parent]
            free[parent] += sizes[player]
        free[player] = places[player] + 1
