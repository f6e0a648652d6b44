"""Write a report's folder."""

import json
import os
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import vl_convert

from ...core.errors import InputError
from ...core.text import atomic_write
from ..statistics.study import Study, study_of
from ..wording import counted, listed, one_line, shortened
from . import escaping
from .contents import FIGURE_NAMES, TABLE_NAMES, Contents, contents_of
from .latex import latex, layout_of
from .provenance import Origin, origins_of
from .sentences import RULE, findings_of
from .table import Table

_RUN_COLUMNS = [
    *["instance", "sweep", "task", "solver", "status", "seconds"],
    *["players", "width", "seed", "peak_memory", "count", "welfare", "bound", "confirmed", "message"],
]


def write_report(frame: pd.DataFrame, folder: str | os.PathLike[str], *, title: str | None = None) -> Path:
    """Write results.csv, report.html, report.md, figures/ and tables/ into `folder`, and return report.html."""
    study, folder = study_of(frame), Path(folder)
    try:
        for part in ("figures", "tables"):
            (folder / part).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make the folder: {error.strerror}") from None
    _write(folder / "results.csv", escaping.csv_text(_to_nanoseconds(frame)))
    contents, origins, templates = contents_of(study), origins_of(frame), _templates()
    _write_figures(contents, folder / "figures")
    write_tables(contents.tables, folder / "tables")
    page = {
        "title": one_line(title or _title(origins)),
        "extent": _extent(study),
        "rule": RULE,
        "findings": findings_of(study),
        "contents": contents,
        "origins": origins,
    }
    _write(folder / "report.md", templates.get_template("report.md").render(page))
    _write(folder / "report.html", templates.get_template("report.html").render(page | _scripts(study, contents)))
    return folder / "report.html"


def _to_nanoseconds(frame: pd.DataFrame) -> pd.DataFrame:
    """Further digits of a time are only the rounding error of a subtraction, and a quarter of the file."""
    return frame.round({name: 9 for name in frame.select_dtypes(float) if "seconds" in str(name)})


def _write_figures(contents: Contents, folder: Path) -> None:
    for figure in contents.figures:
        svg = vl_convert.vegalite_to_svg(figure.spec, allowed_base_urls=[])
        _write(folder / f"{figure.name}.svg", svg)
        _write(folder / f"{figure.name}.pdf", vl_convert.svg_to_pdf(svg))
    _remove(folder, set(FIGURE_NAMES) - {figure.name for figure in contents.figures}, ["svg", "pdf"])


def write_tables(tables: list[Table], folder: Path) -> None:
    template = _templates().get_template("table.tex")
    for table in tables:
        _write(folder / f"{table.name}.csv", escaping.csv_text(table.data))
        _write(folder / f"{table.name}.tex", template.render(table=table, layout=layout_of(table)))
    _remove(folder, set(TABLE_NAMES) - {table.name for table in tables}, ["csv", "tex"])


def _write(path: Path, content: str | bytes) -> None:
    with atomic_write(path) as file:
        file.write(content.encode(errors="replace") if isinstance(content, str) else content)


def _remove(folder: Path, names: set[str], suffixes: list[str]) -> None:
    for name in names:
        for suffix in suffixes:
            (folder / f"{name}.{suffix}").unlink(missing_ok=True)


def _templates() -> jinja2.Environment:
    folder = files("pnebench.reports") / "templates"
    templates = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: (folder / name).read_text(encoding="utf-8")),
        autoescape=jinja2.select_autoescape(["html"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {"markdown": escaping.markdown, "fenced": escaping.fenced, "latex": latex}
    return templates


def _title(origins: list[Origin]) -> str:
    suites = list(dict.fromkeys(origin.suite for origin in origins if origin.suite))
    return f"pnebench report: {listed(suites)}" if suites else "pnebench report"


def _extent(study: Study) -> str:
    runs, solvers = counted(len(study.runs), "run"), counted(len(study.solvers), "solver")
    games, sweeps = counted(study.runs["game"].nunique(), "game"), counted(study.sweeps["primary"].sum(), "sweep")
    return f"{runs} of {solvers} on {games} in {sweeps}. A workload is one point of a sweep, with all its seeds."


@cache
def _chart_library() -> str:
    return vl_convert.javascript_bundle()  # type: ignore[call-arg, unused-ignore]


def _scripts(study: Study, contents: Contents) -> dict[str, Any]:
    """What the page needs to draw its charts and its table of runs with no network."""
    labels = study.by_sweep(study.workloads.reset_index(names="workload")[["workload"]]).groupby("workload")["label"]
    runs = study.runs.assign(sweep=study.runs["workload"].map(labels.first()))
    for name, length in (("count", 24), ("welfare", 24), ("bound", 24), ("message", 300)):
        runs[name] = runs[name].map({text: shortened(text, length) for text in runs[name].unique()})
    runs = runs.sort_values("status", key=lambda status: status != "wrong", kind="stable")[_RUN_COLUMNS]
    runs = runs.loc[:, (runs.notna() & (runs != "")).any()]
    return {
        "library": _chart_library(),
        "specs": escaping.script_json(json.dumps({figure.name: figure.spec for figure in contents.figures})),
        "runs": escaping.script_json(runs.to_json(orient="split", index=False, double_precision=6)),
    }
