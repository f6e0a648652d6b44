"""The progress of a suite: a bar on a terminal, and a line for each run in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Column

from ..execution.dispatching import Step
from .terminal import printable, tell


@contextmanager
def showing_progress() -> Iterator[Callable[[Step], None]]:
    if not sys.stderr.isatty():
        yield _log
        return
    doing = TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=1))
    columns = BarColumn(20), MofNCompleteColumn(), TimeElapsedColumn(), doing
    # It is drawn rarely, since it shares the machine with a solver that is being timed.
    with Progress(*columns, console=Console(stderr=True), transient=True, expand=True, refresh_per_second=2) as bar:
        task = bar.add_task("starting", total=None)

        def show(step: Step) -> None:
            text = "writing the results" if step.done == step.due else f"{step.run.solver} on {step.run.instance}"
            bar.update(task, completed=step.done, total=step.due, description=printable(text))

        yield show


def _log(step: Step) -> None:
    if step.result:
        took = f" in {step.result.seconds['total']:.3f} s" if step.result.seconds.get("total") else ""
        tell(f"[{step.done}/{step.due}] {step.run.solver} on {step.run.instance}: {step.result.status}{took}")
