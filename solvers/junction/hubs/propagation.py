"""Which values of a network's variables are in no solution: by arc consistency, and by trying each value in turn."""

from bisect import bisect_right
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from ...constraints.lowering.limits import Limits
from ...constraints.lowering.network import Network, Sum, Table

# A larger table, counted in entries times values, is left to the passes.
_MAX_BITS = 1 << 22
_MAX_PROBED_VALUES = 4

# The values that each variable can still take, a bit for each. A revision gives the variables that lose some.
Alive = list[int]
Revision = Callable[[Alive], Iterable[tuple[int, int]]]
# Two variables, and the value of the second for each value of the first.
Pair = tuple[int, int, dict[int, int]]


@lru_cache(maxsize=4096)
def values_in(alive: int) -> tuple[int, ...]:
    return tuple(value for value in range(alive.bit_length()) if alive >> value & 1)


class Propagator:
    """`alive` is sound whenever it stops. `work` counts the variables of the constraints that were revised."""

    def __init__(self, network: Network, limits: Limits):
        self._check = limits.check
        self.alive, self.work = [(1 << values) - 1 for values in network.domains], 0
        tables = [table for table in network.tables if table.entries.size * sum(table.entries.shape) <= _MAX_BITS]
        self._revisions: list[Revision] = [
            *map(_TableRevision, limits.watching(tables)),
            *map(_SumRevision, limits.watching(network.sums)),
        ]
        scopes = [table.scope for table in tables] + [total.scope for total in network.sums]
        self._sizes = [len(scope) for scope in scopes]
        self._holders: list[list[int]] = [[] for _ in network.domains]
        for constraint, scope in enumerate(scopes):
            for variable in scope:
                self._holders[variable].append(constraint)

    def propagate(self) -> bool:
        """False if there is no solution."""
        return self._settle(range(len(self._sizes)), 16 * sum(self._sizes), {})

    def probe(self, effort: float) -> list[Pair] | None:
        """Keep only what survives some value of each variable. None if there is no solution.

        Returns pairs of variables with two values each that determine each other, and the map between their values.
        """
        pairs, matched = [], set()
        for variable in sorted(range(len(self.alive)), key=lambda variable: -len(self._holders[variable])):
            values = values_in(self.alive[variable])
            if self.work > effort or variable in matched or not 1 < len(values) <= _MAX_PROBED_VALUES:
                continue
            outcomes = [found for value in values if (found := self._supposing(variable, value, effort / 16))]
            if not outcomes:
                return None
            touched = []
            for other in set(outcomes[0]).intersection(*outcomes[1:]):
                sets = [outcome[other] for outcome in outcomes]
                if (union := _union(sets)) != self.alive[other]:
                    self.alive[other] = union
                    touched += self._holders[other]
                if other != variable and len(sets) == 2 == union.bit_count() and sum(sets) == union:
                    match = {found[variable].bit_length() - 1: found[other].bit_length() - 1 for found in outcomes}
                    pairs.append((variable, other, match))
                    matched.add(other)
            if not self._settle(touched, effort / 16, {}):
                return None
        return pairs

    def _supposing(self, variable: int, value: int, effort: float) -> dict[int, int] | None:
        """The sets that would shrink, or None on a contradiction."""
        before = {variable: self.alive[variable]}
        self.alive[variable] = 1 << value
        consistent = self._settle(self._holders[variable], effort, before)
        after = {changed: self.alive[changed] for changed in before}
        for changed, old in before.items():
            self.alive[changed] = old
        return after if consistent else None

    def _settle(self, constraints: Iterable[int], effort: float, before: dict[int, int]) -> bool:
        """Revise until nothing changes or the effort is spent. `before` gets the old set of each changed variable."""
        queue, alive, limit = deque(dict.fromkeys(constraints)), self.alive, self.work + effort
        queued = set(queue)
        while queue and self.work <= limit:
            self._check()
            constraint = queue.popleft()
            self.work += self._sizes[constraint]
            for variable, remaining in self._revisions[constraint](alive):
                if not remaining:
                    return False
                before.setdefault(variable, alive[variable])
                alive[variable] = remaining
                for other in self._holders[variable]:
                    if other not in queued:
                        queued.add(other)
                        queue.append(other)
            queued.remove(constraint)
        return True


def _union(sets: Iterable[int]) -> int:
    union = 0
    for members in sets:
        union |= members
    return union


def _bits(flags: NDArray[np.bool_]) -> int:
    return int.from_bytes(np.packbits(flags, axis=None, bitorder="little").tobytes(), "little")


@lru_cache(maxsize=256)
def _selectors(shape: tuple[int, ...]) -> list[list[int]]:
    """For each axis and value, the entries that have it."""
    axes = np.indices(shape, sparse=True)
    return [[_bits(np.broadcast_to(axis == value, shape)) for value in range(axis.size)] for axis in axes]


class _TableRevision:
    def __init__(self, table: Table):
        self._scope, self._allowed = table.scope, _bits(table.entries >= 0)
        self._selectors = _selectors(table.entries.shape)
        self._known: dict[tuple[int, ...], list[tuple[int, int]]] = {}

    def __call__(self, alive: Alive) -> list[tuple[int, int]]:
        sets = tuple([alive[variable] for variable in self._scope])
        if sets not in self._known:
            self._known[sets] = list(self._revise(sets))
        return self._known[sets]

    def _revise(self, sets: tuple[int, ...]) -> Iterator[tuple[int, int]]:
        entries = self._allowed
        for members, selectors in zip(sets, self._selectors, strict=True):
            if members.bit_count() < len(selectors):
                entries &= _union([selectors[value] for value in values_in(members)])
        for variable, members, selectors in zip(self._scope, sets, self._selectors, strict=True):
            if (kept := sum([1 << value for value in values_in(members) if entries & selectors[value]])) != members:
                yield variable, kept


class _SumRevision:
    """Reasons on the least and the greatest total alone."""

    def __init__(self, total: Sum):
        self._total = total
        self._allowed_before = [[0, *accumulate(entry >= 0 for entry in row)] for row in total.outcomes]

    def __call__(self, alive: Alive) -> Iterator[tuple[int, int]]:
        low = high = 0
        undecided: dict[tuple[tuple[int, ...], int], list[int]] = {}
        for member, weights in self._total.weights.items():
            members = alive[member]
            if members & (members - 1):
                undecided.setdefault((weights, members), []).append(member)
            else:
                low += weights[members.bit_length() - 1]
        ranges, high = [], low
        for (weights, members), group in undecided.items():
            possible = [weights[value] for value in values_in(members)]
            ranges.append((min(possible), max(possible)))
            low, high = low + len(group) * min(possible), high + len(group) * max(possible)
        owner = self._total.owner
        owns = [own for own in values_in(alive[owner]) if self._allows([own], low, high)]
        if len(owns) < alive[owner].bit_count():
            yield owner, sum(1 << own for own in owns)
        for ((weights, members), group), (least, most) in zip(undecided.items(), ranges, strict=True):
            start, stop = low - least, high - most
            kept = sum(1 << v for v in values_in(members) if self._allows(owns, start + weights[v], stop + weights[v]))
            if kept != members:
                yield from ((member, kept) for member in group)

    def _allows(self, owns: list[int], low: int, high: int) -> bool:
        first, stop = bisect_right(self._total.starts, low) - 1, bisect_right(self._total.starts, high)
        return any(self._allowed_before[own][stop] > self._allowed_before[own][first] for own in owns)
