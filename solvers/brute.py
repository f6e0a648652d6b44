"""Brute force: look at every profile."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ..core.errors import InputError
from ..games import Game
from .clock import Clock
from .constraints.model import Constraints, Objective
from .contract import Answer, Profile, Request, Status, Task, Unsupported, verdict
from .in_process import require_task
from .steps import answer_from, closest, counted, objective_sign, optimum, timed_constraints

_BLOCK = 1 << 18

Numbers = NDArray[np.int64]
# Each player's strategies in some profiles, as arrays that broadcast together.
Played = list[Numbers]


@dataclass(frozen=True)
class Brute:
    """Looks at every profile of a small game.

    A game with more than `max_profiles` profiles is unsupported.
    """

    max_profiles: int = 2**26

    tasks: ClassVar[frozenset[Task]] = frozenset(
        {Task.EXISTS, Task.COUNT, Task.ENUMERATE, Task.SAMPLE, Task.MARGINALS, Task.CLOSEST, Task.BEST, Task.WORST}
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
        constraints = timed_constraints(game, clock, objective_sign(request.task))
        with clock.phase("search"):
            return _answer(constraints, request, clock)


def _answer(constraints: Constraints, request: Request, clock: Clock) -> Answer:
    blocks = _violations(constraints, clock)
    if request.task == Task.CLOSEST:
        least, number = min((int(block.min()), start + int(block.argmin())) for start, block in blocks)
        return closest(_profiles(constraints, np.array([number]))[0], least)
    found = (start + np.flatnonzero(block == 0) for start, block in blocks)
    if constraints.objective is not None:
        return _optimum(constraints, constraints.objective, found, clock)
    if request.task == Task.COUNT:
        return counted(sum(map(len, found)))
    if request.task == Task.MARGINALS:
        return _marginals(constraints, found)
    if request.task == Task.SAMPLE:
        numbers = np.concatenate(list(found))
        picks = random.Random(request.seed).choices(range(len(numbers)), k=request.limit or 1) if len(numbers) else []
        return Answer(verdict(bool(picks)), profiles=_profiles(constraints, numbers[picks]))
    limit = 1 if request.task == Task.EXISTS else request.limit
    return answer_from((profile for numbers in found for profile in _profiles(constraints, numbers[:limit])), request)


def _marginals(constraints: Constraints, found: Iterator[Numbers]) -> Answer:
    totals = [np.zeros(count, dtype=np.int64) for count in constraints.strategies]
    for numbers in found:
        for total, played in zip(totals, _digits(constraints, numbers), strict=True):
            total += np.bincount(played, minlength=len(total))
    count = int(totals[0].sum())
    return Answer(verdict(count > 0), count=count, marginals=[total.tolist() for total in totals])


def _optimum(constraints: Constraints, objective: Objective, found: Iterator[Numbers], clock: Clock) -> Answer:
    greatest, profile, bound = -1, None, None
    for numbers in found:
        totals = _totals(constraints, objective, list(_digits(constraints, numbers)))
        if totals.max(initial=-1) > greatest:
            greatest, profile = int(totals.max()), _profiles(constraints, numbers[[totals.argmax()]])[0]
        if profile is not None and clock.to_spare() < 0:
            bound = objective.ceiling
            break
    if profile is None:
        return Answer(Status.NONE)
    return optimum(profile, objective.welfare(greatest), objective.welfare(greatest if bound is None else bound))


def _totals(constraints: Constraints, objective: Objective, played: Played) -> NDArray[Any]:
    totals = np.zeros(len(played[0]), dtype=objective.values.dtype)
    for term in range(len(objective)):
        row = np.zeros_like(played[0])
        for member in objective.scope(term).tolist():
            row = row * constraints.strategies[member] + played[member]
        totals += objective.values_of(term)[row]
    for index in range(len(constraints.sums)):
        totals += _by_segment(constraints, index, objective.segment_values, played)
    return totals


def _violations(constraints: Constraints, clock: Clock) -> Iterator[tuple[int, NDArray[np.int32]]]:
    """Blocks of profiles in lexicographic order: the number of the first, and each one's unsatisfied players."""
    # Players with one strategy get no axis, since NumPy allows only 64.
    movers = np.flatnonzero(constraints.strategies > 1)
    shape = constraints.strategies[movers].tolist()
    tables = [_spread(constraints, player, movers) for player in movers[constraints.has_mask[movers]].tolist()]
    outer = next(axis for axis in range(len(shape) + 1) if math.prod(shape[axis:]) <= _BLOCK or axis == len(shape) - 1)
    inner = np.indices(shape[outer:], sparse=True)
    for number, prefix in enumerate(np.ndindex(*shape[:outer])):
        clock.check()
        block = np.zeros(shape[outer:], dtype=np.int32)
        for table in tables:
            block += table[prefix]
        moved = dict(zip(movers.tolist(), [*prefix, *inner], strict=True))
        for unsatisfied in _compact_violations(constraints, [moved.get(p, 0) for p in range(constraints.players)]):
            block += unsatisfied
        yield number * block.size, block.ravel()


def _spread(constraints: Constraints, player: int, movers: NDArray[np.intp]) -> NDArray[np.bool_]:
    """A view with one axis for each of `movers`: whether `player` is unsatisfied."""
    scope = constraints.scope(player)[constraints.strategies[constraints.scope(player)] > 1]
    table = constraints.mask(player).reshape(constraints.strategies[scope]) == 0
    shape = constraints.strategies[movers]
    aligned = table.transpose(np.argsort(scope)).reshape(np.where(np.isin(movers, scope), shape, 1))
    return np.broadcast_to(aligned, shape.tolist())


def _compact_violations(constraints: Constraints, played: Played) -> Iterator[NDArray[np.bool_]]:
    """For each player without a mask, where it is unsatisfied."""
    sums, formulas = constraints.sums, constraints.formulas
    for owner in dict.fromkeys(sums.owner.tolist()):
        failures = sum(_by_segment(constraints, index, sums.allowed, played) == 0 for index in sums.of(owner))
        yield np.asarray(failures > 0)
    nodes = list(played)
    for gate in range(formulas.gates):
        value: Any = True
        for literal in formulas.inputs_of(gate).tolist():
            value = value & (nodes[literal >> 1] != literal & 1)
        nodes.append(value)
    for owner, root in zip(formulas.owner.tolist(), formulas.root.tolist(), strict=True):
        yield played[owner] != (nodes[root >> 1] != root & 1)


def _by_segment(constraints: Constraints, index: int, entries: NDArray[Any], played: Played) -> NDArray[Any]:
    """The sum's entry, of an array that is laid out like `Sums.allowed`, in each profile."""
    sums = constraints.sums
    owner, *neighbors = constraints.scope(sums.owner[index]).tolist()
    weights, total = sums.weights_of(index), 0
    for neighbor in neighbors:
        total, weights = total + weights[played[neighbor]], weights[constraints.strategies[neighbor] :]
    segment = sums.starts_of(index).searchsorted(np.asarray(total, dtype=weights.dtype), side="right") - 1
    return np.asarray(sums.by_segment(index, entries)[segment, played[owner]])


def _digits(constraints: Constraints, numbers: Numbers) -> Iterator[Numbers]:
    """Each player's strategies in the profiles with these numbers."""
    stride = math.prod(constraints.strategies.tolist())
    for count in constraints.strategies.tolist():
        stride //= count
        yield numbers // stride % count


def _profiles(constraints: Constraints, numbers: Numbers) -> list[Profile]:
    return list(zip(*(played.tolist() for played in _digits(constraints, numbers)), strict=True))
