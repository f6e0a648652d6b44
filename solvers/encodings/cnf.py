"""A formula in conjunctive normal form, held in flat arrays."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...core.ragged import Indices, Offsets, offsets_of

# Entry v is the value of variable v; entry 0 is unused.
Assignment = NDArray[np.bool_]

_BATCH = 1 << 14


@dataclass(frozen=True, eq=False)
class Cnf:
    """Clause i is `literals[offsets[i]:offsets[i + 1]]`, in DIMACS numbering: v or -v for v from 1 to `variables`."""

    variables: int
    offsets: Offsets
    literals: Indices

    @classmethod
    def of(cls, variables: int, parts: Iterable[tuple[ArrayLike, ArrayLike]]) -> "Cnf":
        """The conjunction of `parts`, each the lengths of some clauses and their literals."""
        lengths, literals = zip(*parts, strict=True)
        return cls(
            variables,
            offsets_of(np.concatenate([np.asarray(part, dtype=np.int32) for part in lengths])),
            np.concatenate([np.asarray(part, dtype=np.int32) for part in literals]),
        )

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        """The clauses, as Python integers, in no promised order. None may be empty."""
        return chain.from_iterable(chain.from_iterable(map(Cnf._by_length, self.batches())))

    def with_clause(self, clause: list[int]) -> "Cnf":
        return Cnf.of(self.variables, [(np.diff(self.offsets), self.literals), ([len(clause)], clause)])

    def batches(self) -> Iterator["Cnf"]:
        """The formula in pieces that stay in the cache, and between which a loader can look at the clock."""
        for first in range(0, len(self), _BATCH):
            offsets = self.offsets[first : first + _BATCH + 1]
            yield Cnf(self.variables, offsets - offsets[0], self.literals[offsets[0] : offsets[-1]])

    def assignment(self, model: ArrayLike) -> Assignment:
        """The values that a solver's literals give. A variable that it leaves out is false."""
        literals = np.asarray(model, dtype=np.int64)
        values = np.zeros(self.variables + 1, dtype=np.bool_)
        values[literals[(literals > 0) & (literals <= self.variables)]] = True
        return values

    def holds(self, values: Assignment) -> bool:
        true = offsets_of(values[np.abs(self.literals)] == (self.literals > 0))
        return bool(np.diff(true[self.offsets]).all())

    def _by_length(self) -> Iterator[Iterator[tuple[int, ...]]]:
        # `zip` cuts clauses of one length from a flat list without running any Python code or making any list.
        lengths = np.diff(self.offsets)
        for length in np.unique(lengths).tolist():
            positions = self.offsets[:-1][lengths == length, None] + np.arange(length)
            yield zip(*[iter(self.literals[positions].ravel().tolist())] * length, strict=True)
