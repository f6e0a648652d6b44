"""The separators of a plan, and the rows that it can be expected to join."""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from ....core.compiled import inlined, lean_kernel
from ....core.ragged import Indices, Offsets
from ..factors import Factors
from .plan import JOIN, UNIT, Plan

Floats = NDArray[np.float64]

# A plan with a larger dense bag is given up: its keys alone would take over 100 bytes a row.
_MAX_DENSE = 1e280
# Below this many rows a table is not worth looking ahead for.
_SMALL = 50.0
# The rows of `table`, the columns of `entries` and the cells of `totals`.
_ROWS, _BLIND_ROWS, _WORK, _BLIND_WORK = range(4)
_VARIABLE, _JOINED = range(2)
_WIDTH, _DENSE = range(2)


class Model(IntEnum):
    """What to expect of the masks.

    RANDOM masks are independent, and each drops its share of rows. DENSE masks drop none. MERGED masks have been
    split into classes: a best-shot player at the front then has 3 states for its 2 strategies, which is the power
    1.6, and 5 pairs of them in a join, which is the power 0.7 more.
    """

    RANDOM = 0
    DENSE = 1
    MERGED = 2


@dataclass(frozen=True, eq=False)
class Forecast:
    """The table of step t is over `separators[offsets[t]:offsets[t + 1]]`.

    `work[t]` is the expected number of rows joined up to and including step t. `blind_work` is the
    same without looking ahead. `dense` is the paper's bound, the total size of the
    bags' full tables. If the plan was given up, `cost` is infinite and `width` is a lower bound.
    """

    factors: Factors
    plan: Plan
    offsets: Offsets
    separators: Indices
    work: Floats
    blind_work: Floats
    width: int
    dense: float

    @property
    def cost(self) -> float:
        return float(self.work[-1]) if math.isfinite(self.dense) else math.inf


def forecast(factors: Factors, plan: Plan, model: Model) -> Forecast:
    steps = len(plan.factor)
    offsets, table = np.zeros(steps + 1, dtype=np.int64), np.empty((4, steps))
    tallies = np.zeros(len(factors.domains), dtype=np.int32)
    totals = np.zeros(2)
    entries = np.empty((8 * steps + 1024, 2), dtype=np.int32)
    step = 0
    while (step := _trace(factors, plan, int(model), step, offsets, entries, tallies, table, totals)) < steps:
        entries = np.concatenate([entries, np.empty_like(entries)])
    separators = entries[: offsets[-1], _VARIABLE].copy()
    width, dense = totals.tolist()
    return Forecast(factors, plan, offsets, separators, table[_WORK], table[_BLIND_WORK], int(width), dense)


@lean_kernel
def _trace(
    factors: Factors,
    plan: Plan,
    model: int,
    start: int,
    offsets: Offsets,
    entries: Indices,
    tallies: Indices,
    table: Floats,
    totals: Floats,
) -> int:
    """Go through the steps from `start` until `entries` is full, and return the step reached.

    An entry is a variable of a separator, and how many of its factors are joined. `table` has a column for each step.
    """
    for step in range(start, len(plan.factor)):
        factor, left, begin = plan.factor[step], plan.left[step], offsets[step]
        low, high = (offsets[left], offsets[left + 1]) if left != UNIT else (begin, begin)
        bounds, other = (offsets, step - 1) if factor == JOIN else (factors.scope_offsets, np.int64(factor))
        if begin + high - low + bounds[other + 1] - bounds[other] > len(entries):
            return step
        end, dense, added, shared = begin, 1.0, 1.0, 1.0
        for at in range(low, high):
            variable = entries[at, _VARIABLE]
            entries[end, _VARIABLE], tallies[variable] = variable, entries[at, _JOINED]
            dense *= factors.domains[variable]
            end += 1
        for at in range(bounds[other], bounds[other + 1]):
            variable = entries[at, _VARIABLE] if factor == JOIN else factors.scopes[at]
            new = tallies[variable] == 0
            entries[end, _VARIABLE] = variable
            end += new
            added *= factors.domains[variable] if new else 1
            shared *= 1 if new else factors.domains[variable]
            tallies[variable] += entries[at, _JOINED] if factor == JOIN else 1
        totals[_WIDTH], totals[_DENSE] = max(totals[_WIDTH], end - begin - 1), totals[_DENSE] + dense * added
        if dense * added > _MAX_DENSE:
            totals[_DENSE] = np.inf
            break
        kept, capacity = begin, 1.0
        for at in range(begin, end):
            variable = entries[at, _VARIABLE]
            needed = tallies[variable] < factors.holder_offsets[variable + 1] - factors.holder_offsets[variable]
            entries[kept, _VARIABLE], entries[kept, _JOINED], tallies[variable] = variable, tallies[variable], 0
            kept += needed
            capacity *= factors.domains[variable] if needed else 1
        offsets[step + 1] = kept
        rows, blind = (table[_ROWS, left], table[_BLIND_ROWS, left]) if left != UNIT else (1.0, 1.0)
        if factor == JOIN:
            rows, pairs = rows + table[_ROWS, step - 1], blind / shared * table[_BLIND_ROWS, step - 1]
        else:
            pairs = blind * added * (1.0 if model == Model.DENSE.value else factors.densities[factor])
        pairs = max(pairs, 1.0)
        table[_BLIND_ROWS, step], share = min(pairs, capacity), 1.0
        if model == Model.MERGED.value:
            pairs = min(pairs, 1e100) ** 1.6 * (min(shared, 1e100) ** 0.7 if factor == JOIN else 1.0)
        if model != Model.DENSE.value and pairs > _SMALL:
            # Masks with a structure are far from independent, so that their shares only break ties.
            share = _share_passing(factors, plan, step, entries, begin, kept, tallies)
            share **= 0.1 if model == Model.MERGED.value else 1.0
        table[_ROWS, step] = table[_BLIND_ROWS, step] * share
        table[_WORK, step] = (table[_WORK, step - 1] if step else 0.0) + (rows + pairs * share) / 2 + _SMALL / 5
        table[_BLIND_WORK, step] = (table[_BLIND_WORK, step - 1] if step else 0.0) + pairs + _SMALL / 5
    return len(plan.factor)


@inlined
def _share_passing(
    factors: Factors, plan: Plan, step: int, entries: Indices, begin: int, end: int, marks: Indices
) -> float:
    """The share of rows that the masks still to come, of players in the separator, can be expected to allow."""
    for at in range(begin, end):
        marks[entries[at, _VARIABLE]] = 1
    share = 1.0
    for at in range(begin, end):
        player = entries[at, _VARIABLE]
        if player < len(factors.variables) and not plan.first[step] <= plan.position[player] <= step:
            completions = 1
            for held in range(factors.scope_offsets[player], factors.scope_offsets[player + 1]):
                completions *= 1 if marks[factors.scopes[held]] else factors.domains[factors.scopes[held]]
            share *= 1.0 - (1.0 - factors.densities[player]) ** min(completions, 64)
    for at in range(begin, end):
        marks[entries[at, _VARIABLE]] = 0
    return share
