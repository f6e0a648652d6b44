"""Simplify a network and keep its solutions one for one, with their scores.

Values that are in no solution go, and so do constants, copies, and functions that nothing reads. That often leaves a
far narrower graph, which no choice of tree could have found.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from ...constraints.lowering.limits import Limits
from ...constraints.lowering.network import FORBIDDEN, Network, Sum, Table, combined, narrowed
from .propagation import Pair, Propagator, values_in
from .restoring import Restoration
from .substitution import Alias, substituted

_MAX_ROUNDS = 12


class Reduction:
    """With `keep_unread`, every variable stays a function of a single one, so that its marginal can be read off."""

    def __init__(self, network: Network, players: int, limits: Limits, *, keep_unread: bool):
        self._players, self._limits, self._keep_unread = players, limits, keep_unread
        self._network, self._constant = Network(list(network.domains), reciprocal=network.reciprocal), 0
        self._steps: list[Mapping[int, Alias] | Table | Sum] = []
        self._take(substituted(constraint, {}) for constraint in network.constraints)

    def simplify(self, probing: float = 0) -> bool:
        """Whether anything changed. Beyond a few passes, about `probing` revisions may go into trying values."""
        before = len(self._steps)
        for _ in range(_MAX_ROUNDS):
            steps = len(self._steps)
            if not self._keep_unread:
                self._drop_unread()
            self._substitute(_copies(self._bijections(), self._network.domains))
            propagator = Propagator(self._network, self._limits)
            pairs = None if not propagator.propagate() else propagator.probe(probing) if probing > 0 else []
            if pairs is None:
                self._constant = FORBIDDEN
                self._take([])
                return True
            probing -= propagator.work
            self._restrict(propagator.alive, pairs)
            if len(self._steps) == steps:
                break
        return len(self._steps) > before

    def result(self) -> tuple[Network, Restoration]:
        """The variables that are left, numbered afresh, and then one that holds the score of all that is settled."""
        old = self._network
        owners = {total.owner for total in old.sums}
        kept = [variable for variable, values in enumerate(old.domains) if values > 1 or variable in owners]
        kept = [] if self._constant == FORBIDDEN else kept
        new = {variable: number for number, variable in enumerate(kept)}
        network = Network([old.domains[variable] for variable in kept], reciprocal=old.reciprocal)
        network.tables = [Table(tuple([new[v] for v in scope]), entries) for scope, entries in old.tables]
        network.sums = [
            total._replace(owner=new[total.owner], weights={new[v]: run for v, run in total.weights.items()})
            for total in old.sums
        ]
        network.tables.append(Table((network.new_variable(1),), narrowed([self._constant])))
        return network, Restoration(self._players, len(old.domains), kept, network.domains, tuple(self._steps))

    def _take(self, constraints: Iterable[Table | Sum]) -> None:
        """Make these the network's constraints, with the tables over the same variables in one."""
        tables: dict[frozenset[int], Table] = {}
        sums = []
        for constraint in self._limits.watching(constraints):
            if isinstance(constraint, Sum):
                sums.append(constraint)
            elif variables := frozenset(constraint.scope):
                tables[variables] = combined(tables[variables], constraint) if variables in tables else constraint
            elif FORBIDDEN in (self._constant, score := int(constraint.entries)):
                self._constant = FORBIDDEN
            else:
                self._constant += score
        impossible = self._constant == FORBIDDEN
        self._network.tables, self._network.sums = ([], []) if impossible else (list(tables.values()), sums)

    def _substitute(self, aliases: dict[int, Alias]) -> None:
        if not aliases:
            return
        network, changed = self._network, aliases.keys()
        self._take(old if changed.isdisjoint(old.scope) else substituted(old, aliases) for old in network.constraints)
        for variable, (source, values) in aliases.items():
            network.domains[variable] = len(values) if source == variable else 1
        self._steps.append(aliases)

    def _restrict(self, alive: list[int], pairs: list[Pair]) -> None:
        """Keep the values that are alive, and merge the pairs that both still have two."""
        domains = self._network.domains
        self._substitute(
            {v: Alias(v, values_in(kept)) for v, kept in enumerate(alive) if kept.bit_count() < domains[v]}
        )
        # Two values are now 0 and 1, in their old order.
        maps = (
            (one, other, dict(enumerate((0, 1) if match[min(match)] < match[max(match)] else (1, 0))))
            for one, other, match in pairs
            if domains[one] == 2 == domains[other]
        )
        self._substitute(_copies(maps, domains))

    def _bijections(self) -> Iterable[Pair]:
        for scope, entries in self._limits.watching(self._network.tables):
            if len(scope) == 2 and len(entries) == entries.shape[1]:
                keys, values = (axis.tolist() for axis in (entries >= 0).nonzero())
                if len(keys) == len(set(keys)) == len(set(values)) == len(entries):
                    yield scope[0], scope[1], dict(zip(keys, values, strict=True))

    def _drop_unread(self) -> None:
        """A variable that one constraint holds and determines can be worked out afterwards."""
        network = self._network
        constraints = network.constraints
        holders: list[set[int]] = [set() for _ in network.domains]
        for index, constraint in enumerate(constraints):
            for variable in constraint.scope:
                holders[variable].add(index)
        pending, steps = list(range(len(holders))), len(self._steps)
        while pending:
            self._limits.check()
            variable = pending.pop()
            if len(holders[variable]) != 1:
                continue
            (index,) = holders[variable]
            if (found := _without(constraints[index], variable)) is None:
                continue
            definition, constraints[index] = found
            self._steps.append(definition)
            network.domains[variable] = 1
            for other in set(definition.scope).difference(constraints[index].scope):
                holders[other].remove(index)
            pending += definition.scope
        if len(self._steps) > steps:
            self._take(constraints)


def _without(constraint: Table | Sum, variable: int) -> tuple[Table | Sum, Table | Sum] | None:
    """If the constraint determines the variable: the constraint with it first, and what that asks of the others."""
    if isinstance(constraint, Sum):
        if constraint.owner != variable:
            return None
        scores = {tuple(entry for entry in column if entry >= 0) for column in zip(*constraint.outcomes, strict=True)}
        if len(scores) > 1 or len(only := scores.pop()) != 1:
            return None
        return constraint, Table((), narrowed(only).reshape(()))
    entries = np.moveaxis(constraint.entries, constraint.scope.index(variable), 0)
    if (entries >= 0).sum(axis=0).max() > 1:
        return None
    others = tuple([other for other in constraint.scope if other != variable])
    return Table((variable, *others), entries), substituted(Table(others, np.asarray(entries.max(axis=0))), {})


def _copies(pairs: Iterable[Pair], domains: list[int]) -> dict[int, Alias]:
    """For each group of variables that determine each other, all but one as aliases of that one."""
    edges: dict[int, list[tuple[int, dict[int, int]]]] = {}
    for one, other, match in pairs:
        edges.setdefault(other, []).append((one, {value: key for key, value in match.items()}))
        edges.setdefault(one, []).append((other, match))
    aliases: dict[int, Alias] = {}
    for source in edges:
        if source in aliases:
            continue
        pending = [(source, tuple(range(domains[source])))]
        while pending:
            variable, values = pending.pop()
            for other, match in edges[variable]:
                if other != source and other not in aliases:
                    aliases[other] = Alias(source, tuple([match[value] for value in values]))
                    pending.append((other, aliases[other].values))
    return aliases
