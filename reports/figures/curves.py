"""Time, memory and table sizes along the axis of each sweep."""

from typing import Any

import altair as alt
import pandas as pd

from ..statistics.growth import DENSE_BOUND, ROWS_HELD, table_sizes
from ..statistics.study import Study
from ..wording import duration, figure, size
from .panels import Figure, first_panels, grid, layer, legend_width, log_axis, markers, side_by_side, tooltips
from .style import FAINT, INK, MUTED, Palette

RUNTIME_KEY = (
    "Markers are medians over seeds, and bars span the least and the greatest time. "
    "A hollow marker rests on unsolved games, which are drawn at the dashed limit."
)
_MEASURES = {"treewidth": "treewidth", "primal_treewidth": "primal treewidth", "hypertree_width": "hypertree width"}


def runtime_by_width(study: Study, palette: Palette) -> Figure:
    rows = _width_rows(study)
    titles = study.sweeps["family"].map({"bounded-hypertree-width": "hypertree width"}).fillna("width")
    rows = rows.assign(x=rows["workload"].map(study.workloads["width"]), x_title=rows["sweep"].map(titles))
    return _runtime(study, palette, rows, "width", "width")


def runtime_by_measure(study: Study, palette: Palette, measure: str) -> Figure | None:
    """The same workloads, placed by the upper bound that was measured for one kind of width."""
    rows = _width_rows(study)
    name = _MEASURES[measure]
    rows = rows.assign(x=rows["workload"].map(study.workloads[f"{measure}_upper"]), x_title=f"{name} (upper bound)")
    return _runtime(study, palette, rows, name, "width") if rows["x"].notna().any() else None


def runtime_by_players(study: Study, palette: Palette) -> Figure | None:
    rows = study.by_sweep(study.medians, primary=False).query("axis == 'players'")
    return _runtime(study, palette, rows.assign(x_title="players"), "players", "players") if len(rows) else None


def runtime_by_parameter(study: Study, palette: Palette) -> Figure | None:
    rows = study.by_sweep(study.medians, primary=False)
    rows = rows[~rows["axis"].isin(["", "width", "players"])]
    return _runtime(study, palette, rows.assign(x_title=rows["axis"]), "parameter", "") if len(rows) else None


def memory_by_width(study: Study, palette: Palette) -> Figure | None:
    rows = study.by_sweep(study.medians).query("axis == 'width' and peak_memory > 0")
    if rows.empty:
        return None
    rows, left_out = first_panels(rows.assign(kind="point", x_title="width", peak=rows["peak_memory"].map(size)))
    y = alt.Y("peak_memory:Q", **log_axis(rows["peak_memory"], "bytes", "peak memory"))
    layers = _curves(_x("width"), y, palette.channels(rows["solver"], legend_width(rows)), ["solver", "point", "peak"])
    columns = ["kind", "label", "detail", "x_title", "x", "peak_memory", "solver", "point", "peak", "censored"]
    caption = "The most resident memory over seeds, libraries included. Hollow: most games were not solved."
    return Figure("memory-by-width", "Peak memory by width", caption + left_out, grid(rows[columns], layers))


def rows_by_width(study: Study, palette: Palette) -> Figure | None:
    sizes = table_sizes(study).groupby(["workload", "quantity"], as_index=False)["log10"].median()
    rows = study.by_sweep(pd.DataFrame(sizes)).query("axis == 'width'")
    if rows.empty:
        return None
    text = rows["log10"].map(lambda log: figure(10**log) if log < 300 else f"1e{log:.0f}")
    rows, left_out = first_panels(rows.assign(kind="point", x_title="width", rows=text))
    looks = Palette({DENSE_BOUND: (INK, "diamond"), ROWS_HELD: palette.looks["jt"]})
    axis = alt.Axis(title="table rows", tickMinStep=1, tickCount=5, labelExpr="'1e' + datum.value")
    channels = looks.channels(rows["quantity"], field="quantity")
    layers = _curves(_x("width"), alt.Y("log10:Q", axis=axis), channels, ["quantity", "point", "rows"])
    columns = ["kind", "label", "detail", "x_title", "x", "log10", "quantity", "point", "rows"]
    caption = "The rows of the paper's dense tables, and those that survived in jt on the games that it solved."
    return Figure("rows-by-width", "Table rows by width", caption + left_out, grid(rows[columns], layers, free="xy"))


def median_texts(rows: pd.DataFrame) -> dict[str, list[str]]:
    """What a tooltip says of each row of `Study.medians`."""
    records = rows[["median", "low", "high", "censored", "solved", "games"]].to_dict("records")
    return {
        "time": ["≥" * row["censored"] + duration(row["median"]) for row in records],
        "range": [f"{duration(row['low'])} to {duration(row['high'])}" for row in records],
        "solved": [f"{row['solved']} of {row['games']}" for row in records],
    }


