"""A game as a CP-SAT model. Importing this module imports OR-Tools."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from ortools.sat.python.cp_model import CpModel

from ...core.ragged import Indices
from ..constraints.model import Constraints
from ..contract import Profile
from .clauses import Formula
from .cnf import Cnf
from .cp_writer import Writer, negated
from .inequalities import LinearModel
from .tables import rarer_rows

Check = Callable[[], None]


@dataclass(frozen=True, eq=False)
class GameModel:
    """It minimises a cost: the number of excuses, or else `offset` less the total of the constraints' objective."""

    model: CpModel
    decode: Callable[[Sequence[int]], Profile]
    costs: dict[int, int]
    offset: int

    def cost(self, solution: Sequence[int]) -> int:
        """Exactly, where CP-SAT reports a float."""
        return sum(cost * solution[variable] for variable, cost in self.costs.items())


def clause_model(formula: Formula, linear: LinearModel, check: Check) -> GameModel:
    """Variable v of the formula is variable v - 1 of the model. `check` is called often, and may raise."""
    booleans = formula.booleans
    one_hot = {block.strategies: block.one_hot for block in booleans.blocks}
    first = (booleans.first - 1).tolist()

    def literals_of(player: int) -> list[int]:
        size = linear.sizes[player]
        if one_hot[size]:
            return list(range(first[player], first[player] + size))
        bits = list(enumerate(range(first[player], first[player] + (size - 1).bit_length())))
        return [writer.all_of([bit if value >> i & 1 else negated(bit) for i, bit in bits]) for value in range(size)]

    writer = Writer([2] * formula.cnf.variables, linear.sizes, len(first), literals_of)
    add = writer.model.proto.constraints.add
    for batch in formula.cnf.batches():
        check()
        # CP-SAT writes the negation of its variable i as -i - 1, so negative literals stay as they are.
        for clause in Cnf(batch.variables, batch.offsets, batch.literals - (batch.literals > 0)):
            add().bool_or.literals.extend(clause)
    _finish(writer, linear, [excuse - 1 for excuse in formula.excuses], check)
    return GameModel(
        writer.model,
        lambda solution: booleans.decode(np.array([0, *solution], dtype=np.bool_)),
        writer.costs,
        -writer.constant,
    )


def table_model(
    constraints: Constraints, linear: LinearModel, order: Indices | None, check: Check, *, relaxed: bool
) -> GameModel:
    """Variable p is player p's strategy. If `relaxed`, one more variable a player lifts its table, at a cost of 1.

    `order` is that of the players in a fixed search.
    """
    players = constraints.players
    excuses = list(range(players, 2 * players)) if relaxed else []
    sizes = [*constraints.strategies.tolist(), *[2] * len(excuses)]
    writer: Writer = Writer(sizes, linear.sizes, players, lambda player: writer.values_of(player, sizes[player]))
    for player in np.flatnonzero(constraints.has_mask).tolist():
        check()
        rows, allowed = rarer_rows(constraints, player)
        if not len(rows):
            continue
        constraint = writer.model.proto.constraints.add()
        constraint.table.vars.extend(constraints.scope(player).tolist())
        constraint.table.values.extend(rows.ravel().tolist())
        constraint.table.negated = not allowed
        if relaxed:
            constraint.enforcement_literal.append(negated(excuses[player]))
    if order is not None:
        writer.model.proto.search_strategy.add().variables.extend(order.tolist())
    _finish(writer, linear, excuses, check)
    return GameModel(writer.model, lambda solution: tuple(solution)[:players], writer.costs, -writer.constant)


def _finish(writer: Writer, linear: LinearModel, excuses: list[int], check: Check) -> None:
    for player, variable in linear.excuses.items():
        writer.literals[variable] = [negated(excuses[player]), excuses[player]]
    for excuse in excuses:
        writer.charge(excuse, 1)
    for inequality in linear.inequalities:
        check()
        writer.require(inequality)
    for term in linear.terms:
        check()
        writer.reward(term)
    writer.set_objective()
