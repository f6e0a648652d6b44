"""A Markov chain on the profiles of MRF(G, ε), where a profile weighs ε to the power of its unsatisfied players."""

from collections.abc import Generator
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...core.compiled import lean_kernel
from ...core.ragged import Indices, Offsets, offsets_of
from ...core.splitmix import Stream, below, new_stream, uniform
from ..constraints.model import Constraints

# Unsigned indices spare numba's checks for negative ones.
Unsigned = NDArray[np.uint32]

_LOOKUPS_PER_SLICE = 2**18
_POWERS = 32
_BATCH = 64
_PLAYERS_IN_CACHE = 2**13
_UNSATISFIED, _FEWEST, _STRAYED, _MOVES = range(4)
_TABLE, _STRIDE = range(2)


class Move(IntEnum):
    """The first two leave MRF(G, ε) invariant. The others give that up to find an equilibrium sooner."""

    GIBBS = 0  # A random player draws its strategy from its conditional distribution.
    METROPOLIS = 1  # A random player tries another strategy.
    SWEEP = 2  # The players try another strategy in turn.
    FOCUSED = 3  # A member of an unsatisfied player's scope tries another strategy.


class _State(NamedTuple):
    """For i from `starts[p]` to `starts[p + 1]`, `uses[i]` holds a table in which player p occurs, and its stride."""

    masks: NDArray[np.uint8]  # Packed into bits: on large games, cache misses are most of a move's cost.
    strategies: Indices
    scope_offsets: Offsets
    scopes: Indices
    starts: Unsigned
    uses: Unsigned
    profile: Indices
    rows: Unsigned  # Where in `masks` each player's table stands under `profile`.
    unsatisfied: Unsigned  # A list of `counts[_UNSATISFIED]` players.
    places: Unsigned  # Where each unsatisfied player is in that list.
    best: Indices
    strayed: Unsigned  # A list of `counts[_STRAYED]` players, outside which `profile` equals `best`.
    has_strayed: NDArray[np.bool_]
    counts: NDArray[np.int64]
    weights: NDArray[np.float64]  # Scratch, one for each strategy.
    movers: Unsigned  # Scratch, for the players of the next moves.
    stream: Stream


class Chain:
    """A current profile, at first a random one, and the best profile so far. A move costs the mover's degree."""

    def __init__(self, constraints: Constraints, rng: np.random.Generator):
        players, entries = constraints.players, len(constraints.scopes)
        self.constraints = constraints
        self._state = state = _State(
            masks=np.packbits(constraints.masks, bitorder="little"),
            strategies=constraints.strategies,
            scope_offsets=constraints.scope_offsets,
            scopes=constraints.scopes,
            starts=offsets_of(np.bincount(constraints.scopes)).astype(np.uint32),
            uses=np.empty((entries, 2), np.uint32),
            profile=np.zeros(players, np.int32),
            rows=np.empty(players, np.uint32),
            unsatisfied=np.empty(players, np.uint32),
            places=np.empty(players, np.uint32),
            best=np.zeros(players, np.int32),
            strayed=np.empty(players, np.uint32),
            has_strayed=np.zeros(players, np.bool_),
            counts=np.array([0, players + 1, 0, 0], np.int64),
            weights=np.empty(constraints.strategies.max()),
            movers=np.empty(_BATCH, np.uint32),
            stream=new_stream(rng),
        )
        _list_occurrences(state, state.starts[:-1].copy())
        self.jump(rng.integers(constraints.strategies))
        # Focused moves favour the players that occur in many tables, so the mean is weighted by occurrences.
        self._lookups = float(np.diff(state.starts)[constraints.scopes].mean())

    @property
    def profile(self) -> Indices:
        return self._state.profile

    @property
    def unsatisfied(self) -> int:
        return int(self._state.counts[_UNSATISFIED])

    @property
    def best(self) -> Indices:
        return self._state.best

    @property
    def fewest(self) -> int:
        """How many players `best` leaves unsatisfied."""
        return int(self._state.counts[_FEWEST])

    @property
    def moves(self) -> int:
        """How many moves were tried, accepted or not."""
        return int(self._state.counts[_MOVES])

    def jump(self, profile: ArrayLike) -> None:
        """Go on from `profile`."""
        self._state.profile[:] = profile
        _recount(self._state, self.constraints.mask_offsets)

    def run(self, move: Move, epsilon: float, moves: int, *, until: int = 0) -> Generator[None]:
        """Try that many moves, in slices, but stop once no more than `until` players are unsatisfied."""
        lookups = self._lookups * (len(self._state.weights) if move == Move.GIBBS else 1)
        size = int(_LOOKUPS_PER_SLICE / lookups) + 1
        powers = epsilon ** np.arange(_POWERS, dtype=np.float64)
        while moves > 0 and self.unsatisfied > until:
            _advance(self._state, int(move), powers, min(moves, size), until)
            moves -= size
            yield


