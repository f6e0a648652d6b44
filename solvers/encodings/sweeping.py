"""The compiled loops of the static order. `holders` lists, for each player, the scopes that hold it."""

import numpy as np

from ...core.compiled import kernel
from ...core.ragged import Indices, Offsets


@kernel
def greedy_sweep(
    scope_offsets: Offsets, scopes: Indices, holder_offsets: Offsets, holders: Indices, starts: Indices
) -> Indices:
    """The players, scope by scope. The next scope is one that has been touched and lacks the fewest players.

    When no such scope is left, the next of `starts` opens another component. `heads[k]` and `tails[k]` are the ends of
    a linked queue of the scopes that came to lack k players, so ties go to the oldest. Outdated entries are skipped.
    """
    players = len(starts)
    order, placed, lacking = np.empty(players, np.int32), np.full(players, 0, np.int32), np.empty(players, np.int32)
    for scope in range(players):
        lacking[scope] = scope_offsets[scope + 1] - scope_offsets[scope]
    heads, tails = np.full(players, -1, np.int32), np.empty(players, np.int32)
    queued, following = np.empty(len(scopes), np.int32), np.full(len(scopes), -1, np.int32)
    done = entries = waiting = level = started = 0
    while done < players:
        if not waiting:
            scope = starts[started]
            started += 1
        else:
            while heads[level] < 0:
                level += 1
            scope, heads[level] = queued[heads[level]], following[heads[level]]
            waiting -= 1
            if lacking[scope] != level:
                continue
        for at in range(scope_offsets[scope], scope_offsets[scope + 1]):
            player = scopes[at]
            if placed[player]:
                continue
            order[done], placed[player] = player, 1
            done += 1
            for held in range(holder_offsets[player], holder_offsets[player + 1]):
                left = lacking[holders[held]] - 1
                lacking[holders[held]], queued[entries] = left, holders[held]
                if heads[left] < 0:
                    heads[left] = entries
                else:
                    following[tails[left]] = entries
                tails[left] = entries
                entries, waiting, level = entries + 1, waiting + 1, min(level, left)
    return order


@kernel
def branching_forest(holder_offsets: Offsets, holders: Indices, order: Indices) -> tuple[Indices, Indices]:
    """Each player's parent, and the size of its subtree, in the elimination tree of `order` reversed.

    Once a player and its ancestors have strategies, no scope joins two of its subtrees. This takes near-linear time
    whatever the width, since no bag is formed: `tops` leads from a player to the root of its tree so far.
    """
    players = len(order)
    parents, sizes = np.full(players, -1, np.int32), np.full(players, 1, np.int32)
    tops, latest = np.empty(players, np.int32), np.full(players, -1, np.int32)
    for place in range(players - 1, -1, -1):
        player = order[place]
        tops[player] = player
        for held in range(holder_offsets[player], holder_offsets[player + 1]):
            below, latest[holders[held]] = latest[holders[held]], player
            while below >= 0 and tops[below] != player:
                above = tops[below]
                if above == below:
                    parents[below] = player
                    sizes[player] += sizes[below]
                tops[below], below = player, above
    return parents, sizes
