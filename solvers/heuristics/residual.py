"""What is left of a formula while its variables are being fixed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import lean_kernel
from ...core.ragged import Offsets
from ...core.transposing import transpose
from ..encodings.cnf import Cnf

# The literal v has the code 2v and its negation 2v + 1, so that `code ^ 1` negates.
Codes = NDArray[np.uint32]
# One for each variable, from 1.
Values = NDArray[np.int8]
FREE, FALSE, TRUE = -1, 0, 1


class Clauses(NamedTuple):
    """Clause i is `codes[offsets[i]:offsets[i + 1]]`, with no variable twice."""

    offsets: Offsets
    codes: Codes

    def occurrences(self, variables: int) -> "Clauses":
        """The transpose: for each code, the numbers of the clauses that hold it."""
        starts, holders = transpose(self.offsets, self.codes.view(np.int32), 2 * variables + 2)
        return Clauses(starts, holders.view(np.uint32))


class Residual:
    """A partial assignment, closed under unit propagation, and the clauses that it leaves open.

    A clause that has become false is dropped, so that the rest of the assignment still gets good values. Each
    literal of the open clauses has a number in `surveys`, which stays with it as the formula shrinks.
    """

    def __init__(self, cnf: Cnf):
        codes = (2 * np.abs(cnf.literals) + (cnf.literals < 0)).astype(np.uint32)
        self.variables = cnf.variables
        self.clauses = self._whole = Clauses(cnf.offsets, codes)
        self.surveys = np.empty(0)
        self.values: Values = np.full(cnf.variables + 1, FREE, np.int8)
        self._occurrences = self._whole.occurrences(cnf.variables)
        self._trail = np.empty(cnf.variables, np.uint32)
        # For each clause, how many literals are not false. Counting them anew would be quadratic in a hub's degree.
        self._hopes = np.diff(cnf.offsets)

    def reset(self, rng: np.random.Generator) -> None:
        """Go back to what the unit clauses imply, with random surveys."""
        offsets, codes = self._whole
        self.values[:] = FREE
        self._hopes = np.diff(offsets)
        self.clauses, self.surveys = Clauses(offsets.copy(), codes.copy()), rng.random(len(codes))
        self.fix(codes[offsets[:-1][np.diff(offsets) == 1]])

    def fix(self, codes: Codes) -> None:
        """Make these literals true in turn. One that propagates to a false clause is made false instead."""
        _decide(self._whole, self._occurrences, self.values, self._hopes, self._trail, codes)
        clauses = _shrink(self.clauses, self.surveys, self.values)
        offsets = self.clauses.offsets[: clauses + 1]
        self.clauses, self.surveys = Clauses(offsets, self.clauses.codes[: offsets[-1]]), self.surveys[: offsets[-1]]


@lean_kernel
def _decide(
    clauses: Clauses, occurrences: Clauses, values: Values, hopes: Offsets, trail: Codes, decisions: Codes
) -> None:
    for code in decisions:
        if values[code >> 1] != FREE:
            continue
        size, consistent = _propagate(clauses, occurrences, values, hopes, trail, np.int64(code))
        if not consistent:
            for index in range(size):
                values[trail[index] >> 1], false = FREE, trail[index] ^ 1
                for entry in range(occurrences.offsets[false], occurrences.offsets[false + 1]):
                    hopes[occurrences.codes[entry]] += 1
            _propagate(clauses, occurrences, values, hopes, trail, np.int64(code ^ 1))


@lean_kernel
def _propagate(
    clauses: Clauses, occurrences: Clauses, values: Values, hopes: Offsets, trail: Codes, code: np.int64
) -> tuple[int, bool]:
    """Make `code` and all that it implies true. Returns their number in `trail`, and whether no clause became false."""
    trail[0], values[code >> 1] = code, 1 - (code & 1)
    head, size, consistent = 0, 1, True
    while head < size:
        false = trail[head] ^ 1
        head += 1
        for index in range(occurrences.offsets[false], occurrences.offsets[false + 1]):
            clause = occurrences.codes[index]
            hopes[clause] -= 1
            if hopes[clause] == 0:
                consistent = False
            elif hopes[clause] == 1:
                for entry in range(clauses.offsets[clause], clauses.offsets[clause + 1]):
                    last = clauses.codes[entry]
                    if values[last >> 1] == FREE:
                        trail[size], values[last >> 1] = last, 1 - (last & 1)
                        size += 1
    return size, consistent


@lean_kernel
def _shrink(clauses: Clauses, surveys: NDArray[np.float64], values: Values) -> int:
    """Move the free literals of the open clauses to the front, and return the number of those clauses.

    A literal is false when its variable's value equals its lowest bit.
    """
    offsets, codes = clauses
    kept = end = stop = 0
    for clause in range(len(offsets) - 1):
        start, stop, satisfied = stop, offsets[clause + 1], False
        for entry in range(start, stop):
            value = values[codes[entry] >> 1]
            if value == FREE:
                codes[end], surveys[end] = codes[entry], surveys[entry]
                end += 1
            elif value != codes[entry] & 1:
                satisfied = True
        if satisfied or end == offsets[kept]:
            end = offsets[kept]
        else:
            kept += 1
            offsets[kept] = end
    return kept
