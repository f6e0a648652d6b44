"""Recognise constraints that depend on one sum over the neighbours: on whether it is 0, and on a small remainder."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.compiled import inlined, lean_kernel
from ....core.ragged import Indices, Offsets
from ...constraints.model import Constraints, Masks
from .residues import MAX_PERIOD

_MAX_STRATEGIES = 8
_UNSEEN = -1
# A mask's weights are guessed in turn: 0 on a box of ones, 0 on a box of zeros, and the strategy's index.
_BY_INDEX = 2


class Aggregates(NamedTuple):
    """Player p's total t adds `weights[i, x]` for each place i of its scope but the first, where x is played.

    p may play a when t is 0 if `at_zero[p, a]`, and when t is positive if bit `t % periods[p, a]` of
    `patterns[p, a]` is set. No total allows more than `choices[p]` strategies.
    """

    weights: Indices
    at_zero: Indices
    periods: Indices
    patterns: Indices
    choices: Indices


def aggregates_of(constraints: Constraints) -> Aggregates | None:
    """None as soon as one player's constraint is of another kind."""
    sums, players, most = constraints.sums, constraints.players, int(constraints.strategies.max(initial=1))
    if len(constraints.formulas) or most > _MAX_STRATEGIES or sums.starts.dtype != np.int64:
        return None
    # Room for the totals that are looked at: a periodic sum starts a segment in each period.
    room = MAX_PERIOD * (len(sums.starts) + 8) + 64 * most
    shapes = (len(constraints.scopes), most), (players, most), (players, most), (players, most), players
    found = Aggregates(*(np.zeros(shape, np.int32) for shape in shapes))
    allowed = np.empty(room, np.int32)
    if len(sums):
        arrays = sums.weight_offsets, sums.weights, sums.segment_offsets, sums.starts, sums.allowed_offsets
        if not _read_sums(*constraints.arrays[:3], sums.owner, *arrays, sums.allowed, allowed, found):
            return None
    if len(sums) < players and not _read_masks(*constraints.arrays, np.empty(64, np.int32), allowed, found):
        return None
    return found


@inlined
def _describe(player: int, allowed: Indices, top: int, found: Aggregates) -> bool:
    """Find the shortest periods. Bit a of `allowed[t]` says that a may be played at the total t, from 0 to `top`."""
    _, at_zero, periods, patterns, choices = found
    for own in range(at_zero.shape[1]):
        period, total = 1, 1
        while total + period <= top:
            if (allowed[total] ^ allowed[total + period]) >> own & 1:
                period, total = period + 1, 0
                if period > MAX_PERIOD:
                    return False
            total += 1
        at_zero[player, own], periods[player, own] = allowed[0] >> own & 1, period
        for total in range(1, period + 1):
            patterns[player, own] |= (allowed[min(total, top)] >> own & 1) << total % period
    for total in range(top + 1):
        count = 0
        for own in range(at_zero.shape[1]):
            count += allowed[total] >> own & 1
        choices[player] = max(choices[player], count)
    return True


@lean_kernel
def _read_sums(
    strategies: Indices,
    scope_offsets: Offsets,
    scopes: Indices,
    owner: Indices,
    weight_offsets: Offsets,
    given: NDArray[np.int64],
    segment_offsets: Offsets,
    starts: NDArray[np.int64],
    allowed_offsets: Offsets,
    segments: Masks,
    allowed: Indices,
    found: Aggregates,
) -> bool:
    for at in range(len(owner)):
        player, first, last = owner[at], segment_offsets[at], segment_offsets[at + 1] - 1
        if (at and owner[at - 1] == player) or starts[last] > MAX_PERIOD * (last - first + 1):
            return False
        source, top = weight_offsets[at], 0
        for place in range(scope_offsets[player] + 1, scope_offsets[player + 1]):
            heaviest = 0
            for played in range(strategies[scopes[place]]):
                found.weights[place, played], heaviest = given[source], max(heaviest, given[source])
                source += 1
            top += heaviest
        # A constant stretch this long leaves no period but 1, whatever follows it.
        top, segment = min(top, starts[last] + (2 * MAX_PERIOD if starts[last] > 1 else 0)), first
        for total in range(top + 1):
            segment += segment < last and starts[segment + 1] == total
            allowed[total] = 0
            for own in range(strategies[player]):
                allowed[total] |= segments[allowed_offsets[at] + (segment - first) * strategies[player] + own] << own
        if not _describe(player, allowed, top, found):
            return False
    return True


@lean_kernel
def _read_masks(
    strategies: Indices,
    scope_offsets: Offsets,
    scopes: Indices,
    mask_offsets: Offsets,
    masks: Masks,
    played: Indices,
    allowed: Indices,
    found: Aggregates,
) -> bool:
    """Guess the weights from a few entries, and check the guess against all."""
    for player in range(len(strategies)):
        begin, end = mask_offsets[player], mask_offsets[player + 1]
        first, last = scope_offsets[player] + 1, scope_offsets[player + 1] - 1
        size, fits, top = (end - begin) // strategies[player], begin == end, 0
        if fits:
            continue
        if last - first >= len(played):
            return False
        change = begin  # the first entry that differs from the one before it, for the same own strategy
        while change < end and ((change - begin) % size == 0 or masks[change] == masks[change - 1]):
            change += 1
        for guess in range(_BY_INDEX + 1):
            anchor, stride, top = begin if change == end else change - (masks[change] == guess), 1, 0
            for place in range(last, first - 1, -1):
                count = strategies[scopes[place]]
                line, heaviest = anchor - (anchor - begin) // stride % count * stride, 0
                for other in range(count):
                    weight = other if guess == _BY_INDEX else int(masks[line + other * stride] != masks[anchor])
                    found.weights[place, other], heaviest = weight, max(heaviest, weight)
                stride, top, played[place - first] = stride * count, top + heaviest, 0
            total, fits = 0, True
            for place in range(first, last + 1):
                total += found.weights[place, 0]
            for other in range(top + 1):
                allowed[other] = _UNSEEN
            for entry in range(begin, begin + size):
                bits = 0
                for own in range(strategies[player]):
                    bits |= masks[entry + own * size] << own
                if allowed[total] != _UNSEEN and allowed[total] != bits:
                    fits = False
                    break
                allowed[total] = bits
                for place in range(last, first - 1, -1):
                    old = played[place - first]
                    new = played[place - first] = old + 1 if old + 1 < strategies[scopes[place]] else 0
                    total += found.weights[place, new] - found.weights[place, old]
                    if new:
                        break
            if fits:
                break
        if not (fits and _describe(player, allowed, top, found)):
            return False
    return True
