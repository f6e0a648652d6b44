"""Writes inequalities and terms of the objective into a CP-SAT model. Importing this module imports OR-Tools.

It writes straight into the protocol buffer, which is several times faster than CpModel's methods.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from ortools.sat.python.cp_model import INT_MAX, CpModel

from ..contract import Unsupported
from .inequalities import Inequality, Term

# CP-SAT refuses a linear expression that could reach 2^62.
LARGEST_BITS = 60


def negated(literal: int) -> int:
    return -literal - 1


def _require_room(what: str, total: int) -> None:
    if (bits := total.bit_length()) > LARGEST_BITS:
        raise Unsupported(f"{what} needs integers of {bits} bits, and CP-SAT's hold {LARGEST_BITS}; try jt or brute")


class Writer:
    """A model that starts with variables of these `domains`. Every variable that it adds is a function of those.

    `sizes` are those of a `LinearModel`. For each of its first `players` variables, `literals_of` makes one literal a
    value; it is asked only for the players that need them. The cost to minimise is `constant` plus `costs`.
    """

    def __init__(self, domains: list[int], sizes: list[int], players: int, literals_of: Callable[[int], list[int]]):
        self.model = CpModel()
        self.literals: dict[int, list[int]] = {}
        self.costs: dict[int, int] = defaultdict(int)
        self.constant = 0
        self._sizes, self._players, self._literals_of = sizes, players, literals_of
        self._variables, self._add = self.model.proto.variables, self.model.proto.constraints.add
        for size in domains:
            self._variables.add().domain.extend((0, size - 1))

    def require(self, inequality: Inequality) -> None:
        """As a clause or as implications where it is one, since those propagate faster and presolve finds cliques."""
        when = [self._spelling(variable)[value] for variable, value in inequality.when]
        runs = [(self._spelling(variable), weights) for variable, weights in inequality.runs]
        weighted = [(literal, weight) for run in runs for literal, weight in zip(*run, strict=True) if weight]
        if inequality.is_clause:
            self._add().bool_or.literals.extend([*map(negated, when), *(literal for literal, _ in weighted)])
        elif inequality.is_conjunction:
            lesser = (literal for run in runs for literal, weight in zip(*run, strict=True) if weight < max(run[1]))
            self._add_when(when).bool_and.literals.extend(list(map(negated, lesser)))
        else:
            _require_room("a linear constraint", sum(weight for _, weight in weighted))
            linear = self._add_when(when).linear
            linear.vars.extend([max(literal, negated(literal)) for literal, _ in weighted])
            linear.coeffs.extend([weight if literal >= 0 else -weight for literal, weight in weighted])
            linear.domain.extend(
                [inequality.bound - sum(weight for literal, weight in weighted if literal < 0), INT_MAX]
            )

    def reward(self, term: Term) -> None:
        """Take the term off the cost."""
        spellings = [self._spelling(variable) for variable in term.scope]
        if len(spellings) == 1:
            for literal, value in zip(spellings[0], term.values.tolist(), strict=True):
                self.charge(literal, -value)
        elif list(map(len, spellings)) == [2, 2]:
            self._reward_pair(spellings[0][1], spellings[1][1], *term.values.tolist())
        else:
            self._reward_rows(spellings, term)

    def charge(self, literal: int, cost: int) -> None:
        if literal >= 0:
            self.costs[literal] += cost
        else:
            self.costs[negated(literal)] -= cost
            self.constant += cost

    def set_objective(self) -> None:
        self.costs = {variable: cost for variable, cost in self.costs.items() if cost}
        _require_room("the exact objective", sum(map(abs, self.costs.values())))
        if self.costs:
            self.model.proto.objective.vars.extend(list(self.costs))
            self.model.proto.objective.coeffs.extend(list(self.costs.values()))

    def all_of(self, literals: list[int]) -> int:
        """A literal that is true exactly when all of these are."""
        if len(literals) == 1:
            return literals[0]
        (result,) = self._new_booleans(1)
        self._add_when([result]).bool_and.literals.extend(literals)
        self._add().bool_or.literals.extend([result, *map(negated, literals)])
        return result

    def values_of(self, variable: int, size: int) -> list[int]:
        """A literal for each value of one of the model's integer variables."""
        if size == 2:
            return [negated(variable), variable]
        literals = self._one_of(size)
        linear = self._add().linear
        linear.vars.extend([variable, *literals[1:]])
        linear.coeffs.extend([-1, *range(1, size)])
        linear.domain.extend((0, 0))
        return literals

    def _reward_pair(self, first: int, second: int, neither: int, only_second: int, only_first: int, both: int) -> None:
        self.constant -= neither
        if (neither, only_first) == (both, only_second):
            # One cost on disagreement gives far smaller cores than three costs that mostly cancel.
            self.charge(self._differ(first, second), neither - only_first)
            return
        self.charge(first, neither - only_first)
        self.charge(second, neither - only_second)
        if interaction := both - only_first - only_second + neither:
            self.charge(self.all_of([first, second]), -interaction)

    def _differ(self, first: int, second: int) -> int:
        (result,) = self._new_booleans(1)
        for one, other in ((first, second), (negated(first), negated(second))):
            self._add().bool_or.literals.extend([negated(result), one, other])
            self._add().bool_or.literals.extend([result, one, negated(other)])
        return result

    def _reward_rows(self, spellings: list[list[int]], term: Term) -> None:
        """A literal a row, and those with one value of a variable add up to its literal: the tightest linear form."""
        rows = np.arange(len(term.values)) if term.possible is None else np.flatnonzero(term.possible)
        literals = np.array(self._new_booleans(len(rows)))
        for literal, value in zip(literals.tolist(), term.values[rows].tolist(), strict=True):
            self.charge(literal, -value)
        stride = len(term.values)
        for spelling in spellings:
            stride //= len(spelling)
            played = rows // stride % len(spelling)
            for value, literal in enumerate(spelling):
                self._add().exactly_one.literals.extend([negated(literal), *literals[played == value].tolist()])

    def _spelling(self, variable: int) -> list[int]:
        if variable not in self.literals:
            is_player = variable < self._players
            self.literals[variable] = self._literals_of(variable) if is_player else self._one_of(self._sizes[variable])
        return self.literals[variable]

    def _one_of(self, size: int) -> list[int]:
        if size == 2:
            return self.values_of(self._new_booleans(1)[0], 2)
        literals = self._new_booleans(size)
        self._add().exactly_one.literals.extend(literals)
        return literals

    def _new_booleans(self, count: int) -> list[int]:
        first = len(self._variables)
        for _ in range(count):
            self._variables.add().domain.extend((0, 1))
        return list(range(first, first + count))

    def _add_when(self, literals: Iterable[int]) -> Any:
        constraint = self._add()
        constraint.enforcement_literal.extend(literals)
        return constraint
