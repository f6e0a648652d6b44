"""Strategies as Boolean variables."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from ...core.ragged import Indices, flatten, offsets_of
from ..contract import Profile
from .cnf import Assignment

PAIRWISE_LIMIT = 8


@dataclass(frozen=True, eq=False)
class Block:
    """The variables of all players with one number of strategies. Those of `players[i]` start at `first[i]`.

    They are the bits of the strategy, lowest first, or one variable a strategy ("one-hot"). One or two strategies
    always take bits: none or one.
    """

    strategies: int
    one_hot: bool
    players: NDArray[np.intp]
    first: Indices

    def variables(self) -> Indices:
        """A row for each player: the variables that spell its strategy."""
        width = self.strategies if self.one_hot else _bits(self.strategies)
        return np.add.outer(self.first, np.arange(width, dtype=np.int32))

    def domain_clauses(self) -> tuple[NDArray[np.int64], Indices]:
        """Lengths and literals of clauses that leave each player exactly one assignment for each strategy."""
        offsets, local = flatten(_exactly_one(self.strategies) if self.one_hot else _below(self.strategies))
        literals = local + np.sign(local) * (self.first[:, None] - 1)
        return np.tile(np.diff(offsets), len(self.players)), np.asarray(literals, dtype=np.int32).ravel()


@dataclass(frozen=True, eq=False)
class Booleans:
    """How a profile is spelt in the variables 1 to `count`. Those of player p start at `first[p]`."""

    count: int
    first: Indices
    blocks: list[Block]

    @classmethod
    def of(cls, strategies: Indices, order: Indices, *, one_hot: bool) -> "Booleans":
        """Number the variables player by player, in `order`."""
        sizes, kinds = np.unique(strategies, return_inverse=True)
        hot = [one_hot and size > 2 for size in sizes.tolist()]
        widths = np.array([_width(*kind) for kind in zip(sizes.tolist(), hot, strict=True)])
        starts = offsets_of(widths[kinds[order]])
        first = np.empty(len(strategies), dtype=np.int32)
        first[order] = starts[:-1] + 1
        members = [order[kinds[order] == kind].astype(np.intp) for kind in range(len(sizes))]
        blocks = [Block(int(sizes[i]), hot[i], players, first[players]) for i, players in enumerate(members)]
        return cls(int(starts[-1]), first, blocks)

    def decode(self, values: Assignment) -> Profile:
        profile = np.empty(len(self.first), dtype=np.int64)
        for block in self.blocks:
            rows = values[block.variables()]
            profile[block.players] = rows.argmax(axis=1) if block.one_hot else rows @ (1 << np.arange(rows.shape[1]))
        return tuple(profile.tolist())

    def blocking_clause(self, values: Assignment) -> list[int]:
        """The clause that rules out the profile which `values` spell, and no other."""
        clause: list[int] = []
        for block in self.blocks:
            variables = block.variables().ravel()
            true = values[variables]
            clause += (-variables[true] if block.one_hot else np.where(true, -variables, variables)).tolist()
        return clause


def _bits(strategies: int) -> int:
    return (strategies - 1).bit_length()


def _width(strategies: int, one_hot: bool) -> int:
    if not one_hot:
        return _bits(strategies)
    return strategies if strategies <= PAIRWISE_LIMIT else 2 * strategies - 2


def _exactly_one(size: int) -> Iterator[list[int]]:
    """Exactly one of the variables 1 to `size` is true."""
    yield list(range(1, size + 1))
    if size <= PAIRWISE_LIMIT:
        yield from ([-a, -b] for a, b in combinations(range(1, size + 1), 2))
        return
    # A ladder: `seen` is equivalent to "one of 1 to v is true", so the extra variables add no models.
    before = 1
    for v in range(2, size):
        seen = size + v - 1
        yield from ([-before, -v], [-before, seen], [-v, seen], [-seen, before, v])
        before = seen
    yield [-before, -size]


def _below(size: int) -> Iterator[list[int]]:
    """The number whose bits are the variables 1, 2, … is less than `size`."""
    largest, bits = size - 1, range(_bits(size))
    for bit in bits:
        if not largest >> bit & 1:
            yield [-(bit + 1), *(-(higher + 1) for higher in bits[bit + 1 :] if largest >> higher & 1)]