def _width_rows(study: Study) -> pd.DataFrame:
    """The sweeps of width; where there is none, every sweep, at the widths that its games happen to have."""
    rows = study.by_sweep(study.medians)
    if (rows["axis"] == "width").any():
        return rows[rows["axis"] == "width"]
    return rows[rows.groupby("sweep")["place"].rank(method="dense") <= 200].assign(apart=True)


def _runtime(study: Study, palette: Palette, rows: pd.DataFrame, name: str, axis: str) -> Figure:
    rows, left_out = first_panels(rows.dropna(subset="x"))
    title, file = f"Runtime by {name}", f"runtime-by-{name.replace(' ', '-')}"
    if rows.empty:
        words = layer("head").mark_text(color=MUTED).encode(text=alt.value("No run with a known width was measured."))
        return Figure(file, title, "", grid(pd.DataFrame({"label": [title]}), [words], free="", size=(300, 30)))
    heads = rows.drop_duplicates("label")
    limits = heads[["label"]].assign(kind="limit", median=heads["sweep"].map(study.sweeps["time_limit"])).dropna()
    limits["text"] = [f"limit {duration(limit)}" for limit in limits["median"]]
    columns = ["label", "detail", "x_title", "x", "median", "low", "high", "censored", "solver", "point", "apart"]
    points = rows.filter(columns).assign(kind="point", **median_texts(rows))
    # A line ends where it reaches the limit for good.
    to_come = (~points["censored"])[::-1].groupby([points["label"], points["solver"]]).cumsum()
    beyond = (to_come == 0)[::-1].groupby([points["label"], points["solver"]]).cumsum() > 1
    points["apart"] = beyond | points.get("apart", False)
    points["aside"] = side_by_side(points[points["censored"]], ["label", "x", "median"], 20)

    scale = log_axis(
        pd.concat([points["low"], points["high"], limits["median"], 1.4 * limits["median"]]), "seconds", "time"
    )
    x, y, channels = _x(axis), alt.Y("median:Q", **scale), palette.channels(rows["solver"], legend_width(rows))
    spread = layer("point").mark_rule(strokeOpacity=0.6, strokeWidth=1.2)
    layers = [
        layer("limit").mark_rule(color=MUTED, strokeDash=[4, 3]).encode(y=y),
        layer("limit").mark_text(align="left", x=3, dy=-9, fontSize=10, color=MUTED).encode(y=y, text="text:N"),
        spread.encode(x=x, y=alt.Y("low:Q", **scale), y2="high:Q", color=channels["color"]),
        *_curves(x, y, channels, ["solver", "point", "time", "range", "solved"]),
    ]
    parts = [points, *[limits] * (len(limits) > 0)]
    if axis == "players":
        parts.append(_player_ticks(points))
        layers.insert(0, layer("tick").mark_rule(color=FAINT).encode(x=x))
        layers.append(layer("tick").mark_text(color=MUTED, y="height", dy=13).encode(x=x, text="text:N"))
    return Figure(file, title, RUNTIME_KEY + left_out, grid(pd.concat(parts), layers))


def _player_ticks(points: pd.DataFrame) -> pd.DataFrame:
    """Ticks at the numbers of players that were run, as many as there is room for."""
    ticks = []
    for label, values in points.groupby("label", sort=False)["x"]:
        places = sorted(set(values))
        apart, last = (places[-1] / places[0]) ** (1 / 6), 0.0
        for place in places:
            if place >= last * apart:
                ticks.append({"kind": "tick", "label": label, "x": place, "text": _short(place)})
                last = place
    return pd.DataFrame(ticks)


def _short(players: float) -> str:
    return (
        f"{figure(players / 1e6)}M"
        if players >= 1e6
        else f"{figure(players / 1e3)}k"
        if players >= 1e4
        else figure(players)
    )


def _x(axis: str) -> alt.X:
    if axis == "players":
        bare = alt.Axis(title=None, grid=False, ticks=False, labels=False)
        return alt.X("x:Q", scale=alt.Scale(type="log", nice=False, padding=16), axis=bare)
    whole: dict[str, Any] = {"labelExpr": "datum.value % 1 ? '' : datum.value", "tickMinStep": 1} if axis else {}
    ticks = alt.Axis(title=None, grid=False, tickCount=6, labelFlush=False, **whole)
    return alt.X("x:Q", scale=alt.Scale(zero=False, nice=False, padding=16), axis=ticks)


def _curves(x: alt.X, y: alt.Y, channels: dict[str, Any], tips: list[str]) -> list[Any]:
    lines = layer("point", "!datum.apart").mark_line(strokeWidth=1.6).encode(x=x, y=y, color=channels["color"])
    points = markers("point", channels, 46, xOffset=alt.ExprRef("datum.aside || 0"))
    return [lines, points.encode(x=x, y=y, tooltip=tooltips(*tips))]
