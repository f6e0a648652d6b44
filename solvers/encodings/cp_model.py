"""A game as a CP-SAT model. Importing this module imports OR-Tools.

The models are written straight into their protocol buffers, which is several times faster than CpModel's methods.
"""

from collections.abc import Callable, Iterable

from ortools.sat.python.cp_model import CpModel

from ..constraints.model import Constraints
from .clauses import Formula
from .cnf import Cnf
from .tables import rarer_rows


def clause_model(formula: Formula, check: Callable[[], None]) -> CpModel:
    """Variable v of the formula is variable v - 1 of the model. `check` is called often, and may raise."""
    model = _model_with([2] * formula.cnf.variables, [excuse - 1 for excuse in formula.excuses])
    add = model.proto.constraints.add
    for batch in formula.cnf.batches():
        check()
        # CP-SAT writes the negation of its variable i as -i - 1, so negative literals stay as they are.
        for clause in Cnf(batch.variables, batch.offsets, batch.literals - (batch.literals > 0)):
            add().bool_or.literals.extend(clause)
    return model


def table_model(constraints: Constraints, check: Callable[[], None], *, relaxed: bool) -> CpModel:
    """Variable p is player p's strategy. If `relaxed`, one more variable a player lifts its table, at a cost of 1."""
    excuses = list(range(constraints.players, 2 * constraints.players)) if relaxed else []
    model = _model_with([*constraints.strategies.tolist(), *[2] * len(excuses)], excuses)
    for player in range(constraints.players):
        check()
        rows, allowed = rarer_rows(constraints, player)
        if not len(rows):
            continue
        constraint = model.proto.constraints.add()
        constraint.table.vars.extend(constraints.scope(player).tolist())
        constraint.table.values.extend(rows.ravel().tolist())
        constraint.table.negated = not allowed
        if relaxed:
            constraint.enforcement_literal.append(-excuses[player] - 1)
    return model


def _model_with(domain_sizes: Iterable[int], minimised: list[int]) -> CpModel:
    model = CpModel()
    add = model.proto.variables.add
    for size in domain_sizes:
        add().domain.extend((0, size - 1))
    if minimised:
        model.proto.objective.vars.extend(minimised)
        model.proto.objective.coeffs.extend([1] * len(minimised))
    return model
