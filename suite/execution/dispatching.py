"""Hand the due runs to an executor, and store each row as it comes back."""

import logging
import re
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from pathlib import Path

from ... import games
from ...core.errors import InputError
from ...generators import Instance
from ...solvers import Status
from ..plans.instances import Origin, measure
from ..plans.sweeps import Planned
from ..storage.conditions import changed_conditions
from ..storage.privacy import anonymous
from ..storage.records import SKIPPED, Conditions, Result, Row, Run, RunKey
from ..storage.store import Store
from ..storage.verdicts import judge
from .executors import Executor
from .jobs import Job
from .skipping import Ladders

log = logging.getLogger("pnebench")

# Above this many payoffs, a game that is kept is written as .npz.
_READABLE_PAYOFFS = 10**6


@dataclass(frozen=True)
class Step:
    """A run that starts (`result` is None) or has ended, when `done` of the `due` runs have."""

    run: Run
    result: Result | None
    done: int
    due: int


@dataclass
class Dispatcher:
    """`conditions` are those expected for each solver. Unless `mixing`, a row made under others stops the run."""

    store: Store
    folder: Path
    executor: Executor
    conditions: dict[str, Conditions]
    mixing: bool
    watch: Callable[[Step], None]

    def __post_init__(self) -> None:
        self._facts = self.store.instances()
        self._statuses: dict[RunKey, str] = {row.run.key: row.result.status for row in self.store.rows()}
        self._running: dict[Future[Row], tuple[Planned, Job]] = {}
        self._latest: tuple[str, Instance | str] = ("", "")
        self._kept: set[str] = set()
        self._done = self._due = 0

    def run(self, runs: list[Planned], due: set[RunKey]) -> None:
        ladders = Ladders(runs)
        self._due = len(due)
        todo = [planned for planned in runs if planned.run.key in due]
        self.executor.prepare([p.run.solver for p in todo if ladders.blocking_width(p, self._statuses) is None])
        for planned in todo:
            # With one slot this waits for the solver, so that nothing else runs while it is timed.
            while len(self._running) >= self.executor.slots() or self._is_undecided(planned, ladders):
                self._collect()
            self._start(planned, ladders.blocking_width(planned, self._statuses))
        while self._running:
            self._collect()

    def _is_undecided(self, planned: Planned, ladders: Ladders) -> bool:
        return ladders.is_undecided(planned, self._statuses, {job.run.key for _, job in self._running.values()})

    def _start(self, planned: Planned, blocking_width: int | None) -> None:
        run, conditions = planned.run, self.conditions[planned.run.solver]
        self.watch(Step(run, None, self._done, self._due))
        # Even a skipped run needs the instance's facts, for its place in the report.
        instance = "" if blocking_width is not None and run.instance in self._facts else self._instance(planned.origin)
        if blocking_width is not None:
            result = Result(SKIPPED, message=f"it timed out on every seed at width {blocking_width}")
            self._record(planned, Row(run, conditions, result))
        elif isinstance(instance, str):
            self._record(planned, Row(run, conditions, Result(str(Status.ERROR), message=instance)))
        else:
            certificate = instance.decomposition if planned.solver.wants_certificate else None
            job = Job(run, planned.solver, instance.game, certificate)
            self._statuses.pop(run.key, None)
            self._running[self.executor.submit(job)] = planned, job

    def _collect(self) -> None:
        # The time-out lets new workers be noticed, and lets Ctrl-C through on Windows.
        for future in wait(self._running, timeout=1, return_when=FIRST_COMPLETED).done:
            (planned, job), row = self._running.pop(future), future.result()
            changes = list(changed_conditions(self.conditions[row.run.solver], row.conditions))
            if changes and not self.mixing:
                raise InputError(
                    f"the workers differ: {changes[0]}; use like workers, or accept it with --changed keep"
                )
            self._record(planned, row)
            self._keep_if_disputed(row.run.instance, job.game)

    def _record(self, planned: Planned, row: Row) -> None:
        if not row.result.status == self._statuses.get(row.run.key) == SKIPPED:
            self.store.add_row(row, planned.sweep)
        self._statuses[row.run.key] = row.result.status
        self._done += 1
        self.watch(Step(row.run, row.result, self._done, self._due))

    def _instance(self, origin: Origin) -> Instance | str:
        """The instance, or why it cannot be made. Its runs are consecutive, so only the latest is held."""
        if self._latest[0] != origin.name:
            self._latest = ("", "")
            self._latest = origin.name, self._build(origin)
        return self._latest[1]

    def _build(self, origin: Origin) -> Instance | str:
        stored = self._facts.get(origin.name)
        try:
            instance = origin.build()
            digest = games.content_hash(instance.game)
            facts = stored if stored and stored.instance_hash == digest else measure(origin, instance, digest)
        except Exception as error:  # A user's generator may raise anything, and the rest of the suite can go on.
            self._facts[origin.name] = stored or origin.outline()
            self.store.set_instance(origin.name, self._facts[origin.name])
            return anonymous(f"the instance could not be made: {type(error).__name__}: {error}")
        if facts is not stored:
            if stored and stored.instance_hash and self.store.rows(origin.name):
                raise InputError(f"{origin.name} is no longer the game that the stored runs solved; use another --out")
            self._facts[origin.name] = facts
            self.store.set_instance(origin.name, facts)
        return instance

    def _keep_if_disputed(self, name: str, game: games.Game) -> None:
        if name in self._kept:
            return
        if any(verdict.status == Status.WRONG for verdict in judge(self.store.rows(name), self._facts[name])):
            suffix = ".json" if game.size <= _READABLE_PAYOFFS else ".npz"
            path = self.folder / "wrong" / (re.sub(r"[^\w.=-]+", "_", name).lstrip(".")[:200] + suffix)
            path.parent.mkdir(exist_ok=True)
            games.write_game(game, path)
            self._kept.add(name)
            log.warning("A wrong answer on %s. The game is kept in %s.", name, path)
