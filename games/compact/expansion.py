"""Full tables from compact payoffs, a block at a time, so that they need not all be in memory."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..payoffs import PAYOFF_TYPES, Payoffs, as_integers, as_type, from_integers, join_payoffs, narrowest, summable
from ..scopes import Arcs, Players, by_shape, by_value
from .description import Kind
from .rules import case_bits, evaluate, unpacked

if TYPE_CHECKING:
    from ..game import Game

T = TypeVar("T")
# A larger table is made in blocks of about this size. Smaller ones are made together, `_BATCH` payoffs at a time.
_BLOCK = 2**16
_BATCH = 2**20


def context_sums(weights: NDArray[Any], counts: Sequence[int]) -> NDArray[Any]:
    """A row of `weights` has a run for each neighbour, with `counts` entries. That row of the result has the sum of one
    entry from each run, for every choice of them, row-major.
    """
    totals, stop = np.zeros((len(weights), 1), dtype=weights.dtype), weights.shape[1]
    for count in reversed(counts):
        totals = (weights[:, stop - count : stop, None] + totals[:, None, :]).reshape(len(weights), -1)
        stop -= count
    return totals


def all_tables(game: "Game") -> Payoffs:
    """Every player's table, end to end, in the narrowest type."""
    return with_all_tables(game, lambda blocks, dtype: _joined(blocks, dtype, int(game.payoff_offsets[-1])))


def with_all_tables(game: "Game", use: Callable[[Iterator[Payoffs], np.dtype[Any]], T]) -> T:
    """What `use(blocks, dtype)` returns for all the tables, in blocks of the narrowest type that holds them all."""
    return _in_one_type(_Tables(game).everyone, use)


def one_table(game: "Game", player: int) -> Payoffs:
    size = math.prod(game.strategies[game.scope(player)].tolist())
    return _in_one_type(lambda: _Tables(game).blocks(player), lambda blocks, dtype: _joined(blocks, dtype, size))


class _TooNarrow(Exception):
    pass


def _in_one_type(blocks: Callable[[], Iterator[Payoffs]], use: Callable[[Iterator[Payoffs], np.dtype[Any]], T]) -> T:
    """The type depends on the values that occur, so `use` starts again whenever a block needs a wider one."""

    def converted(dtype: np.dtype[Any]) -> Iterator[Payoffs]:
        for block in blocks():
            if (wide := as_type(block, dtype)) is None:
                raise _TooNarrow
            yield wide

    for dtype in PAYOFF_TYPES[:-1]:
        try:
            return use(converted(dtype), dtype)
        except _TooNarrow:
            continue
    return use(converted(PAYOFF_TYPES[-1]), PAYOFF_TYPES[-1])


def _joined(blocks: Iterator[Payoffs], dtype: np.dtype[Any], size: int) -> Payoffs:
    payoffs, start = np.empty(size, dtype), 0
    for block in blocks:
        payoffs[start : start + len(block)] = block
        start += len(block)
    return payoffs


