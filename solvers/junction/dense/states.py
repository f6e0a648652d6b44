"""The change of basis: each constraint as a weighted sum of products, one product for each state of its player.

A state has a strategy, a weight and a point z, and stands for z^t, where t is the player's total. The point is a
root of unity, or 0: then the state is *quiet*, and holds only where every neighbour's weight is 0.
"""

from dataclasses import dataclass, replace
from math import prod

import numpy as np
from numpy.typing import NDArray

from ....core.compiled import lean_kernel
from ....core.ragged import Indices, Offsets, owners
from ...constraints.model import Constraints
from .aggregates import Aggregates, aggregates_of
from .lanes import MAX_TERMS
from .residues import ROOT_ORDER, Field

Codes = NDArray[np.int64]

QUIET = -1
# A neighbour with a larger scope is not asked whether it rules a state out, so that asking takes linear time.
_MAX_WITNESS_SCOPE = 32


@dataclass(frozen=True, eq=False)
class States:
    """Player p has the first `counts[p]` columns of `strategy`, `point` and `weight`.

    `point` is the exponent of a root of unity, or QUIET, and `weight` is a code for `value_of`. Arc i adds
    `arc_weights[i, x]` to the total of `hearers[i]` when `speakers[i]` plays x. There are at most `bound` equilibria.
    """

    counts: Offsets
    strategy: Codes
    point: Codes
    weight: Codes
    hearers: Indices
    speakers: Indices
    arc_weights: Indices
    bound: int

    @property
    def periodic(self) -> NDArray[np.bool_]:
        """For each player, whether it has a point other than 0 and 1."""
        return np.asarray((self.weight >= ROOT_ORDER).any(axis=1))

    def fixed(self, players: Indices, chosen: tuple[int, ...]) -> "States":
        """The terms in which each of `players` has its chosen state."""
        counts, strategy, point, weight = (a.copy() for a in (self.counts, self.strategy, self.point, self.weight))
        counts[players] = 1
        for column in (strategy, point, weight):
            column[players, 0], column[players, chosen] = column[players, chosen], column[players, 0]
        return replace(self, counts=counts, strategy=strategy, point=point, weight=weight)


def states_of(constraints: Constraints, found: Aggregates | None = None) -> States | None:
    """None if a constraint is no aggregate, or a player would have no state or too many. `found` is used up."""
    found = found or aggregates_of(constraints)
    if found is None:
        return None
    strategies, offsets, scopes = constraints.arrays[:3]
    by_degree = np.argsort(np.diff(offsets), kind="stable")
    factors = np.zeros(constraints.players, np.int32)
    _bound_choices(strategies, offsets, scopes, by_degree, found.choices, factors)
    bound = prod(factor**times for factor, times in enumerate(np.bincount(factors).tolist()))
    open_to = np.full(constraints.players, -1, np.int32)
    _drop_impossible(strategies, offsets, scopes, by_degree, open_to, found.weights, found.at_zero, found.patterns)
    columns = _columns(found)
    if columns is None:
        return None
    hearers = owners(offsets)
    arcs = np.flatnonzero(found.weights.any(axis=1))
    return States(*columns, hearers[arcs], scopes[arcs], found.weights[arcs], bound)


def value_of(code: int, field: Field) -> int:
    """A code below ROOT_ORDER is that power of the root. A larger one is a Fourier coefficient of a pattern."""
    prime, root = field
    if code < ROOT_ORDER:
        return pow(root, code, prime)
    rest, point = divmod(code, ROOT_ORDER)
    pattern, period = divmod(rest, 32)
    terms = (pow(root, -point * total % ROOT_ORDER, prime) for total in range(period) if pattern >> total & 1)
    return sum(terms) * pow(period, -1, prime) % prime


def _columns(found: Aggregates) -> tuple[Offsets, Codes, Codes, Codes] | None:
    """For each strategy, a state for each frequency of its pattern, and a quiet one that corrects the total 0."""
    players, most = found.periods.shape
    periods, patterns = found.periods.ravel().astype(np.int64), found.patterns.ravel().astype(np.int64)
    corrections = found.at_zero.ravel() - (patterns & 1)
    waves = np.where(patterns > 0, periods, 0)
    sizes = waves + (corrections != 0)
    counts = sizes.reshape(players, most).sum(axis=1)
    if counts.min() < 1 or counts.max() > MAX_TERMS:
        return None
    pair = np.repeat(np.arange(players * most), sizes)
    frequency = np.arange(len(pair)) - (np.cumsum(sizes) - sizes)[pair]
    quiet, period = frequency == waves[pair], periods[pair]
    point = np.where(quiet, QUIET, frequency * (ROOT_ORDER // period))
    coefficient = np.where(period > 1, (patterns[pair] * 32 + period) * ROOT_ORDER + point, 0)
    weight = np.where(quiet, (corrections[pair] < 0) * (ROOT_ORDER // 2), coefficient)
    columns = np.zeros((3, players, counts.max()), np.int64)
    columns[:, np.arange(counts.max()) < counts[:, None]] = pair % most, point, weight
    return counts, columns[0], columns[1], columns[2]


@lean_kernel
def _bound_choices(
    strategies: Indices, offsets: Offsets, scopes: Indices, by_degree: Offsets, choices: Indices, factors: Indices
) -> None:
    """Factors whose product bounds the count. A player whose neighbours all choose before it has only `choices`."""
    for player in by_degree:
        if factors[player] == 0:
            factors[player] = max(choices[player], 1)
            for place in range(offsets[player] + 1, offsets[player + 1]):
                if factors[scopes[place]] == 0:
                    factors[scopes[place]] = strategies[scopes[place]]


@lean_kernel
def _drop_impossible(
    strategies: Indices,
    offsets: Offsets,
    scopes: Indices,
    by_degree: Offsets,
    open_to: Indices,
    weights: Indices,
    at_zero: Indices,
    patterns: Indices,
) -> None:
    """Drop each quiet state under which a neighbour cannot be satisfied. The set of equilibria stays the same.

    In a best-shot game, a player whose neighbourhood contains a neighbour's is never without a provider.
    Bit x of `open_to[q]` says that the state in question lets q play x.
    """
    for rank in range(len(by_degree) - 1, -1, -1):
        player = by_degree[rank]
        for place in range(offsets[player] + 1, offsets[player + 1]):
            for played in range(weights.shape[1]):
                open_to[scopes[place]] &= ~(int(weights[place, played] > 0) << played)
        for own in range(strategies[player]):
            open_to[player] = 1 << own
            for place in range(offsets[player] + 1, offsets[player + 1]):
                witness = scopes[place]
                if at_zero[player, own] == patterns[player, own] & 1:
                    break
                if offsets[witness + 1] - offsets[witness] > _MAX_WITNESS_SCOPE:
                    continue
                may_be_zero, may_be_positive, satisfiable = True, False, False
                for heard in range(offsets[witness] + 1, offsets[witness + 1]):
                    silent = False
                    for played in range(strategies[scopes[heard]]):
                        if open_to[scopes[heard]] >> played & 1:
                            silent |= weights[heard, played] == 0
                            may_be_positive |= weights[heard, played] > 0
                    may_be_zero &= silent
                for played in range(strategies[witness]):
                    if open_to[witness] >> played & 1:
                        satisfiable |= may_be_zero & (at_zero[witness, played] > 0)
                        satisfiable |= may_be_positive & (patterns[witness, played] > 0)
                if not satisfiable:
                    at_zero[player, own] = patterns[player, own] & 1
        for place in range(offsets[player], offsets[player + 1]):
            open_to[scopes[place]] = -1
