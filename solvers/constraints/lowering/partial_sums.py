"""A sum as a tree of small tables, with a variable for the class of each partial sum.

Two partial sums are in one class if no total of the other members tells them apart. So a sum saturates, wraps round
its period, and has one class for all that is decided already. A partial sum that nothing can mend has no class.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...contract import Unsupported
from .limits import Limits
from .network import FORBIDDEN, Entries, Sum, Table, allowing, defining, narrowed

# The most values of one partial sum, and entries of one table.
MAX_VALUES, MAX_TABLE = 1 << 13, 1 << 26
# The most combinations of raw partial sums that are classified for one table.
MAX_COMBINATIONS = 1 << 23
_LONGEST_PERIOD = 64

Values = tuple[int, ...]
# [the owner's value, if the node knows it][raw partial sum] -> its class, or at the root its entry.
Labels = tuple[Values, ...]


class Node(NamedTuple):
    """Adds up its `parts`: members, and the results of earlier nodes, of which node i is written ~i.

    A node that `knows_owner` has the owner in its table, and classes of its own for each of the owner's values.
    Those above it know the owner too. The last node is the root, which checks the total.
    """

    parts: tuple[int, ...]
    knows_owner: bool


class TooManySums(Unsupported):
    def __init__(self, total: Sum, what: str):
        super().__init__(
            f"the partial sums of a player with {len(total.weights):,} neighbours and weights of up to "
            f"{max(map(max, total.weights.values()), default=0).bit_length()} bits cannot be tabulated: {what}; "
            "try the solver sat or cpsat"
        )


class Adder:
    """Lowers sums, and works equal nodes out once. The sums of the first `soft` variables may be violated."""

    def __init__(self, soft: int, limits: Limits):
        self._soft, self._limits, self._made = soft, limits, 0
        self._monoids: dict[tuple[Any, ...], _Monoid] = {}

    def lower(self, sums: Sequence[Sum], trees: Iterable[Sequence[Node]], domains: list[int]) -> Iterator[list[Table]]:
        """For each sum, a table for each node. The root's belongs to the owner, and the others to new `domains`.

        If the weights are too varied for that, and the members few, the root alone takes them all.
        """
        room = self._limits.entries
        if self._made > min(room, self._limits.affordable) / 4:
            self._monoids, self._made = {}, 0
        for total, nodes in zip(sums, trees, strict=True):
            try:
                tables = self._tree(total, nodes, len(domains), room)
            except TooManySums:
                if len(total.weights) > 32 or prod(map(len, total.weights.values())) > MAX_COMBINATIONS:
                    raise
                tables = self._tree(total, [Node(tuple(total.weights), knows_owner=True)], len(domains), room)
            room -= sum([table.entries.size for table in tables])
            domains += [len(table.entries) for table in tables[:-1]]
            yield tables

    def _tree(self, total: Sum, nodes: Sequence[Node], first: int, room: int) -> list[Table]:
        key = (total.starts, total.outcomes, _period(total), total.owner < self._soft)
        monoid = self._monoids.get(key) or self._monoids.setdefault(key, _Monoid(*key))
        inputs, root = self._raw_inputs(total, nodes, monoid), len(nodes) - 1
        labels: dict[int, Labels | None] = {root: None}
        tables = []
        for index in self._limits.watching(range(root, -1, -1)):
            parts, knows_owner = nodes[index]
            kinds = tuple([nodes[~part].knows_owner if part < 0 else None for part in parts])
            entries, below = monoid.split(labels.pop(index), inputs[index], kinds, knows_owner)
            if entries is None or (room := room - entries.size) < 0:
                raise TooManySums(total, f"over {MAX_TABLE if entries is None else self._limits.entries:,} entries")
            if self._limits.entries - room > self._limits.affordable:
                raise MemoryError(f"the partial sums need over {self._limits.affordable:,.0f} entries")
            self._made += entries.size
            labels.update({~part: found for part, found in zip(parts, below, strict=True) if part < 0})
            scope = (total.owner,) * knows_owner + tuple([first + ~part if part < 0 else part for part in parts])
            tables.append(Table(scope if index == root else (first + index, *scope), entries))
        return tables[::-1]

    def _raw_inputs(self, total: Sum, nodes: Sequence[Node], monoid: "_Monoid") -> list[tuple[Values, ...]]:
        """For each node, the values that each of its parts can take."""
        inputs: list[tuple[Values, ...]] = []
        reached: list[Values] = []
        work = 0
        for parts, _ in self._limits.watching(nodes):
            inputs.append(tuple([reached[~part] if part < 0 else total.weights[part] for part in parts]))
            combinations = prod(map(len, inputs[-1]))
            work += combinations
            if combinations > MAX_COMBINATIONS or work > MAX_COMBINATIONS + 64 * len(nodes):
                raise TooManySums(total, f"over {MAX_COMBINATIONS:,} combinations")
            if len(inputs) < len(nodes):
                reached.append(monoid.reach(inputs[-1]))
                if len(reached[-1]) > MAX_VALUES:
                    raise TooManySums(total, f"over {MAX_VALUES:,} different ones")
        return inputs


def _period(total: Sum) -> int:
    """A number by which the outcomes repeat over all totals that can occur, or 0."""
    if len(total.starts) < 4:
        return 0
    greatest = sum(map(max, total.weights.values()))
    if greatest > _LONGEST_PERIOD * len(total.starts):
        return 0
    outcomes = np.array(total.outcomes).T[np.searchsorted(total.starts, np.arange(greatest + 1), side="right") - 1]
    periods = (start - total.starts[1] for start in total.starts[2:_LONGEST_PERIOD])
    return next((p for p in periods if p <= greatest and np.array_equal(outcomes[p:], outcomes[:-p])), 0)


class _Monoid:
    """Addition that stops at the last start, or wraps round the period."""

    def __init__(self, starts: Values, outcomes: Labels, period: int, soft: bool):
        self._starts = np.array(starts, dtype=np.int64 if starts[-1] < 1 << 56 else object)
        self._outcomes, self._period, self._soft = narrowed(outcomes), period, soft
        self._reached: dict[tuple[Values, ...], Values] = {}
        self._splits: dict[tuple[Any, ...], tuple[Entries | None, list[Labels | None]]] = {}

    def reach(self, inputs: tuple[Values, ...]) -> Values:
        if inputs not in self._reached:
            self._reached[inputs] = tuple(np.unique(self._totals(inputs)).tolist())
        return self._reached[inputs]

    def split(
        self, labels: Labels | None, inputs: tuple[Values, ...], kinds: tuple[bool | None, ...], knows_owner: bool
    ) -> tuple[Entries | None, list[Labels | None]]:
        """A node's entries, or None if they are too many, and the labels of each part. The root has no `labels`.

        A part's kind is None for a member, and else whether it knows the owner.
        """
        key = (labels, inputs, kinds, knows_owner)
        if key not in self._splits:
            self._splits[key] = self._split(*key)
        return self._splits[key]

    def _split(
        self, labels: Labels | None, inputs: tuple[Values, ...], kinds: tuple[bool | None, ...], knows_owner: bool
    ) -> tuple[Entries | None, list[Labels | None]]:
        totals = self._totals(inputs)
        if labels is None:
            results = self._outcomes[:, np.searchsorted(self._starts, totals, side="right") - 1]
            # A violation of a soft sum is a result like any other, which its partial sums must live to reach.
            results = (results >= 0).astype(np.int8) if self._soft else results
        else:
            reached = np.array(self.reach(inputs), dtype=totals.dtype)
            results = np.array(labels, dtype=np.int16)[:, np.searchsorted(reached, totals)]
        below: list[Labels | None] = [None] * len(kinds)
        for part, kind in enumerate(kinds):
            if kind is not None:
                results, below[part] = _classified(results, part + 1, each_owner=kind)
        if labels is None:
            return allowing(results > 0) if self._soft else results, below
        classes = max(1, 1 + max(map(max, labels)))
        if classes * results.size > MAX_TABLE:
            return None, below
        return defining(results if knows_owner else results[0], classes), below

    def _totals(self, inputs: tuple[Values, ...]) -> NDArray[Any]:
        """With an axis for each part."""
        last, dtype = int(self._starts[-1]), self._starts.dtype
        parts = (
            np.array([value % self._period if self._period else min(value, last) for value in values], dtype=dtype)
            for values in inputs
        )
        totals: NDArray[Any] = reduce(np.add.outer, parts, np.zeros(1, dtype=dtype))
        folded: NDArray[Any] = totals % self._period if self._period else np.minimum(totals, self._starts[-1:])
        return folded.reshape(totals.shape[1:])


def _classified(results: Entries, axis: int, *, each_owner: bool) -> tuple[Entries, Labels]:
    """`results` with one slice along `axis` for each class of equal slices, and the class of each old slice."""
    groups = [np.moveaxis(group, axis, 0) for group in (results[:, None] if each_owner else [results])]
    labels, kept = [], []
    for slices in groups:
        rows = slices.reshape(len(slices), -1)
        firsts: dict[bytes, int] = {}
        first = [firsts.setdefault(row.tobytes(), at) for at, row in enumerate(rows)]
        alive = [at for at in firsts.values() if rows[at].max() > FORBIDDEN]
        numbers = {at: number for number, at in enumerate(alive)}
        labels.append(tuple([numbers.get(at, FORBIDDEN) for at in first]))
        kept.append(slices[alive])
    merged = np.full((max(1, *map(len, kept)), len(results), *groups[0].shape[2:]), FORBIDDEN, dtype=results.dtype)
    for own, slices in enumerate(kept):
        merged[: len(slices), slice(own, own + 1) if each_owner else slice(None)] = slices
    return np.ascontiguousarray(np.moveaxis(merged, 0, axis)), tuple(labels)
