"""Figures with a line for each workload, sweep or solver."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ..statistics.growth import DENSE_BOUND, ROWS_HELD
from ..statistics.runs import PHASES
from ..statistics.study import Study
from ..wording import counted, duration, size
from .curves import median_texts
from .panels import (
    Figure,
    data,
    finish,
    first_panels,
    grid,
    layer,
    log_axis,
    markers,
    side_by_side,
    tooltips,
    without_collections,
)
from .style import INK, MUTED, Palette, brief

_MOST_LINES = 60
_LENGTH = 560
# In the order of the phases, and alternately light and dark, so that neighbours differ in grey too.
_PHASE_COLOURS = ["#DDCC77", "#AA4499", "#88CCEE", "#117733", "#44475a", "#EE99AA", "#DDDDDD"]


def runtime_by_workload(study: Study, palette: Palette) -> Figure | None:
    """The workloads that lie on no axis: files, given graphs and single points."""
    rows, elsewhere = without_collections(study, study.by_sweep(study.medians).query("axis == ''"), 12)
    if rows.empty:
        return None
    rows, left_out = _first_lines(rows.assign(line=rows["label"] + (": " + rows["point"]).replace(": ", "")))
    rows = rows[["line", "solver", "median", "censored"]].assign(**median_texts(rows))
    spec = _dots(rows, "median", "seconds", palette, ["solver", "time", "range", "solved"])
    caption = "Medians over seeds. A hollow marker rests on unsolved games, which are drawn at the limit."
    return Figure("runtime-by-workload", "Runtime by workload", caption + elsewhere + left_out, spec)


def peak_memory(study: Study, palette: Palette) -> Figure | None:
    measured = study.by_sweep(study.medians).query("peak_memory > 0")
    if measured.empty:
        return None
    peaks = measured.groupby(["label", "solver"], sort=False)["peak_memory"].max().reset_index()
    rows, left_out = _first_lines(peaks.rename(columns={"label": "line"}).assign(peak=peaks["peak_memory"].map(size)))
    spec = _dots(rows, "peak_memory", "bytes", palette, ["solver", "peak"])
    caption = "The most resident memory that any run of the sweep used, libraries included."
    return Figure("peak-memory", "Peak memory", caption + left_out, spec)


def growth(fits: pd.DataFrame, palette: Palette, axis: str) -> Figure | None:
    """`fits` is the result of `growth_by_width` or `growth_by_players`."""
    rows = fits[fits["estimate"].notna().groupby(fits["sweep"]).transform("any").astype(bool)]
    if rows.empty:
        return None
    rows, left_out = first_panels(rows.rename(columns={"sweep": "label", "quantity": "solver"}))
    sign = "×" if axis == "width" else ""
    rows = rows.assign(kind="fit", text=[f"{sign}{value:.2f}" if pd.notna(value) else "" for value in rows["estimate"]])
    rows["interval"] = [f"{low:.3g} to {high:.3g}" for low, high in zip(rows["low"], rows["high"], strict=True)]
    if axis == "width":
        # An interval from few points may be enormous; the scale follows the estimates and cuts it off.
        ends = pd.Series([0.9 * rows["estimate"].min(), 1.3 * rows["estimate"].max(), 1.0])
        scale = log_axis(ends, "factor", "factor per unit of width", 6)
    else:
        scale = {"scale": alt.Scale(zero=True), "axis": alt.Axis(title="exponent of the players", tickCount=5)}
    looks = Palette(palette.looks | {DENSE_BOUND: (INK, "diamond"), ROWS_HELD: (INK, "circle")})
    channels, y = looks.channels(rows["solver"], 0), _solver_lines()
    fitted, x = layer("fit", "datum.text"), alt.X("estimate:Q", **scale)
    layers = [
        fitted.mark_rule(strokeWidth=1.5).encode(x=alt.X("low:Q", **scale), x2="high:Q", y=y, color=channels["color"]),
        fitted.mark_point(filled=True, size=55, opacity=1).encode(
            x=x, y=y, tooltip=tooltips("solver", "interval", "games", "censored"), **channels
        ),
        fitted.mark_text(align="left", x="width", dx=8).encode(y=y, text="text:N"),
        layer("fit", "!datum.text").mark_text(align="left", x=6, color=MUTED, text="too few points").encode(y=y),
    ]
    law = "b in time ∝ b^width" if axis == "width" else "e in time ∝ players^e"
    caption = f"The fitted {law}, with its 95% interval. Unsolved games enter as lower bounds.{left_out}"
    return Figure(f"growth-by-{axis}", f"Growth with {axis}", caption, _line_panels(rows, layers, list(looks.looks)))


def time_by_phase(study: Study, palette: Palette) -> Figure | None:
    columns = {f"seconds_{phase}": phase for phase in PHASES}
    trials = study.trials[study.trials["solved"]].dropna(subset=list(columns), how="all")
    if trials.empty:
        return None
    totals = study.by_sweep(trials).groupby(["label", "solver"], sort=False)[["seconds", *columns]].sum()
    phases = totals[list(columns)].rename(columns=columns)
    phases["other"] = (totals["seconds"] - phases.sum(axis=1)).clip(lower=0)
    rows = phases.reset_index().melt(["label", "solver"], var_name="phase", value_name="seconds").query("seconds > 0")
    rows = rows.assign(kind="bar", time=rows["seconds"].map(duration), order=pd.factorize(rows["phase"])[0])
    rows, left_out = first_panels(
        rows.sort_values("label", key=_in_order(totals.reset_index()["label"]), kind="stable")
    )
    bars = (
        layer("bar")
        .mark_bar(height=12)
        .encode(
            x=alt.X(
                "seconds:Q",
                stack="normalize",
                axis=alt.Axis(title="share of time", tickCount=4, format="%", labelFlush=False),
            ),
            y=_solver_lines(),
            color=alt.Color("phase:N", scale=alt.Scale(domain=[*PHASES, "other"], range=_PHASE_COLOURS), title=None),
            order="order:Q",
            tooltip=tooltips("solver", "phase", "time"),
        )
    )
    caption = "Each solver's total time on the games of the sweep that it solved."
    return Figure("time-by-phase", "Time by phase", caption + left_out, _line_panels(rows, [bars], list(palette.looks)))


def _in_order(labels: "pd.Series[str]") -> Any:
    places = {label: place for place, label in enumerate(labels.unique())}
    return lambda column: column.map(places)


def _solver_lines() -> alt.Y:
    axis = alt.Axis(title=None, ticks=False, domain=False, labelPadding=6, labelColor=INK, labelLimit=300)
    return alt.Y("name:N", sort=alt.EncodingSortField("rank", op="min"), axis=axis)


def _line_panels(rows: pd.DataFrame, layers: list[Any], order: list[str]) -> dict[str, Any]:
    """Panels with a line for each solver, which are as high as their own solvers need."""
    short = {name: brief(name, 26) for name in order}
    names = short if len(set(short.values())) == len(short) else dict(zip(order, order, strict=True))
    rows = rows.assign(name=rows["solver"].map(names), rank=rows["solver"].map(order.index))
    return grid(rows, layers, free="xy", size=(230, alt.Step(17)), most_columns=3)


def _first_lines(rows: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    lines = rows["line"].unique()
    left_out = f" There is no room for {counted(len(lines) - _MOST_LINES, 'more line')}; the tables have all."
    return rows[rows["line"].isin(lines[:_MOST_LINES])], left_out * (len(lines) > _MOST_LINES)


def _dots(rows: pd.DataFrame, value: str, unit: str, palette: Palette, tips: list[str]) -> dict[str, Any]:
    x = alt.X(f"{value}:Q", **log_axis(rows[value], unit, "time" if unit == "seconds" else "peak memory"))
    axis = alt.Axis(title=None, grid=True, ticks=False, domain=False, labelLimit=420, labelPadding=8, labelColor=INK)
    y = alt.Y("line:N", scale=alt.Scale(domain=list(rows["line"].unique())), axis=axis)
    dots = markers("dot", palette.channels(rows["solver"], _LENGTH + 60), 55, yOffset=alt.ExprRef("datum.aside"))
    chart = alt.layer(dots.encode(x=x, y=y, tooltip=tooltips("line", *tips)), data=data())
    rows = rows.assign(kind="dot", near=np.log(rows[value]).round(1))
    rows["aside"] = side_by_side(rows, ["line", "near"], 12)
    return finish(chart.properties(width=_LENGTH, height=alt.Step(26)), rows)
