"""`pnebench report` and `pnebench compare`, and the summary that `run` shares with them."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .terminal import NO_ANSWER, counted, print_table, say, tell

if TYPE_CHECKING:
    import pandas as pd

_MOST_LISTED = 10


def report(
    sources: Annotated[
        list[Path], typer.Argument(metavar="DIR...", help="Folders of runs, or JSON files of pytest --benchmark-json.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write it.  [default: the folder, if there is one]")
    ] = None,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The report's title.")] = None,
) -> None:
    """Draw the report again from stored runs, without solving."""
    from ...reports import write_report
    from ..storage.results import load_results

    frame = load_results(*sources)
    page = write_report(frame, out or _report_folder(sources), title=title)
    print_summary(frame, page)


def _report_folder(sources: list[Path]) -> Path:
    """A merged report must not replace that of one of its parts."""
    if len(sources) > 1:
        return Path("results", "merged")
    if sources[0].is_dir():
        return sources[0]
    return Path("results", sources[0].stem) if sources[0].suffix.lower() == ".json" else sources[0].parent


def print_summary(frame: "pd.DataFrame", page: Path | None) -> None:
    """Wrong answers, the table of solvers, and where the report is. Exits with 1 after a wrong answer."""
    from ...reports import summary_table
    from ...reports.pages.sentences import busy_warnings

    wrong = _troubles(frame, "wrong")
    if wrong:
        say(f"{counted(len(wrong), 'WRONG ANSWER', 'WRONG ANSWERS')}:", *wrong[:_MOST_LISTED], "")
    table = summary_table(frame)
    repeated = table["sweep"].duplicated().tolist()
    rows = [
        ["" if again else row["sweep"], row["solver"], _solved(row), *_figures(row, "par2", "shifted_geometric_mean")]
        for row, again in zip(table.to_dict("records"), repeated, strict=True)
    ]
    headers = ["sweep", "solver", "solved", "PAR-2 (s)", "shifted geom. mean (s)"]
    print_table(headers, rows, numeric=headers[2:])
    tally = ", ".join(f"{count} {status}" for status, count in frame["status"].value_counts().items())
    say("", f"{counted(len(frame), 'run')}: {tally}.", *([f"Report: {page}"] if page else []))
    if errors := _troubles(frame, "error"):
        heading = f"{counted(len(errors), 'run')} ended in an error; `pnebench run --retry` tries again:"
        tell("\n".join([heading, *errors[:_MOST_LISTED]]))
    for row in frame[frame["status"] == "unsupported"].drop_duplicates("solver").to_dict("records"):
        tell(f"Not supported by {row['solver']}: {row['message']}")
    for warning in busy_warnings(frame):
        tell(warning)
    if wrong:
        raise typer.Exit(NO_ANSWER)


def _troubles(frame: "pd.DataFrame", status: str) -> list[str]:
    rows = frame[frame["status"] == status].to_dict("records")
    return [f"  {row['solver']} on {row['instance']}: {row['message']}" for row in rows]


def _solved(row: dict[Any, Any]) -> str:
    return f"{row['solved']}/{row['games']}" + (f", {row['skipped']} skipped" if row.get("skipped") else "")


def _figures(row: dict[Any, Any], *keys: str) -> list[str]:
    return ["-" if math.isnan(row[key]) else f"{row[key]:.3f}" for key in keys]


def compare(
    before: Annotated[Path, typer.Argument(metavar="BEFORE", help="A folder of runs, or pytest-benchmark JSON.")],
    after: Annotated[Path, typer.Argument(metavar="AFTER", help="The same, to be compared with it.")],
    threshold: Annotated[float, typer.Option(metavar="RATIO", help="The ratio of times that is a slowdown.")] = 1.25,
) -> None:
    """Find changed answers and slowdowns between two runs."""
    from ... import reports
    from ..storage.results import load_results

    comparison = reports.compare(load_results(before), load_results(after), threshold=threshold)
    rows = [
        [row["sweep"], row["solver"], str(row["pairs"]), *_figures(row, "ratio"), _interval(row)]
        for row in comparison.table.to_dict("records")
    ]
    headers = ["sweep", "solver", "pairs", "time after / before", "95% interval"]
    print_table(headers, rows, numeric=headers[2:])
    for title, sentences in (("Changed answers:", comparison.changed_answers), ("Slowdowns:", comparison.slowdowns)):
        if sentences:
            say("", title, *(f"  {sentence}" for sentence in sentences))
    if not comparison.ok:
        raise typer.Exit(NO_ANSWER)
    say("", f"No changed answer, and no slowdown past {threshold:g} times.")


def _interval(row: dict[Any, Any]) -> str:
    return "-" if math.isnan(row["low"]) else " to ".join(_figures(row, "low", "high"))
