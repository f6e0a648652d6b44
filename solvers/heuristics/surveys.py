"""The SP(ρ) updates of Maneva, Mossel and Wainwright: belief propagation at ρ = 0, survey propagation at ρ = 1.

The survey η from a clause to a variable is the probability that the clause needs the variable. For a literal, let S
be the product of 1 - η over its other clauses, and U that over the clauses of its negation. Then the literal is
forced to be false with probability (1 - ρU)S / (S + U - ρSU), and a survey is the product of that over the clause's
other literals.
"""

from collections.abc import Generator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import lean_kernel
from .residual import Clauses, Residual

Floats = NDArray[np.float64]

_LITERALS_PER_SLICE = 2**18
# Both 1 - η and the products are divided by, so neither may be zero.
_CERTAIN = 1 - 1e-12
_FLOOR = 1e-280


class Surveys:
    """SP(ρ) on the open clauses of `residual`, which keeps the surveys."""

    def __init__(self, residual: Residual, rho: float):
        self.residual = residual
        self.sweeps = 0
        self._rho = rho
        # For each code, the product of 1 - η over the clauses that hold it.
        self._products = np.ones(2 * residual.variables + 2)

    def propagate(self, damping: float, tolerance: float, sweeps: int) -> Generator[None, None, bool]:
        """Sweep over the clauses at most that often. Returns whether the surveys came to rest."""
        clauses, surveys = self.residual.clauses, self.residual.surveys
        cuts = np.searchsorted(clauses.offsets, np.arange(0, len(surveys), _LITERALS_PER_SLICE))
        slices = list(pairwise(sorted({*cuts.tolist(), len(clauses.offsets) - 1})))
        scratch = np.empty((3, np.diff(clauses.offsets).max(initial=0)))
        for _ in range(sweeps):
            self.sweeps += 1
            change = 0.0
            _multiply(clauses, surveys, self._products)
            for first, stop in slices:
                change = max(change, _sweep(clauses, surveys, self._products, first, stop, self._rho, damping, scratch))
                yield
            if change <= tolerance * (1 - damping):
                return True
        return False

    def largest(self) -> float:
        """The largest survey. Near zero, the surveys are trivial: they say nothing of any variable."""
        return float(self.residual.surveys.max(initial=0))

    def biases(self) -> Floats:
        """For each variable, the probability that it is true less that it is false: 0 outside the open clauses."""
        true, false = self._products[::2], self._products[1::2]
        return (false - true) / (true + false - self._rho * true * false)


@lean_kernel
def _multiply(clauses: Clauses, surveys: Floats, products: Floats) -> None:
    """Done anew for each sweep, so that no error from rounding or from the floor lasts."""
    for code in range(len(products)):
        products[code] = 1.0
    for entry in range(len(surveys)):
        products[clauses.codes[entry]] = max(products[clauses.codes[entry]] * (1 - surveys[entry]), _FLOOR)


@lean_kernel
def _sweep(
    clauses: Clauses,
    surveys: Floats,
    products: Floats,
    first: int,
    stop: int,
    rho: float,
    damping: float,
    scratch: Floats,
) -> float:
    """Update the surveys of these clauses, and return the largest change.

    For each literal of a clause, `scratch` holds S, the probability of being false, and the product of that
    probability over the literals before it.
    """
    change = 0.0
    for clause in range(first, stop):
        start, length = clauses.offsets[clause], clauses.offsets[clause + 1] - clauses.offsets[clause]
        before = after = 1.0
        for place in range(length):
            entry = np.uint64(start + place)
            code = clauses.codes[entry]
            same, opposite = min(products[code] / (1 - surveys[entry]), 1.0), products[np.uint32(code ^ 1)]
            forced = (1 - rho * opposite) * same
            false = forced / (forced + opposite)
            scratch[0, place], scratch[1, place], scratch[2, place] = same, false, before
            before *= false
        for back in range(length):
            slot = np.uint64(length - 1 - back)
            entry = np.uint64(start) + slot
            survey = min(damping * surveys[entry] + (1 - damping) * scratch[2, slot] * after, _CERTAIN)
            # Trivial surveys fall towards zero through the subnormal numbers, on which arithmetic is slow.
            survey = survey if survey > 1e-30 else 0.0
            change = max(change, abs(survey - surveys[entry]))
            surveys[entry] = survey
            products[clauses.codes[entry]] = max(scratch[0, slot] * (1 - survey), _FLOOR)
            after *= scratch[1, slot]
    return change
