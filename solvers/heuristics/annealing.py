"""Simulated annealing: the chain of MRF(G, ε) while ε falls."""

from collections.abc import Generator, Iterable

import numpy as np

from ..clock import Statistic
from .chain import Chain, Move

Notes = dict[str, Statistic]

# For each player, in the first round. Each round takes twice as many as the one before.
ANNEALING_MOVES = 16
REPAIR_MOVES = 256
_LEVELS = 16


def cool(chain: Chain, move: Move, start: float, stop: float, moves: int) -> Generator[None]:
    """Lower ε from `start` to `stop` in geometric steps, which raises the inverse temperature evenly."""
    for epsilon in np.geomspace(start, stop, _LEVELS).tolist():
        yield from chain.run(move, epsilon, -(-moves // _LEVELS))


def anneal(
    chain: Chain, move: Move, start: float, stop: float, rounds: Iterable[int], rng: np.random.Generator, notes: Notes
) -> Generator[None]:
    """Cool from a random profile, more slowly each round, since nobody knows what pace the game needs."""
    for number in rounds:
        notes["rounds"] = number + 1
        chain.jump(rng.integers(chain.constraints.strategies))
        yield
        yield from cool(chain, move, start, stop, ANNEALING_MOVES * chain.constraints.players << number)


def quench(chain: Chain) -> Generator[None]:
    """Improve the best profile for as long as the caller lets it."""
    chain.jump(chain.best)
    yield from chain.run(Move.FOCUSED, 0.04, 2**62)


def repair(chain: Chain, round_number: int) -> Generator[None]:
    """The local search after a decimation: cool enough to leave the satisfied parts of the profile as they are."""
    return cool(chain, Move.FOCUSED, 0.2, 0.02, REPAIR_MOVES * chain.constraints.players << round_number)
