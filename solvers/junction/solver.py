"""The solver `jt`."""

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from ...core.errors import InputError
from ...games import Game
from ..clock import Clock
from ..contract import Answer, Request, Task, Unsupported
from ..in_process import require_task
from ..steps import objective_sign, timed_constraints
from .planning.routes import Route

_COUNTING = frozenset({Task.COUNT, Task.MARGINALS, Task.SAMPLE})


@dataclass(frozen=True)
class JunctionTree:
    """The reference: message passing on sparse tables over a junction tree of the game's MRF.

    `tree` is the route to a clique tree, and `seconds` what `lift`, `hypertree` and `heuristic` may spend on it.
    `lazy` says when `exists` is searched from the root down, on the automatic tree.
    """

    tree: Route = "auto"
    threads: int = 1
    seconds: float = 0.0
    lazy: Literal["first", "only", "never"] = "first"

    tasks: ClassVar[frozenset[Task]] = frozenset(
        {Task.EXISTS, Task.COUNT, Task.ENUMERATE, Task.SAMPLE, Task.MARGINALS, Task.CLOSEST, Task.BEST, Task.WORST}
    )
    packages: ClassVar[tuple[str, ...]] = ("numba", "goatd")

    def __post_init__(self) -> None:
        if not 1 <= self.threads <= 256:
            raise InputError(f"threads must be from 1 to 256, not {self.threads}")
        if not 0 <= self.seconds < np.inf:
            raise InputError(f"seconds must be a finite number, 0 or more, not {self.seconds}")

    def warm_up(self) -> None:
        from .warm import warm_up

        if self.lazy != "only":
            warm_up(self.tree != "auto", self.threads > 1)

    def prepare(self, game: Game, request: Request) -> None:
        from .warm import prepare

        if self.lazy != "only":
            prepare(request.task, not game.is_tabular)
        if self.tree == "auto" and request.task in _COUNTING:
            from .dense.warm import warm_up

            warm_up(request.task)
        if self.tree == "auto" and request.task == Task.EXISTS and self.lazy != "never":
            from .lazy import engine

            engine.warm_up(request.task)

    def solve(self, game: Game, request: Request, clock: Clock) -> Answer:
        from .sparse.passing import Resources
        from .tasks import answer

        require_task(self, request.task)
        if self.lazy == "only" and request.task != Task.EXISTS:
            raise Unsupported("the lazy search is for the task exists; leave out lazy=only")
        constraints = timed_constraints(game, clock, objective_sign(request.task))
        # Threads number the rows differently, and a seed must always give the same samples.
        threads = 1 if request.task == Task.SAMPLE else self.threads
        resources = Resources(clock, request.memory_limit, threads)
        if self.tree == "auto" and request.task in _COUNTING:
            from .dense import answering

            if (found := answering.answer(constraints, request, resources)) is not None:
                return found
        if self.tree == "auto" and request.task == Task.EXISTS and self.lazy != "never":
            from .lazy import engine

            if (found := engine.answer(constraints, request, resources)) is not None:
                return found
        if self.lazy == "only":
            raise Unsupported("the lazy search does not settle this; leave out lazy=only")
        return answer(game, constraints, request, resources, self.tree, self.seconds)
