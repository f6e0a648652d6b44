"""A game as a cost function network, in toulbar2's own text format."""

from collections.abc import Callable, Iterator, Sequence
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ...core.ragged import Indices
from ..constraints.model import Constraints
from ..contract import Profile, Unsupported
from .inequalities import Choice, Inequality, LinearModel, Term
from .tables import rarer_rows, rows_at
from .text import Words, line

# toulbar2 reports its bounds as floats, and its linear constraints divide in floating point.
LARGEST_BITS = 52
# Its tuples hold 16-bit values.
_MOST_VALUES = 2**15 - 1


class Network:
    """The cost of a profile is its number of unsatisfied players if `relaxed`, or else `ceiling` less its terms.

    A cost of `top` is forbidden. The variables are the players in `order`, then those of `linear`, but for those with
    one value: toulbar2 crashes on them.
    """

    def __init__(self, constraints: Constraints, linear: LinearModel, order: Indices, *, relaxed: bool):
        self._constraints, self._linear, self._relaxed = constraints, linear, relaxed
        self._sizes = np.array(linear.sizes)
        everything = np.concatenate([order, np.arange(constraints.players, len(self._sizes))])
        self.variables = everything[self._sizes[everything] > 1]
        self._numbers = dict(zip(self.variables.tolist(), range(len(self.variables)), strict=True))
        self.ceiling = sum(int(term.values.max()) for term in linear.terms)
        self.top = 1 + (constraints.players if relaxed else self.ceiling)
        if (bits := self.top.bit_length()) > LARGEST_BITS:
            raise Unsupported(f"the exact objective needs integers of {bits} bits, and toulbar2's hold {LARGEST_BITS}")
        self.largest = int(self._sizes.max())
        if self.largest > _MOST_VALUES:
            raise Unsupported(f"a variable needs {self.largest:,} values, and toulbar2's hold {_MOST_VALUES:,}")

    def write(self, file: IO[bytes], check: Callable[[], None]) -> int:
        """Returns the number of cost functions. `check` is called often, and may raise."""
        functions = []
        for function in self._functions():
            check()
            functions.append(function)
        sizes = self._sizes[self.variables].tolist()
        file.writelines([b"game ", line([len(sizes), self.largest, len(functions), self.top]), line(sizes), *functions])
        return len(functions)

    def decode(self, solution: Sequence[int]) -> Profile:
        values = np.zeros(len(self._sizes), dtype=np.int64)
        values[self.variables] = solution
        return tuple(values[: self._constraints.players].tolist())

    def _functions(self) -> Iterator[bytes]:
        # A term with its player's mask says all that the mask does.
        priced = {term.scope[0] for term in self._linear.terms if term.possible is not None}
        yield from self._masks([p for p in np.flatnonzero(self._constraints.has_mask).tolist() if p not in priced])
        yield from (self._nogood([(excuse, 1)], 1) for excuse in self._linear.excuses.values())
        for inequality in self._linear.inequalities:
            yield from self._required(inequality)
        yield from (self._priced(term) for term in self._linear.terms if len(term.values) > 1)

    def _masks(self, players: list[int]) -> Iterator[bytes]:
        cost, largest = 1 if self._relaxed else self.top, self.largest
        words = Words([b"%d " % number for number in (*range(largest), cost)])
        for player in players:
            rows, allowed = rarer_rows(self._constraints, player)
            if len(rows):
                scope = self._constraints.scope(player)
                listed = np.column_stack(
                    [rows[:, self._sizes[scope] > 1], np.full(len(rows), 0 if allowed else largest)]
                )
                yield self._header(scope.tolist(), cost if allowed else 0, len(rows)) + words(listed) + b"\n"

    def _priced(self, term: Term) -> bytes:
        costs, sizes = (term.values.max() - term.values).astype(np.int64), self._sizes[term.scope]
        entries = np.flatnonzero(costs if term.possible is None else term.possible)
        listed: NDArray[Any] = np.column_stack([rows_at(entries, sizes)[:, sizes > 1], costs[entries]])
        default = 0 if term.possible is None else self.top
        return self._header(term.scope, default, len(entries)) + line(listed.ravel().tolist())

    def _required(self, inequality: Inequality) -> Iterator[bytes]:
        """Small tables and clauses where they say the same, since they give better bounds than a linear constraint."""
        when, runs = inequality.when, inequality.runs
        if inequality.is_conjunction:
            for variable, weights in runs:
                lesser = [value for value, weight in enumerate(weights) if weight < max(weights)]
                yield from (self._nogood([*when, (variable, value)], self.top) for value in lesser)
        elif inequality.is_clause and all(weights.count(0) == 1 for _, weights in runs):
            yield self._nogood([*when, *((variable, weights.index(0)) for variable, weights in runs)], self.top)
        else:
            # Any other choice than those of `when` meets the bound alone.
            bound, sizes = inequality.bound, self._linear.sizes
            runs = [*runs, *((v, [bound * (other != value) for other in range(sizes[v])]) for v, value in when)]
            scope = [self._numbers[variable] for variable, _ in runs]
            items = [(self._numbers[v], value, w) for v, weights in runs for value, w in enumerate(weights) if w]
            numbers = [bound, len(items), *(number for item in items for number in item)]
            yield line([len(scope), *scope, -1]) + b"knapsackv " + line(numbers)

    def _nogood(self, choices: list[Choice], cost: int) -> bytes:
        return self._header([variable for variable, _ in choices], 0, 1) + line([*(v for _, v in choices), cost])

    def _header(self, scope: list[int], default: int, rows: int) -> bytes:
        numbers = [self._numbers[variable] for variable in scope if variable in self._numbers]
        return line([len(numbers), *numbers, default, rows])
