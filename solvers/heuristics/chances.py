"""How likely a compact player is to be satisfied when its neighbours play independently, at a linear cost.

It is exact for one sum whose last segment starts below `_EXACT_TOTALS`, and for a formula that reads nothing twice.
A longer sum is taken to be normally distributed. Several sums, like the inputs of a gate, are taken to be independent.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import inlined, lean_kernel
from ...core.ragged import Indices, Offsets, flatten
from ..constraints.model import Constraints, Masks
from .tallies import Integers, segment_of

Floats = NDArray[np.float64]

_EXACT_TOTALS = 64
# Segments further than this many standard deviations from the mean are left out.
_REACH = 6.0
# The chance of a gate's input is divided by.
_FLOOR = 1e-100


class Chances(NamedTuple):
    """`odds` and `given` have a run for each neighbour of the player in hand, with an entry for each strategy."""

    strategies: Indices
    scope_offsets: Offsets
    scopes: Indices
    sum_offsets: Offsets  # The sums of each player. The next six are those of `Sums`.
    weight_offsets: Offsets
    weights: Integers
    segment_offsets: Offsets
    starts: Integers
    allowed_offsets: Offsets
    allowed: Masks
    rule_of: Offsets  # For a player without sums. The next three are those of `Formulas`.
    root: Indices
    gate_offsets: Offsets
    inputs: Indices
    cone_offsets: Offsets
    cones: Indices  # The gates under each rule, ascending.
    odds: Floats  # In: the probability that the neighbour plays this.
    given: Floats  # Out: the probability that the player is satisfied if it does.
    forward: Floats  # Scratch: the distributions of partial totals, or each node's probability of being true.
    backward: Floats  # Scratch: the chance of being satisfied from each partial total, or its slope in each node.


def spans_of(constraints: Constraints) -> Integers:
    """For each player, how many strategies its neighbours have in all."""
    sizes = constraints.strategies[constraints.scopes].astype(np.int64)
    return np.asarray(np.add.reduceat(sizes, constraints.scope_offsets[:-1]) - constraints.strategies)


def chances_of(constraints: Constraints) -> Chances:
    sums, formulas, players = constraints.sums, constraints.formulas, np.arange(constraints.players + 1)
    exact = sums.last_starts < _EXACT_TOTALS
    partial_totals = np.diff(constraints.scope_offsets)[sums.owner[exact]] * (sums.last_starts[exact] + 1)
    scratch = max(partial_totals.max(initial=0), formulas.players + formulas.gates, _EXACT_TOTALS)
    span = spans_of(constraints).max()
    cone_offsets, cones = flatten(map(formulas.gates_under, formulas.root.tolist()))
    return Chances(
        strategies=constraints.strategies,
        scope_offsets=constraints.scope_offsets,
        scopes=constraints.scopes,
        sum_offsets=np.searchsorted(sums.owner, players).astype(np.int64),
        weight_offsets=sums.weight_offsets,
        weights=sums.weights,
        segment_offsets=sums.segment_offsets,
        starts=sums.starts,
        allowed_offsets=sums.allowed_offsets,
        allowed=sums.allowed,
        rule_of=np.searchsorted(formulas.owner, players).astype(np.int64),
        root=formulas.root,
        gate_offsets=formulas.gate_offsets,
        inputs=formulas.inputs,
        cone_offsets=cone_offsets,
        cones=cones,
        odds=np.empty(span),
        given=np.empty(span),
        forward=np.empty(scratch),
        backward=np.empty(scratch),
    )


@lean_kernel
def satisfaction(chances: Chances, player: int, strategy: int, span: int) -> float:
    """The probability that `strategy` is a best response, under `odds[:span]`. Fills `given[:span]`."""
    if chances.sum_offsets[player] == chances.sum_offsets[player + 1]:
        return _by_gates(chances, player, strategy)
    for at in range(span):
        chances.given[at] = 1.0
    chance = 1.0
    for index in range(chances.sum_offsets[player], chances.sum_offsets[player + 1]):
        column = chances.allowed_offsets[index] + strategy - chances.segment_offsets[index] * chances.strategies[player]
        if chances.starts[chances.segment_offsets[index + 1] - 1] < _EXACT_TOTALS:
            chance *= _by_totals(chances, player, index, column)
        else:
            chance *= _by_moments(chances, player, index, column)
    return chance


@inlined
def _by_totals(c: Chances, player: int, index: int, column: int) -> float:
    """Segment s, counted over all sums, allows the strategy if `allowed[column + s * own strategies]`."""
    first, stop, base = c.segment_offsets[index], c.segment_offsets[index + 1], c.weight_offsets[index]
    last, row, at = c.starts[stop - 1], 0, 0
    for total in range(last + 1):
        c.forward[total] = total == 0
        c.backward[total] = c.allowed[column + segment_of(c.starts, first, stop, total) * c.strategies[player]]
    for entry in range(c.scope_offsets[player] + 1, c.scope_offsets[player + 1]):
        row += last + 1
        for total in range(last + 1):
            c.forward[row + total] = 0.0
        for _ in range(c.strategies[c.scopes[entry]]):
            for total in range(last + 1):
                after = min(total + c.weights[base + at], last)
                c.forward[row + after] += c.forward[row - last - 1 + total] * c.odds[at]
            at += 1
    for entry in range(c.scope_offsets[player + 1] - 1, c.scope_offsets[player], -1):
        size = c.strategies[c.scopes[entry]]
        row, at = row - last - 1, at - size
        for reply in range(at, at + size):
            chance = 0.0
            for total in range(last + 1):
                chance += c.forward[row + total] * c.backward[min(total + c.weights[base + reply], last)]
            c.given[reply] *= chance
        # In place, since totals only grow.
        for total in range(last + 1):
            chance = 0.0
            for reply in range(at, at + size):
                chance += c.odds[reply] * c.backward[min(total + c.weights[base + reply], last)]
            c.backward[total] = chance
    return float(c.backward[0])


@inlined
def _by_moments(c: Chances, player: int, index: int, column: int) -> float:
    first, stop, base = c.segment_offsets[index], c.segment_offsets[index + 1], c.weight_offsets[index]

    def moments(at: int, size: int) -> tuple[float, float]:
        mean = variance = 0.0
        for reply in range(at, at + size):
            mean += c.odds[reply] * c.weights[base + reply]
        for reply in range(at, at + size):
            variance += c.odds[reply] * (c.weights[base + reply] - mean) ** 2
        return mean, variance

    def allowed_share(mean: float, variance: float) -> float:
        deviation = math.sqrt(max(variance, 1e-6))
        segment, below, share = segment_of(c.starts, first, stop, mean - _REACH * deviation), 0.0, 0.0
        while below < 1.0:
            edge = (c.starts[segment + 1] - 0.5 - mean) / deviation if segment + 1 < stop else _REACH
            above = 0.5 * math.erfc(-edge / math.sqrt(2.0)) if edge < _REACH else 1.0
            share += (above - below) * c.allowed[column + segment * c.strategies[player]]
            segment, below = segment + 1, above
        return share

    mean, variance, at = 0.0, 0.0, 0
    for entry in range(c.scope_offsets[player] + 1, c.scope_offsets[player + 1]):
        its_mean, its_variance = moments(at, c.strategies[c.scopes[entry]])
        mean, variance, at = mean + its_mean, variance + its_variance, at + c.strategies[c.scopes[entry]]
    at = 0
    for entry in range(c.scope_offsets[player] + 1, c.scope_offsets[player + 1]):
        its_mean, its_variance = moments(at, c.strategies[c.scopes[entry]])
        for _ in range(c.strategies[c.scopes[entry]]):
            c.given[at] *= allowed_share(mean - its_mean + c.weights[base + at], variance - its_variance)
            at += 1
    return allowed_share(mean, variance)


@inlined
def _by_gates(c: Chances, player: int, strategy: int) -> float:
    """The chance is linear in each neighbour's odds, so its slopes, found backwards, give the conditional chances."""
    rule, players, at = c.rule_of[player], len(c.strategies), 0

    def truth(literal: int) -> float:
        return float(max(1 - c.forward[literal >> 1] if literal & 1 else c.forward[literal >> 1], _FLOOR))

    for entry in range(c.scope_offsets[player] + 1, c.scope_offsets[player + 1]):
        at += c.strategies[c.scopes[entry]]
        c.forward[c.scopes[entry]], c.backward[c.scopes[entry]] = c.odds[at - 1], 0.0
    for index in range(c.cone_offsets[rule], c.cone_offsets[rule + 1]):
        gate, chance = c.cones[index], 1.0
        for entry in range(c.gate_offsets[gate], c.gate_offsets[gate + 1]):
            chance *= truth(c.inputs[entry])
        c.forward[players + gate], c.backward[players + gate] = chance, 0.0
    wanted = c.root[rule] ^ (1 - strategy)
    c.backward[wanted >> 1] = -1.0 if wanted & 1 else 1.0
    for index in range(c.cone_offsets[rule + 1] - 1, c.cone_offsets[rule] - 1, -1):
        gate = c.cones[index]
        for entry in range(c.gate_offsets[gate], c.gate_offsets[gate + 1]):
            slope = c.backward[players + gate] * c.forward[players + gate] / truth(c.inputs[entry])
            c.backward[c.inputs[entry] >> 1] += -slope if c.inputs[entry] & 1 else slope
    chance, at = truth(wanted), 0
    for entry in range(c.scope_offsets[player] + 1, c.scope_offsets[player + 1]):
        neighbor = c.scopes[entry]
        for reply in range(c.strategies[neighbor]):
            c.given[at] = min(max(chance + (reply - c.forward[neighbor]) * c.backward[neighbor], 0.0), 1.0)
            at += 1
    return chance
