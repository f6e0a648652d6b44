"""Brute force: look at every profile."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from ..core.errors import InputError
from ..games import Game
from .clock import Clock
from .constraints.model import Constraints
from .contract import Answer, Profile, Request, Task, Unsupported, verdict
from .in_process import require_task
from .steps import answer_from, closest, counted, timed_constraints

_BLOCK = 1 << 18

Numbers = NDArray[np.int64]


@dataclass(frozen=True)
class Brute:
    """Looks at every profile of a small game.

    A game with more than `max_profiles` profiles is unsupported.
    """

    max_profiles: int = 2**26

    tasks: ClassVar[frozenset[Task]] = frozenset(
        {Task.EXISTS, Task.COUNT, Task.ENUMERATE, Task.SAMPLE, Task.MARGINALS, Task.CLOSEST}
    )
    packages: ClassVar[tuple[str, ...]] = ("numpy",)

    def __post_init__(self) -> None:
        if not 1 <= self.max_profiles <= 2**62:
            raise InputError(f"max_profiles must be from 1 to 2^62, not {self.max_profiles}")

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        require_task(self, request.task)
        digits = float(np.log10(game.strategies).sum())
        if digits > 19 or math.prod(game.strategies.tolist()) > self.max_profiles:
            size = f"about 10^{digits:.0f}" if digits > 19 else f"{math.prod(game.strategies.tolist()):,}"
            raise Unsupported(f"the game has {size} profiles, and max_profiles is {self.max_profiles:,}; try jt or sat")
        constraints = timed_constraints(game, clock)
        with clock.phase("search"):
            return _answer(game, request, _violations(constraints, clock))


def _answer(game: Game, request: Request, blocks: Iterator[tuple[int, NDArray[np.int32]]]) -> Answer:
    if request.task == Task.CLOSEST:
        least, number = min((int(block.min()), start + int(block.argmin())) for start, block in blocks)
        return closest(_profiles(game, np.array([number]))[0], least)
    found = (start + np.flatnonzero(block == 0) for start, block in blocks)
    if request.task == Task.COUNT:
        return counted(sum(map(len, found)))
    if request.task == Task.MARGINALS:
        return _marginals(game, found)
    if request.task == Task.SAMPLE:
        numbers = np.concatenate(list(found))
        picks = random.Random(request.seed).choices(range(len(numbers)), k=request.limit or 1) if len(numbers) else []
        return Answer(verdict(bool(picks)), profiles=_profiles(game, numbers[picks]))
    limit = 1 if request.task == Task.EXISTS else request.limit
    return answer_from((profile for numbers in found for profile in _profiles(game, numbers[:limit])), request)


def _marginals(game: Game, found: Iterator[Numbers]) -> Answer:
    totals = [np.zeros(count, dtype=np.int64) for count in game.strategies]
    for numbers in found:
        for total, played in zip(totals, _digits(game, numbers), strict=True):
            total += np.bincount(played, minlength=len(total))
    count = int(totals[0].sum())
    return Answer(verdict(count > 0), count=count, marginals=[total.tolist() for total in totals])


def _violations(constraints: Constraints, clock: Clock) -> Iterator[tuple[int, NDArray[np.int32]]]:
    """Blocks of profiles in lexicographic order: the number of the first, and each one's unsatisfied players."""
    # Players with one strategy get no axis, since NumPy allows only 64.
    movers = np.flatnonzero(constraints.strategies > 1)
    shape = constraints.strategies[movers].tolist()
    tables = [_spread(constraints, player, movers) for player in movers.tolist()]
    outer = next(axis for axis in range(len(shape) + 1) if math.prod(shape[axis:]) <= _BLOCK or axis == len(shape) - 1)
    for number, prefix in enumerate(np.ndindex(*shape[:outer])):
        clock.check()
        block = np.zeros(shape[outer:], dtype=np.int32)
        for table in tables:
            block += table[prefix]
        yield number * block.size, block.ravel()


def _spread(constraints: Constraints, player: int, movers: NDArray[np.intp]) -> NDArray[np.bool_]:
    """A view with one axis for each of `movers`: whether `player` is unsatisfied."""
    scope = constraints.scope(player)[constraints.strategies[constraints.scope(player)] > 1]
    table = constraints.mask(player).reshape(constraints.strategies[scope]) == 0
    shape = constraints.strategies[movers]
    aligned = table.transpose(np.argsort(scope)).reshape(np.where(np.isin(movers, scope), shape, 1))
    return np.broadcast_to(aligned, shape.tolist())


def _digits(game: Game, numbers: Numbers) -> Iterator[Numbers]:
    """Each player's strategies in the profiles with these numbers."""
    stride = math.prod(game.strategies.tolist())
    for count in game.strategies.tolist():
        stride //= count
        yield numbers // stride % count


def _profiles(game: Game, numbers: Numbers) -> list[Profile]:
    return list(zip(*(played.tolist() for played in _digits(game, numbers)), strict=True))
