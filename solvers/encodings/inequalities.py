"""The compact constraints and the objective in linear form, which CP-SAT and toulbar2 both take natively.

Variable p is player p. Every later variable but an excuse is a function of the players, so counts stay the same.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from ..constraints.model import Constraints
from ..constraints.sums import Masks, Numbers

# A variable, and one of its values.
Choice = tuple[int, int]
# A variable, and a weight for each of its values. The least weight is 0, and not all are.
Run = tuple[int, list[int]]


@dataclass(frozen=True)
class Inequality:
    """If all the choices of `when` are made, the weights of `runs` add up to at least `bound`, which is positive."""

    when: tuple[Choice, ...]
    runs: list[Run]
    bound: int

    @property
    def is_clause(self) -> bool:
        """Whether any one positive weight is enough."""
        return all(weight >= self.bound for _, weights in self.runs for weight in weights if weight)

    @property
    def is_conjunction(self) -> bool:
        """Whether it holds exactly when every variable has its greatest weight."""
        slack = _greatest(self.runs) - self.bound
        return slack >= 0 and all(loss > slack for _, losses in _flipped(self.runs) for loss in losses if loss)


@dataclass(frozen=True, eq=False)
class Term:
    """Values to maximise, row-major over `scope`. If `possible` is given, no equilibrium takes a row where it is 0."""

    scope: list[int]
    values: Numbers
    possible: Masks | None = None


@dataclass
class LinearModel:
    """Inequalities and terms over variables with `sizes` values.

    A player in `excuses` need not best-respond when that variable is 1. Players with a mask have no part in this.
    """

    sizes: list[int]
    excuses: dict[int, int] = field(default_factory=dict)
    inequalities: list[Inequality] = field(default_factory=list)
    terms: list[Term] = field(default_factory=list)

    def new_variable(self, size: int) -> int:
        self.sizes.append(size)
        return len(self.sizes) - 1

    def at_least(self, when: tuple[Choice, ...], runs: list[Run], bound: int) -> None:
        if bound > 0:
            self.inequalities.append(Inequality(when, runs, bound))

    def at_most(self, when: tuple[Choice, ...], runs: list[Run], bound: int) -> None:
        self.at_least(when, _flipped(runs), _greatest(runs) - bound)

    def plays(self, player: int, strategy: int) -> tuple[Choice, ...]:
        """The choices by which the player plays this strategy, and has no excuse."""
        return ((player, strategy), (self.excuses[player], 0)) if player in self.excuses else ((player, strategy),)


def linear_model(constraints: Constraints, check: Callable[[], None], *, relaxed: bool) -> LinearModel:
    """If `relaxed`, each compact player gets an excuse. `check` is called often, and may raise."""
    model = LinearModel(constraints.strategies.tolist())
    if relaxed:
        model.excuses = {player: model.new_variable(2) for player in np.flatnonzero(~constraints.has_mask).tolist()}
    for index in range(len(constraints.sums)):
        check()
        _add_sum(model, constraints, index)
    _add_formulas(model, constraints)
    if (objective := constraints.objective) is not None:
        for term, owner in enumerate(objective.owner.tolist()):
            scope, mask = objective.scope(term).tolist(), constraints.mask(owner)
            whole = len(mask) and scope == constraints.scope(owner).tolist()
            model.terms.append(Term(scope, objective.values_of(term), mask if whole else None))
    return model


def _add_sum(model: LinearModel, constraints: Constraints, index: int) -> None:
    sums, objective = constraints.sums, constraints.objective
    owner, starts = int(sums.owner[index]), sums.starts_of(index).tolist()
    runs = list(_runs(model, constraints.scope(owner)[1:].tolist(), sums.weights_of(index).tolist()))
    ends = [*(start - 1 for start in starts[1:]), _greatest(runs)]
    columns = sums.allowed_of(index).T.tolist()
    values = None if objective is None else sums.by_segment(index, objective.segment_values).max(axis=1)
    valued = values is not None and values.any()
    # Where a strategy's segments lie side by side, two bounds say it all, and no variable need name the segment.
    if valued or any(sum(allowed for allowed, _ in groupby(column)) > 1 for column in columns):
        segment = _segment_variable(model, runs, starts, ends)
        if values is not None and valued:
            model.terms.append(Term([segment], values))
        for strategy, column in enumerate(columns):
            if not all(column):
                model.at_least(model.plays(owner, strategy), [(segment, column)] if any(column) else [], 1)
        return
    for strategy, column in enumerate(columns):
        when = model.plays(owner, strategy)
        if any(column):
            first = column.index(1)
            model.at_least(when, runs, starts[first])
            model.at_most(when, runs, ends[first + sum(column) - 1])
        else:
            model.at_least(when, [], 1)


def _segment_variable(model: LinearModel, runs: list[Run], starts: list[int], ends: list[int]) -> int:
    """A new variable that says in which segment the total lies: starts[segment] <= total <= ends[segment]."""
    segment = model.new_variable(len(starts))
    if len(starts) > 1:
        model.at_least((), [*runs, *_flipped([(segment, starts)])], starts[-1])
        model.at_most((), [*runs, *_flipped([(segment, ends)])], ends[-1])
    return segment


def _add_formulas(model: LinearModel, constraints: Constraints) -> None:
    formulas = constraints.formulas
    variables = [*range(formulas.players), *(model.new_variable(2) for _ in range(formulas.gates))]

    def equate(when_false: tuple[Choice, ...], when_true: tuple[Choice, ...], literals: list[int]) -> None:
        runs = [(variables[literal >> 1], [1, 0] if literal & 1 else [0, 1]) for literal in literals]
        model.at_most(when_false, runs, len(runs) - 1)
        model.at_least(when_true, runs, len(runs))

    for gate, variable in enumerate(variables[formulas.players :]):
        equate(((variable, 0),), ((variable, 1),), formulas.inputs_of(gate).tolist())
    for owner, root in zip(formulas.owner.tolist(), formulas.root.tolist(), strict=True):
        equate(model.plays(owner, 0), model.plays(owner, 1), [root])


def _runs(model: LinearModel, neighbors: list[int], weights: list[int]) -> Iterator[Run]:
    stop = 0
    for neighbor in neighbors:
        start, stop = stop, stop + model.sizes[neighbor]
        if any(run := weights[start:stop]):
            yield neighbor, run


def _greatest(runs: list[Run]) -> int:
    return sum(max(weights) for _, weights in runs)


def _flipped(runs: list[Run]) -> list[Run]:
    """For each value, how far its weight falls short of the greatest."""
    return [(variable, [top - weight for weight in weights]) for variable, weights in runs for top in [max(weights)]]
