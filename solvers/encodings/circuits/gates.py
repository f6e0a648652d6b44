"""A small circuit, written as clauses."""

from collections.abc import Iterable, Sequence
from itertools import product

# The constants are literals too, and fold away.
TRUE = 1 << 30
FALSE = -TRUE


class Circuit:
    """Variables 1 to `inputs` are given. Each method that returns a literal defines it as a function of earlier ones.

    Equal gates are made once.
    """

    def __init__(self, inputs: int):
        self.inputs = self.variables = inputs
        self.lengths: list[int] = []
        self.literals: list[int] = []
        self._gates: dict[tuple[str | int, ...], int] = {}

    def fresh(self) -> int:
        """A variable that nothing defines yet."""
        self.variables += 1
        return self.variables

    def require(self, *clause: int) -> None:
        if TRUE in clause:
            return
        if FALSE in clause:
            clause = tuple(literal for literal in clause if literal != FALSE)
        self.lengths.append(len(clause))
        self.literals += clause

    def require_each(self, unless: Sequence[int], literals: Sequence[int]) -> None:
        """All of `literals`, none of them a constant, are true, unless one of `unless` is."""
        clause = [*(literal for literal in unless if literal != FALSE), 0]
        clauses = clause * len(literals)
        clauses[len(clause) - 1 :: len(clause)] = literals
        self.lengths += [len(clause)] * len(literals)
        self.literals += clauses

    def any_of(self, literals: Iterable[int]) -> int:
        inputs = sorted(set(literals) - {FALSE})
        if TRUE in inputs:
            return TRUE
        if len(inputs) < 2:
            return inputs[0] if inputs else FALSE
        gate, new = self._gate("any", *inputs)
        if new:
            self.require(-gate, *inputs)
            for literal in inputs:
                self.require(gate, -literal)
        return gate

    def all_of(self, literals: Iterable[int]) -> int:
        return -self.any_of(-literal for literal in literals)

    def choice(self, test: int, weaker: int, stronger: int) -> int:
        """`weaker` if `test`, else `stronger`, which must imply `weaker`."""
        if weaker == stronger:
            return weaker
        if (weaker, stronger) == (TRUE, FALSE):
            return test
        gate, new = self._gate("choice", test, weaker, stronger)
        if new:
            self.require(gate, -stronger)
            self.require(gate, -test, -weaker)
            self.require(-gate, weaker)
            self.require(-gate, test, stronger)
        return gate

    def odd(self, *literals: int) -> int:
        """Whether an odd number of two or three literals is true."""
        gate, new = self._gate("odd", *literals)
        for signs in product((1, -1), repeat=len(literals)) if new else ():
            self.require(gate if signs.count(-1) % 2 else -gate, *map(int.__mul__, signs, literals))
        return gate

    def two_of(self, first: int, second: int, third: int = FALSE) -> int:
        """Whether at least two are true."""
        if third == FALSE:
            return self.all_of((first, second))
        gate, new = self._gate("two", first, second, third)
        for one, other in ((first, second), (first, third), (second, third)) if new else ():
            self.require(gate, -one, -other)
            self.require(-gate, one, other)
        return gate

    def _gate(self, *key: str | int) -> tuple[int, bool]:
        """The gate's variable, and whether it still needs its clauses."""
        gate = self._gates.setdefault(key, self.variables + 1)
        if gate <= self.variables:
            return gate, False
        return self.fresh(), True
