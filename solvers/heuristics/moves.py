"""The kernels of the chain: what a move reads and changes."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import lean_kernel
from ...core.ragged import Indices, Offsets
from ...core.splitmix import Stream, below, uniform
from .tallies import Tallies, Unsigned, play, retally

POWERS = 32
BATCH = 64
UNSATISFIED, FEWEST, STRAYED, MOVES = range(4)
_PLAYERS_IN_CACHE = 2**13
_TABLE, _STRIDE = range(2)
# A focused move of a player in more constraints than this is skipped so often that it costs no more on average.
HUB = 64


class Move(IntEnum):
    """The first two leave MRF(G, ε) invariant. The others give that up to find an equilibrium sooner."""

    GIBBS = 0  # A random player draws its strategy from its conditional distribution.
    METROPOLIS = 1  # A random player tries another strategy.
    SWEEP = 2  # The players try another strategy in turn.
    FOCUSED = 3  # A member of an unsatisfied player's scope tries another strategy.


class State(NamedTuple):
    """For i from `starts[p]` to `starts[p + 1]`, `uses[i]` holds a table in which player p occurs, and its stride.

    `uses` has one spare row, which `fetch` may read.
    """

    masks: NDArray[np.uint8]  # Packed into bits: on large games, cache misses are most of a move's cost.
    strategies: Indices
    scope_offsets: Offsets
    scopes: Indices
    starts: Unsigned
    uses: Unsigned
    profile: Indices
    rows: Unsigned  # Where in `masks` each player's table stands under `profile`.
    unsatisfied: Unsigned  # A list of `counts[UNSATISFIED]` players.
    places: Unsigned  # Where each unsatisfied player is in that list.
    best: Indices
    strayed: Unsigned  # A list of `counts[STRAYED]` players, outside which `profile` equals `best`.
    has_strayed: NDArray[np.bool_]
    counts: NDArray[np.int64]
    weights: NDArray[np.float64]  # Scratch, one for each strategy.
    movers: Unsigned  # Scratch, for the players of the next moves.
    stream: Stream


@lean_kernel
def _bit(bits: NDArray[np.uint8], index: int) -> int:
    return int(np.int64(bits[np.uint32(index >> 3)]) >> (index & 7) & 1)


@lean_kernel
def list_occurrences(state: State, mask_offsets: Offsets, free: Unsigned) -> None:
    for table in range(len(state.strategies)):
        if mask_offsets[table] == mask_offsets[table + 1]:
            continue
        stride = 1
        for entry in range(state.scope_offsets[table + 1] - 1, state.scope_offsets[table] - 1, -1):
            player = state.scopes[entry]
            state.uses[free[player], _TABLE] = table
            state.uses[free[player], _STRIDE] = stride
            free[player] += 1
            stride *= state.strategies[player]


@lean_kernel
def recount(state: State, tallies: Tallies, mask_offsets: Offsets) -> None:
    """Derive everything from `profile`."""
    count = retally(tallies, state.profile, state.unsatisfied, state.places)
    for player in range(len(state.profile)):
        state.strayed[player], state.has_strayed[player] = player, True
        if mask_offsets[player] == mask_offsets[player + 1]:
            continue
        row = 0
        for entry in range(state.scope_offsets[player], state.scope_offsets[player + 1]):
            member = state.scopes[entry]
            row = row * state.strategies[member] + state.profile[member]
        state.rows[player] = mask_offsets[player] + row
        if not _bit(state.masks, state.rows[player]):
            state.unsatisfied[count], state.places[player] = player, count
            count += 1
    state.counts[UNSATISFIED], state.counts[STRAYED] = count, len(state.profile)
    _keep_if_best(state)


@lean_kernel
def _keep_if_best(state: State) -> None:
    """Only the players that have moved since the last record are copied, so that records cost O(1) a move."""
    if state.counts[UNSATISFIED] < state.counts[FEWEST]:
        for index in range(state.counts[STRAYED]):
            player = state.strayed[index]
            state.best[player], state.has_strayed[player] = state.profile[player], False
        state.counts[FEWEST], state.counts[STRAYED] = state.counts[UNSATISFIED], 0


@lean_kernel
def advance(state: State, tallies: Tallies, move: int, powers: NDArray[np.float64], moves: int, until: int) -> None:
    """`powers[k]` is ε^k. The steps are closures, which numba inlines; a call would copy the whole state."""
    masks, rows, uses, starts = state.masks, state.rows, state.uses, state.starts
    profile, counts, stream, weights = state.profile, state.counts, state.stream, state.weights
    movers, players, compact = state.movers, len(profile), len(tallies.totals) > 0

    def power(exponent: int) -> float:
        return float(powers[exponent] if exponent < POWERS else powers[1] ** exponent)

    def choose_movers(size: int) -> None:
        if move == Move.FOCUSED.value:
            for index in range(size):
                movers[index] = state.unsatisfied[below(stream, counts[UNSATISFIED])]
            for index in range(size):
                first, stop = state.scope_offsets[movers[index]], state.scope_offsets[movers[index] + np.uint32(1)]
                movers[index] = state.scopes[first + below(stream, stop - first)]
        elif move == Move.SWEEP.value:
            turn = counts[MOVES] % players
            for index in range(size):
                movers[index], turn = turn, turn + 1 if turn + 1 < players else 0
        else:
            for index in range(size):
                movers[index] = below(stream, players)

    def fetched_until(player: np.uint32) -> np.uint32:
        return np.uint32(min(starts[player + np.uint32(1)], np.uint32(starts[player] + HUB)))

    def fetch(size: int) -> None:
        """Read what the moves will read. These cache misses overlap, where those of the moves would queue up."""
        total = 0
        for index in range(size):
            player = movers[index]
            total += uses[starts[player], _TABLE] + profile[player] + state.strategies[player]
        for index in range(size):
            for entry in range(starts[movers[index]], fetched_until(movers[index])):
                total += rows[uses[entry, _TABLE]]
        for index in range(size):
            for entry in range(starts[movers[index]], fetched_until(movers[index])):
                total += _bit(masks, rows[uses[entry, _TABLE]])
        weights[0] = total  # Keeps the compiler from dropping the reads.

    def skips(player: np.uint32) -> bool:
        cost = starts[player + np.uint32(1)] - starts[player] + (tallies.costs[player] if compact else 0)
        return bool(cost > HUB and below(stream, int(cost)) >= HUB)

    def tally(player: np.uint32, strategy: int, count: int) -> int:
        return play(tallies, int(player), int(np.int64(strategy)), state.unsatisfied, state.places, count)

    def harm(player: np.uint32, shift: int) -> int:
        """How many more players would be unsatisfied if `player` added `shift` to its strategy."""
        total = 0
        if compact and tallies.costs[player]:
            total = tally(player, profile[player] + shift, counts[UNSATISFIED]) - counts[UNSATISFIED]
            tally(player, profile[player], counts[UNSATISFIED] + total)
        for entry in range(starts[player], starts[player + np.uint32(1)]):
            row = rows[uses[entry, _TABLE]]
            total += _bit(masks, row) - _bit(masks, row + shift * uses[entry, _STRIDE])
        return total

    def gibbs_shift(player: np.uint32) -> int:
        own, least = state.strategies[player], 0
        for strategy in range(own):
            weights[strategy] = more = harm(player, strategy - profile[player])
            least = min(least, more)
        total = 0.0
        for strategy in range(own):
            total += power(int(weights[strategy]) - least)
            weights[strategy] = total
        drawn, strategy = uniform(stream) * total, 0
        while strategy < own - 1 and weights[strategy] <= drawn:
            strategy += 1
        return int(strategy - profile[player])

    def metropolis_shift(player: np.uint32) -> int:
        own = state.strategies[player]
        shift = 1 + int(below(stream, own - 1)) if own > 2 else own - 1
        if profile[player] + shift >= own:
            shift -= own
        more = harm(player, shift)
        return int(shift) if more <= 0 or uniform(stream) < power(more) else 0

    def apply(player: np.uint32, shift: int) -> None:
        profile[player] += shift
        count = counts[UNSATISFIED]
        if compact and tallies.costs[player]:
            count = tally(player, profile[player], count)
        for entry in range(starts[player], starts[player + np.uint32(1)]):
            table = uses[entry, _TABLE]
            before = _bit(masks, rows[table])
            rows[table] += shift * uses[entry, _STRIDE]
            after = _bit(masks, rows[table])
            if before > after:
                state.unsatisfied[count], state.places[table] = table, count
                count += 1
            elif before < after:
                count -= 1
                last, place = state.unsatisfied[count], state.places[table]
                state.unsatisfied[place], state.places[last] = last, place
        counts[UNSATISFIED] = count
        if not state.has_strayed[player]:
            state.strayed[counts[STRAYED]], state.has_strayed[player] = player, True
            counts[STRAYED] += 1

    while moves > 0:
        size = min(moves, BATCH)
        if move == Move.FOCUSED.value:
            # So few that one move seldom settles the player for whom another was chosen.
            size = min(size, 1 + counts[UNSATISFIED] // BATCH)
        choose_movers(size)
        if size > 1 and move != Move.SWEEP.value and players > _PLAYERS_IN_CACHE:
            fetch(size)
        moves -= size
        for index in range(size):
            player = movers[index]
            counts[MOVES] += 1
            if move == Move.FOCUSED.value and skips(player):
                continue
            shift = gibbs_shift(player) if move == Move.GIBBS.value else metropolis_shift(player)
            if shift:
                apply(player, shift)
                if counts[UNSATISFIED] < counts[FEWEST]:
                    _keep_if_best(state)
                if counts[UNSATISFIED] <= until:
                    return