class _Tables:
    """Every block is flat, and in its own narrowest type."""

    def __init__(self, game: "Game"):
        self._game, self._description = game, game.description

    def everyone(self) -> Iterator[Payoffs]:
        offsets = self._game.payoff_offsets
        large = np.diff(offsets) > _BLOCK
        opens = large | np.roll(large, 1) | (np.diff(offsets[:-1] // _BATCH, prepend=-1) != 0)
        for first, stop in itertools.pairwise([*np.flatnonzero(opens).tolist(), self._game.players]):
            yield from self.blocks(first) if large[first] else [self._together(np.arange(first, stop))]

    def _together(self, players: Players) -> Payoffs:
        offsets, parts, places = self._game.payoff_offsets, [], []
        for of_kind, kind in by_value(self._description.kinds[players]):
            for alike, shape in by_shape(self._game, players[of_kind]):
                chosen = players[of_kind[alike]]
                parts.append(self._alike(chosen, Kind(kind), shape))
                places.append((offsets[chosen, None] + np.arange(math.prod(shape))).ravel())
        joined = narrowest(join_payoffs(parts))
        ordered = np.empty_like(joined)
        ordered[np.concatenate(places) - offsets[players[0]]] = joined
        return ordered

    def _alike(self, players: Players, kind: Kind, shape: list[int]) -> Payoffs:
        own, *counts = shape
        if kind == Kind.RULE:
            return np.concatenate([block for player in players.tolist() for block in self._rule(player, counts)])
        if kind == Kind.TABLE:
            return self._description.numbers_of(players)
        if kind == Kind.PAIRWISE:
            rows, denominator = self._pairwise_rows(players, counts)
            return from_integers(context_sums(rows, [1, *counts]).ravel(), denominator)
        weights, last = self._weights(players, counts)
        rows = self._description.offsets[players, None] + np.arange(own) * (last + 1)
        columns = np.minimum(context_sums(weights, counts), last)
        return np.ravel(self._description.numbers[rows[:, :, None] + columns[:, None, :]])

    def blocks(self, player: int) -> Iterator[Payoffs]:
        own, *counts = self._game.strategies[self._game.scope(player)].tolist()
        kind, alone = self._description.kinds[player], np.array([player])
        numbers = self._description.numbers[self._description.offsets[player] : self._description.offsets[player + 1]]
        if kind == Kind.TABLE:
            yield narrowest(numbers)
        elif kind == Kind.RULE:
            yield from self._rule(player, counts)
        elif kind == Kind.PAIRWISE:
            rows, denominator = self._pairwise_rows(alone, counts)
            for row in rows:
                yield from _sum_blocks(row, [1, *counts], lambda totals: from_integers(totals, denominator))
        else:
            weights, _ = self._weights(alone, counts)
            for levels in numbers.reshape(own, -1):
                yield from _sum_blocks(weights[0], counts, partial(_levels_at, levels))

    def _pairwise_rows(self, players: Players, counts: list[int]) -> tuple[Payoffs, int]:
        integers, denominator = as_integers(self._description.numbers_of(players))
        return summable(integers, len(counts) + 1).reshape(-1, 1 + sum(counts)), denominator

    def _weights(self, players: Players, counts: list[int]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """A row for each player, of its weights and of its last column. No weight is past that."""
        last = (self._description.sizes(players) // self._game.strategies[players] - 1)[:, None]
        weights = self._description.weights[self._weight_starts[players, None] + np.arange(sum(counts))]
        return np.minimum(weights, last).astype(np.int64), last

    @cached_property
    def _weight_starts(self) -> NDArray[np.int64]:
        starts, players = np.zeros(self._game.players, np.int64), self._description.players_of(Kind.AGGREGATE)
        starts[players] = Arcs.of(self._game, players).entry_offsets[:-1]
        return starts

    @cached_property
    def _rule_players(self) -> Players:
        return self._description.players_of(Kind.RULE)

    def _rule(self, player: int, counts: list[int]) -> Iterator[Payoffs]:
        code, head = self._description.formula(int(self._rule_players.searchsorted(player))), _head(counts)
        tail, cases = case_bits(counts[head:])
        true = (1 << cases) - 1
        choices = itertools.product(*map(range, counts[:head]))
        values = [evaluate(code, [true if x else 0 for x in choice] + tail, true) for choice in choices]
        for flip in (true, 0):
            for bits in values:
                yield unpacked(bits ^ flip, cases).view(np.int8)


def _levels_at(levels: Payoffs, totals: NDArray[np.int64]) -> Payoffs:
    return narrowest(levels.take(totals, mode="clip"))


def _sum_blocks(weights: NDArray[Any], counts: list[int], payoffs: Callable[[Any], Payoffs]) -> Iterator[Payoffs]:
    """The `payoffs` of the context sums. A block depends on the first neighbours only through their sum."""
    head = _head(counts)
    split = sum(counts[:head])
    tail = context_sums(weights[None, split:], counts[head:])[0]
    block = lru_cache(maxsize=128)(lambda total: payoffs(tail + total))
    return map(block, context_sums(weights[None, :split], counts[:head])[0].tolist())


def _head(counts: list[int]) -> int:
    """How many of the first neighbours are fixed within a block."""
    head, size = len(counts), 1
    while head and size < _BLOCK:
        head -= 1
        size *= counts[head]
    return head
