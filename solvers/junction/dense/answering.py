"""Answer `count`, `marginals` and `sample` on dense tables, or decline in favour of the sparse ones."""

from ...clock import Clock
from ...constraints.model import Constraints
from ...contract import Answer, Request, Task, verdict
from ..estimate import Estimate
from ..memory import Memory
from ..sparse.passing import Resources
from .choosing import chosen_plan, seconds_for
from .fitting import Fit, fitted, fitted_whole
from .passes import Passes
from .planning import Plan

TASKS = frozenset({Task.COUNT, Task.MARGINALS, Task.SAMPLE})
# What an estimate may spend on the tree.
_ESTIMATE_SECONDS = 0.02


def answer(constraints: Constraints, request: Request, resources: Resources) -> Answer | None:
    """None if the task or the constraints are of another kind, or the sparse tables promise better."""
    if request.task not in TASKS:
        return None
    with resources.clock.phase("decompose"):
        plan = chosen_plan(constraints, request, resources.clock)
    return None if plan is None else answer_by(plan, constraints, request, resources)


def estimate(constraints: Constraints, request: Request) -> Estimate | None:
    """None where `answer` would decline. It searches less for a tree, so a long run is overestimated."""
    plan = chosen_plan(constraints, request, Clock(), _ESTIMATE_SECONDS) if request.task in TASKS else None
    return None if plan is None else Estimate(seconds_for(plan, request), {**plan.statistics()})


def answer_by(plan: Plan, constraints: Constraints, request: Request, resources: Resources) -> Answer | None:
    """None if no slicing brings the tables within the memory limit."""
    clock, passes = resources.clock, _finished_passes(plan, request.task, resources)
    if passes is None:
        return None
    clock.note(**passes.statistics())
    with clock.phase("extract"):
        count = passes.count
        if request.task == Task.SAMPLE:
            profiles = passes.sampler().draw(request.limit or 1, request.seed, clock) if count else []
            return Answer(verdict(count > 0), profiles=profiles)
        if request.task == Task.MARGINALS:
            rows = zip(passes.marginals(clock), constraints.strategies.tolist(), strict=True)
            return Answer(verdict(count > 0), count=count, marginals=[row[:size] for row, size in rows])
        return Answer(verdict(count > 0), count=count)


def _finished_passes(plan: Plan, task: Task, resources: Resources) -> Passes | None:
    """Whenever more rows survive than an arena holds, start again with twice the forecast."""
    clock, memory, surprise = resources.clock, Memory(resources.memory_limit), 1.0
    while True:
        with clock.phase("decompose"):
            if task == Task.SAMPLE:
                fit: Fit | None = fitted_whole(plan, memory, resources.threads, surprise)
            else:
                fit = fitted(plan, task == Task.MARGINALS, memory, resources.threads, surprise)
        if fit is None:
            return None
        clock.note(**fit.plan.statistics())
        with clock.phase("search"):
            if (passes := Passes(fit, task)).run(clock):
                return passes
        surprise *= 2
