"""`pnebench run`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .reporting import print_summary
from .terminal import INTERRUPTED, announcing_compilation, counted, say, tell

if TYPE_CHECKING:
    from ..plans.suite_file import Suite


def run(
    suite: Annotated[
        str, typer.Argument(metavar="[SUITE]", help="A suite from `pnebench list`, or a .toml.")
    ] = "quick",
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder for the results.  [default: results/SUITE]")
    ] = None,
    jobs: Annotated[int, typer.Option(metavar="N", help="How many solvers run at once on this machine.")] = 1,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="List the runs and the worst-case time.")] = False,
    retry: Annotated[bool, typer.Option("--retry", help="Redo the stored errors and time-outs.")] = False,
    changed: Annotated[
        str,
        typer.Option(metavar="refuse|redo|keep", help="For stored runs of other limits, versions or machine."),
    ] = "refuse",
    no_report: Annotated[bool, typer.Option("--no-report", help="Only store the runs.")] = False,
) -> None:
    """Run a suite and write its report. The same command resumes."""
    from ..execution.whole_suite import Options, execute, output_folder
    from ..plans.suite_file import read_suite
    from .progress import showing_progress

    options = Options(jobs, scheduler, retry, changed, report=not no_report)
    loaded = read_suite(suite)
    if dry_run:
        _list_runs(loaded, jobs)
        return
    folder = output_folder(loaded, out)
    try:
        with showing_progress() as watch, announcing_compilation():
            frame = execute(loaded, folder, options, watch)
    except KeyboardInterrupt:
        tell(f"Stopped. The finished runs are in {folder}, and the same command resumes.")
        raise typer.Exit(INTERRUPTED) from None
    print_summary(frame, None if no_report else folder / "report.html")


def _list_runs(suite: "Suite", jobs: int) -> None:
    from ...core.memory import format_bytes

    runs = [planned.run for planned in suite.runs]
    rows = [["instance", "seed", "solver", "task", "repetition", "limits"]]
    for entry in runs:
        task = entry.task + (f" {entry.limit}" if entry.limit else "")
        limits = f"{entry.time_limit:g} s, {format_bytes(entry.memory_limit)}"
        rows.append([entry.instance, str(entry.seed), entry.solver, task, str(entry.repetition), limits])
    sizes = [max(map(len, column)) for column in zip(*rows, strict=True)]
    say(*("  ".join(map(str.ljust, row, sizes)).rstrip() for row in rows))
    limits_in_seconds = [entry.time_limit for entry in runs]
    worst = max(sum(limits_in_seconds) / jobs, *limits_in_seconds)
    instances = counted(len({entry.instance for entry in runs}), "instance")
    say(
        "",
        f"{counted(len(runs), 'run')} on {instances}. At worst {_duration(worst)} with {counted(jobs, 'job')}.",
    )


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.3g} s"
    return f"{seconds / 60:.3g} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