@lean_kernel
def _bit(bits: NDArray[np.uint8], index: int) -> int:
    return int(np.int64(bits[np.uint32(index >> 3)]) >> (index & 7) & 1)


@lean_kernel
def _list_occurrences(state: _State, free: Unsigned) -> None:
    for table in range(len(state.strategies)):
        stride = 1
        for entry in range(state.scope_offsets[table + 1] - 1, state.scope_offsets[table] - 1, -1):
            player = state.scopes[entry]
            state.uses[free[player], _TABLE] = table
            state.uses[free[player], _STRIDE] = stride
            free[player] += 1
            stride *= state.strategies[player]


@lean_kernel
def _recount(state: _State, mask_offsets: Offsets) -> None:
    """Derive everything from `profile`."""
    count = 0
    for player in range(len(state.profile)):
        row = 0
        for entry in range(state.scope_offsets[player], state.scope_offsets[player + 1]):
            member = state.scopes[entry]
            row = row * state.strategies[member] + state.profile[member]
        state.rows[player] = mask_offsets[player] + row
        if not _bit(state.masks, state.rows[player]):
            state.unsatisfied[count], state.places[player] = player, count
            count += 1
        state.strayed[player], state.has_strayed[player] = player, True
    state.counts[_UNSATISFIED], state.counts[_STRAYED] = count, len(state.profile)
    _keep_if_best(state)


@lean_kernel
def _keep_if_best(state: _State) -> None:
    """Only the players that have moved since the last record are copied, so that records cost O(1) a move."""
    if state.counts[_UNSATISFIED] < state.counts[_FEWEST]:
        for index in range(state.counts[_STRAYED]):
            player = state.strayed[index]
            state.best[player], state.has_strayed[player] = state.profile[player], False
        state.counts[_FEWEST], state.counts[_STRAYED] = state.counts[_UNSATISFIED], 0


@lean_kernel
def _advance(state: _State, move: int, powers: NDArray[np.float64], moves: int, until: int) -> None:
    """`powers[k]` is ε^k. The steps are closures, which numba inlines; a call would copy the whole state."""
    masks, rows, uses, starts = state.masks, state.rows, state.uses, state.starts
    profile, counts, stream, weights = state.profile, state.counts, state.stream, state.weights
    movers, players = state.movers, len(profile)

    def power(exponent: int) -> float:
        return float(powers[exponent] if exponent < _POWERS else powers[1] ** exponent)

    def choose_movers(size: int) -> None:
        if move == Move.FOCUSED.value:
            for index in range(size):
                movers[index] = state.unsatisfied[below(stream, counts[_UNSATISFIED])]
            for index in range(size):
                first, stop = state.scope_offsets[movers[index]], state.scope_offsets[movers[index] + np.uint32(1)]
                movers[index] = state.scopes[first + below(stream, stop - first)]
        elif move == Move.SWEEP.value:
            turn = counts[_MOVES] % players
            for index in range(size):
                movers[index], turn = turn, turn + 1 if turn + 1 < players else 0
        else:
            for index in range(size):
                movers[index] = below(stream, players)

    def fetch(size: int) -> None:
        """Read what the moves will read. These cache misses overlap, where those of the moves would queue up."""
        total = 0
        for index in range(size):
            player = movers[index]
            total += uses[starts[player], _TABLE] + profile[player] + state.strategies[player]
        for index in range(size):
            for entry in range(starts[movers[index]], starts[movers[index] + np.uint32(1)]):
                total += rows[uses[entry, _TABLE]]
        for index in range(size):
            for entry in range(starts[movers[index]], starts[movers[index] + np.uint32(1)]):
                total += _bit(masks, rows[uses[entry, _TABLE]])
        weights[0] = total  # Keeps the compiler from dropping the reads.

    def harm(player: np.uint32, shift: int) -> int:
        """How many more players would be unsatisfied if `player` added `shift` to its strategy."""
        total = 0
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
        count = counts[_UNSATISFIED]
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
        counts[_UNSATISFIED] = count
        if not state.has_strayed[player]:
            state.strayed[counts[_STRAYED]], state.has_strayed[player] = player, True
            counts[_STRAYED] += 1

    while moves > 0:
        size = min(moves, _BATCH)
        if move == Move.FOCUSED.value:
            # So few that one move seldom settles the player for whom another was chosen.
            size = min(size, 1 + counts[_UNSATISFIED] // _BATCH)
        choose_movers(size)
        if size > 1 and move != Move.SWEEP.value and players > _PLAYERS_IN_CACHE:
            fetch(size)
        moves -= size
        for index in range(size):
            player = movers[index]
            counts[_MOVES] += 1
            shift = gibbs_shift(player) if move == Move.GIBBS.value else metropolis_shift(player)
            if shift:
                apply(player, shift)
                if counts[_UNSATISFIED] < counts[_FEWEST]:
                    _keep_if_best(state)
                if counts[_UNSATISFIED] <= until:
                    return
