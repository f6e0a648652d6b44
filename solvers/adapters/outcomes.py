"""From where a minimising search ended to its answer. CP-SAT and toulbar2 share this."""

from collections.abc import Callable
from dataclasses import dataclass

from ...games import Game, unsatisfied_players
from ..clock import Clock
from ..constraints.model import Constraints
from ..contract import Answer, Profile, Status, Task
from ..steps import closest, optimum
from .forking import stoppable

# Up to this many entries, weights and inputs, a solver's own timer is punctual, and a fork would only cost.
_SMALL_MODEL = 2**12


@dataclass(frozen=True)
class Outcome:
    """The best profile found, its cost, and a number that no profile's cost is below.

    For `closest` the cost counts excuses. With an objective, it is `offset` less the objective's total.
    """

    profile: Profile
    cost: int
    bound: int
    offset: int

    def answer(self, game: Game, constraints: Constraints, task: Task) -> Answer:
        if (objective := constraints.objective) is not None:
            total, most = self.offset - self.cost, min(self.offset - self.bound, objective.ceiling)
            return optimum(self.profile, objective.welfare(total), objective.welfare(most))
        if task == Task.EXISTS:
            return Answer(Status.EQUILIBRIUM, self.profile)
        if self.cost == self.bound:
            return closest(self.profile, self.cost)
        # Short of the optimum, the cost may count excuses that are not needed.
        unsatisfied = len(unsatisfied_players(game, self.profile))
        if unsatisfied <= max(self.bound, 0):
            return closest(self.profile, unsatisfied)
        return Answer(Status.UNKNOWN, self.profile, unsatisfied=unsatisfied, message="time ran out before a proof")


def out_of_time(clock: Clock) -> TimeoutError:
    """For a search that has stopped, with nothing in hand, a little before the limit."""
    return TimeoutError(f"no answer within {clock.elapsed() + clock.remaining():.4g} s")


def in_time(work: Callable[[], Answer], constraints: Constraints, clock: Clock) -> Answer:
    """Do `work` within the time limit, though the solvers do not look at their timers while they load a model."""
    size = len(constraints.masks) + len(constraints.sums.weights) + len(constraints.formulas.inputs)
    return work() if size <= _SMALL_MODEL else stoppable(work, clock)
