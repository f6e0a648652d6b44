"""Rewrite a table or a sum when variables are replaced by functions of others."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from ...constraints.lowering.network import Entries, Sum, Table, narrowed

# Tables up to this size recur often enough to be remembered.
_REMEMBERED = 64


class Alias(NamedTuple):
    """A variable takes `values[v]` where `source` takes v. A variable that loses values is its own source."""

    source: int
    values: tuple[int, ...]


def substituted(constraint: Table | Sum, aliases: Mapping[int, Alias]) -> Table | Sum:
    """Without the variables that make no difference to it, so that a table's scope may be empty."""
    return _sum(constraint, aliases) if isinstance(constraint, Sum) else _table(constraint, aliases)


def _table(table: Table, aliases: Mapping[int, Alias]) -> Table:
    entries = table.entries
    known = [aliases.get(v) or Alias(v, tuple(range(size))) for v, size in zip(table.scope, entries.shape, strict=True)]
    sources = list(dict.fromkeys([alias.source for alias in known]))
    lookups = tuple([(sources.index(source), values) for source, values in known])
    compose = _remembered if entries.size <= _REMEMBERED else _composed
    axes, entries = compose(entries.tobytes(), entries.dtype.char, entries.shape, lookups)
    return Table(tuple([sources[axis] for axis in axes]), entries)


def _composed(
    data: bytes, dtype: str, shape: tuple[int, ...], lookups: tuple[tuple[int, tuple[int, ...]], ...]
) -> tuple[list[int], Entries]:
    """Old axis i reads the new axis `lookups[i][0]` through `lookups[i][1]`. Returns the new axes that matter."""
    count = len({axis for axis, _ in lookups})
    indices = (np.reshape(values, [-1 if at == axis else 1 for at in range(count)]) for axis, values in lookups)
    entries = np.asarray(np.frombuffer(data, dtype=dtype).reshape(shape)[tuple(indices)])
    axes = []
    for axis in range(count):
        first = entries.take([0], axis=axis)
        if (entries == first).all():
            entries = first
        else:
            axes.append(axis)
    return axes, entries.reshape([entries.shape[axis] for axis in axes])


_remembered = lru_cache(maxsize=4096)(_composed)


def _sum(total: Sum, aliases: Mapping[int, Alias]) -> Sum | Table:
    """A table if at most two variables still matter. Constants and copies of the owner shift its segments."""
    owner, owns = aliases.get(total.owner) or (total.owner, range(len(total.outcomes)))
    weights: dict[int, tuple[int, ...]] = {}
    for member, run in total.weights.items():
        if member in aliases:
            member, run = aliases[member].source, tuple([run[value] for value in aliases[member].values])
        weights[member] = tuple(map(sum, zip(weights[member], run, strict=True))) if member in weights else run
    base = sum([min(run) for member, run in weights.items() if member != owner])
    shifts = [base + shift for shift in weights.pop(owner, [0] * len(owns))]
    weights = {member: _from_zero(run) for member, run in weights.items() if min(run) < max(run)}
    greatest = sum(map(max, weights.values()))
    columns: dict[int, tuple[int, ...]] = {}
    last = None
    for start in sorted({max(start - shift, 0) for start in total.starts for shift in shifts}):
        column = tuple([total.outcome(own, start + shift) for own, shift in zip(owns, shifts, strict=True)])
        if start <= greatest and column != last:
            columns[start] = last = column
    new = Sum(owner, weights if len(columns) > 1 else {}, tuple(columns), tuple(zip(*columns.values(), strict=True)))
    if len(new.weights) + (len(owns) > 1) > 2 or prod(map(len, new.weights.values())) > _REMEMBERED:
        return new
    return _table(Table(new.scope, _tabulated(tuple(new.weights.values()), new.starts, new.outcomes)), {})


def _from_zero(run: tuple[int, ...]) -> tuple[int, ...]:
    least = min(run)
    return tuple([weight - least for weight in run]) if least else run


@lru_cache(maxsize=4096)
def _tabulated(
    runs: tuple[tuple[int, ...], ...], starts: tuple[int, ...], outcomes: tuple[tuple[int, ...], ...]
) -> Entries:
    total = Sum(0, {}, starts, outcomes)
    rows = [[total.outcome(own, sum(chosen)) for chosen in product(*runs)] for own in range(len(outcomes))]
    return narrowed(rows).reshape(len(outcomes), *map(len, runs))
