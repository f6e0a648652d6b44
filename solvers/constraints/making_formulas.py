"""From the rules' postfix code to shared AND gates."""

import numpy as np

from ...core.ragged import flatten
from ...games import Game
from ...games.compact import rules
from ...games.compact.description import Kind
from .formulas import Formulas

# Literals for the constants. Like the others, they differ in their last bit.
_TRUE, _FALSE = -2, -1
# A gate that may yet gain inputs: whether it is negated, and its inputs.
_Open = tuple[bool, set[int]]


def formulas_of(game: Game) -> Formulas:
    players = game.description.players_of(Kind.RULE)
    if not len(players):
        return Formulas.none()
    gates = _Gates(game.players)
    roots = [
        gates.root(game.description.formula(rule), (2 * game.scope(player)[1:]).tolist())
        for rule, player in enumerate(players.tolist())
    ]
    formulas = Formulas(game.players, players.astype(np.int32), np.array(roots, np.int32), *flatten(gates.literals))
    # Folding a constant can leave gates that nothing reads.
    return formulas.chosen(np.arange(len(players)))


class _Gates:
    def __init__(self, players: int):
        self._players = players
        self.literals: dict[tuple[int, ...], int] = {}

    def root(self, code: list[int], variables: list[int]) -> int:
        stack: list[_Open] = []
        for item in code:
            if item >= 0:
                stack.append((False, {variables[item]}))
            elif item == rules.NOT:
                stack[-1] = (not stack[-1][0], stack[-1][1])
            elif item in (rules.AND, rules.OR):
                # An OR is the negated AND of its negated operands. The smaller set joins the larger.
                negated = item == rules.OR
                few, many = sorted((self._conjuncts(stack.pop(), negated) for _ in range(2)), key=len)
                many |= few
                stack.append((negated, many))
            else:
                stack.append((False, {_TRUE if item == rules.TRUE else _FALSE}))
        literal = self._closed(stack[0][1]) ^ stack[0][0]
        return literal if literal >= 0 else self._gate(()) ^ (literal == _FALSE)

    def _conjuncts(self, operand: _Open, negate: bool) -> set[int]:
        negated, inputs = operand
        return inputs if negated == negate else {self._closed(inputs) ^ 1}

    def _closed(self, inputs: set[int]) -> int:
        """The literal for the AND of these."""
        if len(inputs) == 1:
            return inputs.pop()
        inputs.discard(_TRUE)
        if _FALSE in inputs or any(literal ^ 1 in inputs for literal in inputs):
            return _FALSE
        return inputs.pop() if len(inputs) == 1 else self._gate(tuple(sorted(inputs)))

    def _gate(self, inputs: tuple[int, ...]) -> int:
        return self.literals.setdefault(inputs, 2 * (self._players + len(self.literals)))
