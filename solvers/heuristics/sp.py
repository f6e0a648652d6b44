"""Survey-inspired decimation of any formula, and of a game's."""

from collections.abc import Generator, Iterable

import numpy as np

from ..encodings.clauses import Formula
from ..encodings.cnf import Assignment, Cnf
from .annealing import Notes, repair
from .chain import Chain
from .decimation import FIRST_SWEEPS, STEP_SWEEPS, TOLERANCE, strongest
from .residual import FREE, TRUE, Residual
from .surveys import Surveys
from .walksat import walksat

# Surveys below this say nothing, and local search takes over.
TRIVIAL = 0.01
_NOISE = 0.5
_FLIPS_PER_VARIABLE = 16


class SurveySearch:
    """Rounds of SP(ρ) from random surveys. `values` is the latest assignment, which need not satisfy `cnf`."""

    def __init__(self, cnf: Cnf, rho: float, damping: float, rng: np.random.Generator, notes: Notes):
        self.values: Assignment = np.zeros(cnf.variables + 1, np.bool_)
        self._residual = Residual(cnf)
        self._surveys = Surveys(self._residual, rho)
        self._damping, self._rng, self._notes = damping, rng, notes
        notes["converged"] = False

    def decimate(self, round_number: int) -> Generator[None]:
        """Fix the most biased variables a few at a time, until the surveys are trivial or no clause is open."""
        residual, surveys, notes = self._residual, self._surveys, self._notes
        notes["stage"] = "propagation"
        residual.reset(self._rng)
        try:
            yield
            notes["converged"] = yield from surveys.propagate(self._damping, TOLERANCE, FIRST_SWEEPS)
            notes.update(stage="decimation", largest_survey=surveys.largest())
            while surveys.largest() > TRIVIAL:
                free = np.flatnonzero(residual.values[1:] == FREE) + 1
                biases = surveys.biases()[free]
                chosen = strongest(np.abs(biases), residual.variables, round_number)
                residual.fix((2 * free[chosen] + (biases[chosen] < 0)).astype(np.uint32))
                yield
                yield from surveys.propagate(self._damping, TOLERANCE, STEP_SWEEPS)
        finally:
            # This is also the best guess of a search that is stopped midway.
            fixed = residual.values != FREE
            self.values = np.where(fixed, residual.values == TRUE, surveys.biases() > 0)
            notes.update(sweeps=surveys.sweeps, fixed_variables=int(fixed.sum()))

    def finish(self, round_number: int) -> Generator[None]:
        """Run WalkSAT on the clauses that decimation has left open."""
        self._notes["stage"] = "finish"
        flips = _FLIPS_PER_VARIABLE * self._residual.variables << round_number
        return walksat(self._residual.clauses, self.values, flips, _NOISE, self._rng)


def search_game(
    search: SurveySearch, formula: Formula, chain: Chain, rounds: Iterable[int], finish: bool, notes: Notes
) -> Generator[None]:
    """Rounds of `search` on a game's formula. `chain` keeps the best profile that they suggest."""

    def offered(steps: Generator[None]) -> Generator[None]:
        try:
            yield from steps
        finally:
            # An assignment that breaks clauses may spell a number beyond the last strategy.
            chain.jump(np.minimum(formula.booleans.decode(search.values), chain.constraints.strategies - 1))
        yield

    for number in rounds:
        notes["rounds"] = number + 1
        yield from offered(search.decimate(number))
        if finish:
            yield from offered(search.finish(number))
            yield from repair(chain, number)
