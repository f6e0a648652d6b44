"""Answer `count` and `marginals` on dense tables, or decline in favour of the sparse ones."""

from ...clock import Clock
from ...constraints.model import Constraints
from ...contract import Answer, Request, Task, verdict
from ..estimate import Estimate
from ..memory import Memory
from ..sparse.passing import Resources
from .choosing import chosen_plan
from .fitting import fitted
from .passes import ArenaFullError, Passes
from .planning import Plan

TASKS = frozenset({Task.COUNT, Task.MARGINALS})
# What an estimate may spend on the tree; and how many counts the marginals cost.
_ESTIMATE_SECONDS, _MARGINALS_FACTOR = 0.02, 6


def answer(constraints: Constraints, request: Request, resources: Resources) -> Answer | None:
    """None if the task or the constraints are of another kind, or the sparse tables promise better."""
    if request.task not in TASKS:
        return None
    with resources.clock.phase("decompose"):
        plan = chosen_plan(constraints, resources.clock)
    return None if plan is None else answer_by(plan, constraints, request.task, resources)


def estimate(constraints: Constraints, request: Request) -> Estimate | None:
    """None where `answer` would decline. It searches less for a tree, so a long run is overestimated."""
    plan = chosen_plan(constraints, Clock(), _ESTIMATE_SECONDS) if request.task in TASKS else None
    if plan is None:
        return None
    return Estimate(plan.seconds * (_MARGINALS_FACTOR if request.task == Task.MARGINALS else 1), {**plan.statistics()})


def answer_by(plan: Plan, constraints: Constraints, task: Task, resources: Resources) -> Answer | None:
    """None if no slicing brings the tables within the memory limit."""
    clock, keep, surprise = resources.clock, task == Task.MARGINALS, 1.0
    while True:
        with clock.phase("decompose"):
            fit = fitted(plan, keep, Memory(resources.memory_limit), resources.threads, surprise)
        if fit is None:
            return None
        clock.note(**fit.plan.statistics())
        try:
            with clock.phase("search"):
                passes = Passes(fit, keep)
                passes.run(clock)
            break
        except ArenaFullError:
            surprise *= 2
    clock.note(**passes.statistics())
    with clock.phase("extract"):
        count, marginals = passes.count, None
        if keep:
            marginals = [
                row[:size] for row, size in zip(passes.marginals(clock), constraints.strategies.tolist(), strict=True)
            ]
        return Answer(verdict(count > 0), count=count, marginals=marginals)
