"""Constraints as Python values, which are easy to rewrite: small tables and sums over numbered variables."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# An entry is FORBIDDEN, or else its score, from 0. Tables without scores are int8, and the others int64.
Entries = NDArray[np.signedinteger[Any]]
FORBIDDEN = -1


class Table(NamedTuple):
    """`entries` has an axis for each variable of `scope`. It may be shared, and so is never written."""

    scope: tuple[int, ...]
    entries: Entries


class Sum(NamedTuple):
    """The entry is `outcomes[owner's value][segment]`, for the segment that holds the total of the members' weights.

    `weights[member]` has a weight from 0 for each of the member's values, and the owner is no member.
    Segments start at `starts`, which ascends from 0.
    """

    owner: int
    weights: dict[int, tuple[int, ...]]
    starts: tuple[int, ...]
    outcomes: tuple[tuple[int, ...], ...]

    @property
    def scope(self) -> tuple[int, ...]:
        return (self.owner, *self.weights)

    def outcome(self, own: int, total: int) -> int:
        return self.outcomes[own][bisect_right(self.starts, total) - 1]


@dataclass
class Network:
    """The first variables are the players, and the others are functions of them.

    A table or sum belongs to the first variable of its scope. The first `soft` variables have exactly one each, and
    it may be violated at a cost. In a `reciprocal` network the sums are players' own, and not one-way gates.
    """

    domains: list[int]
    soft: int = 0
    tables: list[Table] = field(default_factory=list)
    sums: list[Sum] = field(default_factory=list)
    reciprocal: bool = False

    @property
    def constraints(self) -> list[Table | Sum]:
        return [*self.tables, *self.sums]

    @property
    def size(self) -> int:
        """The variables of all scopes."""
        return sum([len(table.scope) for table in self.tables]) + sum([1 + len(total.weights) for total in self.sums])

    def new_variable(self, values: int) -> int:
        self.domains.append(values)
        return len(self.domains) - 1


def narrowed(entries: Sequence[Any] | NDArray[Any]) -> Entries:
    array = np.asarray(entries, dtype=np.int64)
    return array if array.max() > 0 else array.astype(np.int8)


def allowing(mask: NDArray[Any]) -> Entries:
    """The entries of a table without scores."""
    return mask.astype(np.int8) - np.int8(1)


def defining(values: NDArray[Any], domain: int) -> Entries:
    """The entries that hold a new first axis to `values`. Where that is FORBIDDEN, they allow nothing."""
    return allowing(np.equal.outer(np.arange(domain), values))


def combined(host: Table, guest: Table) -> Table:
    """Both tables in one. The host's scope holds the guest's."""
    axes = [host.scope.index(variable) for variable in guest.scope]
    shape = [size if axis in axes else 1 for axis, size in enumerate(host.entries.shape)]
    added = guest.entries.transpose(np.argsort(axes)).reshape(shape)
    return Table(host.scope, np.where((host.entries < 0) | (added < 0), FORBIDDEN, host.entries + added))
