"""From the marginals of belief propagation to a profile."""

from collections.abc import Generator, Iterable
from dataclasses import dataclass

import numpy as np

from .annealing import Notes, repair
from .beliefs import Beliefs
from .chain import Chain
from .decimation import FIRST_SWEEPS, STEP_SWEEPS, TOLERANCE, strongest


@dataclass(frozen=True)
class BeliefSearch:
    """Rounds of belief propagation from random messages. `chain` keeps the best profile that they suggest."""

    beliefs: Beliefs
    chain: Chain
    epsilon: float
    damping: float
    notes: Notes

    def run(self, rounds: Iterable[int], finish: bool, rng: np.random.Generator) -> Generator[None]:
        self.notes["converged"] = False
        for number in rounds:
            self.notes.update(rounds=number + 1, stage="propagation")
            self.beliefs.reset(rng)
            try:
                self.notes["converged"] = yield from self._propagate(FIRST_SWEEPS)
                self.notes["stage"] = "decimation"
                yield from self._decimate(number)
            finally:
                # This is also the best guess of a search that is stopped midway.
                self.chain.jump(self.beliefs.likeliest()[0])
                self.notes["sweeps"] = self.beliefs.sweeps
            yield
            if finish:
                self.notes["stage"] = "finish"
                yield from repair(self.chain, number)

    def _propagate(self, sweeps: int) -> Generator[None, None, bool]:
        return self.beliefs.propagate(self.epsilon, self.damping, TOLERANCE, sweeps)

    def _decimate(self, round_number: int) -> Generator[None]:
        """Fix the surest players a few at a time, and let the others adapt."""
        free = np.arange(self.chain.constraints.players)
        while len(free):
            profile, confidence = self.beliefs.likeliest()
            self.chain.jump(profile)
            yield
            chosen = strongest(confidence[free], len(profile), round_number)
            self.beliefs.fix(free[chosen], profile[free[chosen]])
            free = np.delete(free, chosen)
            yield from self._propagate(STEP_SWEEPS)
