"""From the solutions of a simplified network back to the players' strategies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ....core.ragged import flatten
from ...constraints.lowering.network import Sum, Table
from .substitution import Alias

Values = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Restoration:
    """Variable i of the simplified network was `kept[i]`, of `variables` in all. The next one has a single value.
    `domains` are those of the simplified network.

    Each of `steps` replaced variables by aliases, or dropped a constraint with the variable that it determines.
    """

    players: int
    variables: int
    kept: Sequence[int]
    domains: Sequence[int]
    steps: Sequence[Mapping[int, Alias] | Table | Sum] = ()

    def profiles(self, solutions: Values) -> Values:
        """A row for each row."""
        values = np.zeros((self.variables, len(solutions)), dtype=np.int32)
        values[list(self.kept)] = solutions.T[: len(self.kept)]
        for step in reversed(self.steps):
            if isinstance(step, Table):
                values[step.scope[0]] = step.entries.argmax(axis=0)[tuple(values[list(step.scope[1:])])]
            elif isinstance(step, Sum):
                values[step.owner] = _best_response(step, values)
            else:
                offsets, lookup = flatten(alias.values for alias in step.values())
                values[list(step)] = lookup[offsets[:-1, None] + values[[alias.source for alias in step.values()]]]
        return values[: self.players].T

    def alias(self, player: int) -> Alias:
        """The player as a function of one variable of the simplified network. No constraint may have been dropped."""
        variable, chain = player, []
        for step in self.steps:
            assert isinstance(step, Mapping)
            if variable in step:
                variable, lookup = step[variable]
                chain.append(lookup)
        source = self._numbers.get(variable, len(self.kept))
        values = list(range(self.domains[source]))
        for lookup in reversed(chain):
            values = [lookup[value] for value in values]
        return Alias(source, tuple(values))

    def sources(self, players: Sequence[int]) -> list[int]:
        """The variables of the simplified network that these players depend on."""
        found = dict.fromkeys(self.alias(player).source for player in players)
        return [source for source in found if self.domains[source] > 1]

    @cached_property
    def _numbers(self) -> dict[int, int]:
        return {variable: number for number, variable in enumerate(self.kept)}


def _best_response(total: Sum, values: Values) -> Values:
    dtype = np.int64 if sum(map(max, total.weights.values())) + total.starts[-1] < 1 << 62 else object
    totals = np.zeros(values.shape[1], dtype=dtype)
    for member, run in total.weights.items():
        totals += np.array(run, dtype=dtype)[values[member]]
    segments = np.searchsorted(np.array(total.starts, dtype=dtype), totals, side="right") - 1
    responses: Values = np.argmax(total.outcomes, axis=0).astype(np.int32)[segments]
    return responses
