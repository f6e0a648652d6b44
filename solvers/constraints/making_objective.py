"""From payoffs to the objective. At an equilibrium each player earns its best payoff, which needs fewer players."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...core.errors import InputError
from ...core.incidence import pair_codes, runs, select
from ...core.ragged import Indices, Offsets, offsets_of, owners
from ...games import Game
from ...games.compact.description import Kind
from ...games.payoffs import SAFE_INTEGERS, as_integers, summable
from ...games.scopes import Arcs, Players, by_value
from ..contract import Unsupported
from .making_sums import columns
from .normalising import Draft, normalised, reduced, spread
from .objective import Objective
from .sums import Numbers, Sums

# Some terms: their owners, the sizes and members of their scopes, and the sizes and entries of their tables.
_Part = tuple[NDArray[Any], NDArray[Any], NDArray[Any], NDArray[Any], Numbers]


class Terms:
    """Collects the terms of a game's welfare, as integers over the payoffs' common denominator."""

    def __init__(self, game: Game, sign: int):
        self._game, self._sign = game, sign
        try:
            integers, self._denominator = as_integers(game.description.numbers)
        except InputError as error:
            raise Unsupported(f"the welfare cannot be held in integers: {error}") from None
        # The two directions of an edge are added, and then the least entry is taken off.
        self.numbers = summable(integers, 4)
        nothing = np.empty(0, np.int64)
        self._parts: list[_Part] = [(nothing,) * 5]
        self._add_tables(game.description.players_of(Kind.TABLE))
        self._add_pairwise(game.description.players_of(Kind.PAIRWISE))

    def without_own_values(self, draft: Draft) -> Draft:
        """Aggregate players' sums, less the values that unary terms can hold."""
        by_own = self._add_own_values(draft.owner, draft.segment_offsets, draft.allowed, draft.values)
        return normalised(replace(draft, values=np.where(spread(by_own, draft.segment_offsets), 0, draft.values)))

    def _add_tables(self, everyone: Players) -> None:
        for places, _ in by_value(self._game.strategies[everyone]):
            players = everyone[places]
            offsets, payoffs = columns(self._game, players, self.numbers)
            best = payoffs.max(axis=0)
            rest = np.flatnonzero(~self._add_own_values(players, offsets, payoffs == best, best))
            arcs, (offsets, values) = Arcs.of(self._game, players[rest]), select(offsets, best, rest)
            self._parts.append((players[rest], np.diff(arcs.offsets), arcs.neighbors, np.diff(offsets), values))

    def _add_own_values(
        self, players: Players, offsets: Offsets, allowed: NDArray[np.bool_], best: Numbers
    ) -> NDArray[np.bool_]:
        """Add a unary term for each player whose best payoff follows from its strategy. Returns which those are."""
        least, most = (spread(reduced(extreme, best, offsets), offsets) for extreme in (np.minimum, np.maximum))
        high = np.maximum.reduceat(np.where(allowed, best, least), offsets[:-1], axis=1)
        low = np.minimum.reduceat(np.where(allowed, best, most), offsets[:-1], axis=1)
        # A strategy that is never a best response has the least value for `high`, and the most for `low`.
        by_own = np.asarray((high <= low).all(axis=0))
        self._add_unary(players[by_own], high[:, by_own].T.ravel())
        return by_own

    def _add_unary(self, players: Players, values: Numbers) -> None:
        self._parts.append((players, np.ones_like(players), players, self._game.strategies[players], values))

    def _add_pairwise(self, players: Players) -> None:
        """A unary term a player, and one binary term for both directions of an edge."""
        game, arcs = self._game, Arcs.of(self._game, players)
        own, starts = game.strategies[players], game.description.offsets[players]
        widths = game.description.sizes(players) // own
        holder, strategy = _numbered(own)
        self._add_unary(players, self.numbers[starts[holder] + strategy * widths[holder]])
        holder, target = owners(arcs.offsets), arcs.neighbors
        source, corner = players[holder], starts[holder] + 1 + arcs.run_offsets[:-1] - arcs.entry_offsets[holder]
        low, high = np.minimum(source, target), np.maximum(source, target)
        _, first, term = np.unique(pair_codes(low, high), return_index=True, return_inverse=True)
        sizes = game.strategies[source].astype(np.int64) * game.strategies[target]
        arc, entry = _numbered(sizes)
        row, column = np.divmod(entry, game.strategies[target][arc])
        place = np.where((source < target)[arc], entry, column * own[holder][arc] + row)
        offsets = offsets_of(sizes[first])
        values = np.zeros(offsets[-1], self.numbers.dtype)
        np.add.at(values, offsets[term][arc] + place, self.numbers[corner[arc] + row * widths[holder][arc] + column])
        scopes = np.column_stack([low[first], high[first]]).ravel()
        self._parts.append((source[first], np.full(len(first), 2), scopes, sizes[first], values))

    def objective(self, sums: Sums, segment_values: Numbers) -> Objective:
        """`segment_values` has one entry for each segment."""
        owner, scope_sizes, scopes, sizes, values = map(np.concatenate, zip(*self._parts, strict=True))
        offsets = offsets_of(sizes)
        values, floor, tops = _from_zero(self._sign * values, offsets)
        segment_values, segment_floor, segment_tops = _from_zero(self._sign * segment_values, sums.segment_offsets)
        divisor = math.gcd(int(np.gcd.reduce(values, initial=0)), int(np.gcd.reduce(segment_values, initial=0))) or 1
        ceiling = (sum(tops.tolist()) + sum(segment_tops.tolist())) // divisor
        dtype = np.int64 if ceiling < SAFE_INTEGERS else object
        kept = np.flatnonzero(tops)
        offsets, values = select(offsets, values, kept)
        own = spread(self._game.strategies[sums.owner], sums.segment_offsets)
        segment_values = _divided(segment_values, divisor, dtype).repeat(own) * sums.allowed
        rules = len(self._game.description.players_of(Kind.RULE))
        return Objective(
            owner[kept].astype(np.int32),
            *select(offsets_of(scope_sizes), scopes.astype(np.int32), kept),
            offsets,
            _divided(values, divisor, dtype),
            segment_values,
            ceiling,
            rules + Fraction(self._sign * (floor + segment_floor), self._denominator),
            Fraction(self._sign * divisor, self._denominator),
        )


def _numbered(sizes: NDArray[Any]) -> tuple[Indices, Offsets]:
    """For each member of lists of these sizes: its list, and its place there."""
    return owners(offsets_of(sizes)), runs(np.zeros(len(sizes), np.int64), sizes)


def _from_zero(values: Numbers, offsets: Offsets) -> tuple[Numbers, int, Numbers]:
    """Each list less its least entry; the sum of those; and each list's greatest entry then."""
    least = reduced(np.minimum, values, offsets)
    values = values - spread(least, offsets)
    return values, sum(least.tolist()), reduced(np.maximum, values, offsets)


def _divided(values: Numbers, divisor: int, dtype: type) -> Numbers:
    # Beside values that need Python integers, the divisor may not fit the type of these zeros.
    return (values // divisor if values.any() else values).astype(dtype)
