"""Run a suite into a folder, resuming where the folder's store left off."""

import logging
import os
import re
import shlex
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from ... import reports
from ...core.errors import InputError, suggestion
from ...core.memory import format_bytes, free_memory
from ..machine import usable_cores
from ..plans.suite_file import Suite, read_suite
from ..plans.user_code import importing_from
from ..storage.privacy import without_paths
from ..storage.records import Conditions, Invocation, RunKey
from ..storage.results import load_results
from ..storage.store import Store, writing
from .dispatching import Dispatcher, Step
from .executors import Executor, LocalExecutor
from .resuming import CHANGED_CHOICES, backlog, merged

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger("pnebench")


@dataclass(frozen=True)
class Options:
    jobs: int = 1
    scheduler: str | None = None
    retry: bool = False
    changed: str = "refuse"
    report: bool = True

    def __post_init__(self) -> None:
        if self.jobs < 1:
            raise InputError(f"--jobs must be at least 1, not {self.jobs}")
        if self.jobs > 1 and self.scheduler:
            raise InputError("--jobs is for this machine; with --scheduler, the workers' threads set the number")
        if self.changed not in CHANGED_CHOICES:
            raise InputError(f"--changed cannot be {self.changed!r}; {suggestion(self.changed, CHANGED_CHOICES)}")


def run_suite(
    suite: str | os.PathLike[str] = "quick",
    out: str | os.PathLike[str] | None = None,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    retry: bool = False,
    changed: str = "refuse",
    report: bool = True,
) -> "pd.DataFrame":
    """Do what `pnebench run` does, and return the folder's results as `load_results` would.

    `suite` is a built-in suite's name or a file. `out` is by default results/NAME. Notices go to the logger
    "pnebench". A wrong answer raises nothing: look for the status `wrong`.
    """
    options = Options(jobs, scheduler, retry, changed, report)
    loaded = read_suite(suite)
    return execute(loaded, output_folder(loaded, out), options)


def output_folder(suite: Suite, out: str | os.PathLike[str] | None) -> Path:
    return Path("results", re.sub(r"[^\w.-]+", "-", suite.name).strip(".-") or "suite") if out is None else Path(out)


def execute(
    suite: Suite, folder: Path, options: Options, watch: Callable[[Step], None] = lambda _: None
) -> "pd.DataFrame":
    with writing(folder) as store:
        with importing_from(suite.folders), closing(_executor(suite, options)) as executor:
            solvers = {planned.run.solver: planned.solver for planned in suite.runs}
            conditions = {spec: executor.conditions(solver) for spec, solver in solvers.items()}
            due = _resume(suite, folder, store, conditions, options)
            store.begin(_invocation(suite, merged(conditions.values()), executor.slots()))
            Dispatcher(store, folder, executor, conditions, options.changed == "keep", watch).run(suite.runs, due)
        frame = load_results(folder)
        if options.report:
            reports.write_report(frame, folder)
    return frame


def _executor(suite: Suite, options: Options) -> Executor:
    if options.scheduler:
        from .cluster import ClusterExecutor

        return ClusterExecutor(options.scheduler, suite.folders)
    if options.jobs > usable_cores():
        log.warning("%d jobs on %d cores will slow each other down.", options.jobs, usable_cores())
    if (memory := options.jobs * max(planned.run.memory_limit for planned in suite.runs)) > free_memory():
        log.warning("The limits allow %s of memory, but %s is free.", *map(format_bytes, (memory, free_memory())))
    return LocalExecutor(options.jobs, suite.folders)


def _resume(
    suite: Suite, folder: Path, store: Store, conditions: dict[str, Conditions], options: Options
) -> set[RunKey]:
    """The runs to make now, once the rows made under other conditions have been dealt with."""
    found = backlog(suite.runs, store.rows(), conditions, options.retry)
    due, names = found.due, {planned.run.key: planned.sweep for planned in suite.runs}
    if found.stale:
        what = f"{len(found.stale)} stored runs were made under other conditions ({found.changes()})"
        if options.changed == "refuse":
            raise InputError(f"{folder}: {what}; use another --out, --changed redo or --changed keep")
        log.warning("%s; %s them.", what, "keeping" if options.changed == "keep" else "replacing")
        if options.changed == "redo":
            store.remove_rows(found.stale)
            due |= found.stale.keys() & names.keys()
    stored = store.sweeps()
    store.rename_sweeps({key: name for key, name in names.items() if stored.get(key, name) != name})
    if done := len(names.keys() & stored.keys()) if not options.retry else len(names) - len(due):
        log.info("%d of the %d runs are already in %s.", done, len(names), folder)
    if others := len(stored.keys() - names.keys()):
        log.warning("%d stored runs are not in this suite. They stay in the report.", others)
    return due


def _invocation(suite: Suite, conditions: Conditions, jobs: int) -> Invocation:
    argument = Path(suite.argument).name if Path(suite.argument).is_absolute() else suite.argument
    return Invocation(
        started=datetime.now(UTC).isoformat(timespec="seconds"),
        suite=suite.name,
        suite_text=without_paths(suite.text),
        command=shlex.join(["pnebench", "run", argument, *(["--jobs", str(jobs)] if jobs > 1 else [])]),
        machine=conditions.machine,
        versions=conditions.versions,
        jobs=jobs,
    )
