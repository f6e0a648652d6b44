"""A reduced ordered binary decision diagram of one formula, as the layers of an automaton."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray

# An edge is twice a node, plus one for its negation. Node 0 is true, and node i + 1 is the variable of level i.
_TRUE, _FALSE = 0, 1
# A diagram is given up after so many steps for each literal of its formula, and in all.
_STEPS_A_LITERAL, _MAX_STEPS = 100, 2_000_000
_MAX_WIDTH = 1 << 10


class _TooLarge(Exception):
    pass


def layers_of(
    root: int, gates: Mapping[int, Sequence[int]], order: Sequence[int], check: Callable[[], None]
) -> list[NDArray[np.int64]] | None:
    """Layer i maps [state, value of `order[i]`] to the next state. None if the diagram is too large.

    `gates` has the literals of each AND node under `root`, each node after its inputs. The first state is 0, and
    the last is the value of the formula. `order` is not empty.
    """
    diagram = _Diagram(len(order), min(_STEPS_A_LITERAL * (sum(map(len, gates.values())) + 10), _MAX_STEPS), check)
    edges = {player: diagram.edge(level, _FALSE, _TRUE) for level, player in enumerate(order)}
    try:
        for node, literals in gates.items():
            edges[node] = diagram.conjunction([edges[literal >> 1] ^ (literal & 1) for literal in literals])
        return diagram.layers(edges[root >> 1] ^ (root & 1))
    except _TooLarge:
        return None


class _Diagram:
    def __init__(self, levels: int, most_steps: int, check: Callable[[], None]):
        self._most_steps, self._check = most_steps, check
        self._nodes = [(levels, _TRUE, _TRUE)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._ands: dict[int, int] = {}

    def edge(self, level: int, low: int, high: int) -> int:
        """A stored high edge is never negated, which makes the diagram canonical."""
        if low == high:
            return low
        negated = high & 1
        node = (level, low ^ negated, high ^ negated)
        number = self._numbers.setdefault(node, len(self._nodes))
        if number == len(self._nodes):
            self._nodes.append(node)
        return 2 * number + negated

    def conjunction(self, edges: list[int]) -> int:
        """Single literals go from the deepest up, at one step each. The others go in pairs, which keeps most small."""
        last_literal = 2 * self._nodes[0][0] + 1
        rest = [edge for edge in edges if edge > last_literal]
        rest.append(reduce(self._and, sorted((edge for edge in edges if edge <= last_literal), reverse=True), _TRUE))
        while len(rest) > 1:
            rest = [*map(self._and, rest[::2], rest[1::2]), *rest[len(rest) & ~1 :]]
        return rest[0]

    def layers(self, root: int) -> list[NDArray[np.int64]]:
        levels, states, layers = self._nodes[0][0], [root], []
        for level in range(levels):
            numbers = {_FALSE: 0, _TRUE: 1} if level == levels - 1 else {}
            rows = [[numbers.setdefault(edge, len(numbers)) for edge in self._branches(s, level)] for s in states]
            if len(numbers) > _MAX_WIDTH:
                raise _TooLarge
            layers.append(np.array(rows, dtype=np.int64))
            states = list(numbers)
        return layers

    def _branches(self, edge: int, level: int) -> tuple[int, int]:
        top, low, high = self._nodes[edge >> 1]
        return (low ^ (edge & 1), high ^ (edge & 1)) if top == level else (edge, edge)

    def _and(self, one: int, other: int) -> int:
        if one > other:
            one, other = other, one
        if one in (_TRUE, other):
            return other
        if one == _FALSE or one ^ other == 1:
            return _FALSE
        key = one << 32 | other
        if (known := self._ands.get(key)) is None:
            if len(self._ands) > self._most_steps:
                raise _TooLarge
            if len(self._ands) & 1023 == 0:
                self._check()
            level = min(self._nodes[one >> 1][0], self._nodes[other >> 1][0])
            (a, b), (c, d) = self._branches(one, level), self._branches(other, level)
            known = self._ands[key] = self.edge(level, self._and(a, c), self._and(b, d))
        return known
