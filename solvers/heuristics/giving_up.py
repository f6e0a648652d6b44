"""When a search that has found no equilibrium gives up."""

import math
from collections.abc import Generator, Iterable
from contextlib import closing
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from ..clock import Clock
from ..constraints.model import Constraints

if TYPE_CHECKING:
    from .chain import Chain

_DEFAULT_MOVES = 2**25
_MOVES_PER_PROFILE = 2**10
_FEW_PROFILES = 2**12


def allowed_moves(constraints: Constraints, clock: Clock) -> float:
    """The default effort, in moves of the chain or their worth. It is infinite where a time limit ends the search.

    A game with few profiles gets a finite effort in any case, since the search has soon seen them all many times.
    """
    profiles = 2.0 ** min(float(np.log2(constraints.strategies).sum()), 64)
    if clock.remaining() < math.inf and profiles > _FEW_PROFILES:
        return math.inf
    return min(_DEFAULT_MOVES, _MOVES_PER_PROFILE * profiles)


def round_numbers(asked: int | None, moves: float, first_cost: int, at_least: int) -> Iterable[int]:
    """The rounds that were asked for, or else as many as `moves` pay for when each costs twice the one before."""
    if asked is None and moves == math.inf:
        return count()
    return range(asked or max(at_least, int(math.log2(1 + moves / first_cost))))


def run_in_time(search: Generator[None], chain: "Chain", clock: Clock, *, spare: float = 0.0) -> bool:
    """Run `search` until it ends, an equilibrium is found, or time is short. Returns False in the last case.

    `spare` is the share of the time limit to leave for a later search.
    """
    limit = clock.elapsed() + clock.remaining()
    # Time to hand over the profile, and to be kept waiting by a busy machine.
    reserve = 3e-8 * len(chain.constraints.scopes) + min(0.05 * limit, 0.1) + (spare * limit if limit < math.inf else 0)
    longest, before = 0.0, clock.elapsed()
    if chain.fewest == 0:
        return True
    if clock.remaining() < reserve:
        return False
    with closing(search):
        for _ in search:
            now = clock.elapsed()
            longest, before = max(longest, now - before), now
            if chain.fewest == 0:
                break
            if clock.remaining() < reserve + 2 * longest:
                return False
    return True
