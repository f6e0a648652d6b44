"""Time, memory, table sizes and welfare along the axis of each sweep."""

from typing import Any

import altair as alt
import pandas as pd

from ..statistics.growth import DENSE_BOUND, ROWS_HELD, table_sizes
from ..statistics.runs import WELFARE_TASKS
from ..statistics.study import Study
from ..statistics.welfare import optima
from ..wording import duration, figure, size
from .panels import Figure, first_panels, grid, layer, legend_width, log_axis, markers, side_by_side, tooltips
from .style import FAINT, INK, MUTED, Palette

# Memory that stays within this ratio along a sweep is that of the libraries.
_FLAT_MEMORY = 1.5


def memory_by_width(study: Study, palette: Palette) -> Figure | None:
    rows = study.by_sweep(study.medians).query("axis == 'width' and peak_memory > 0")
    peaks = rows.groupby(["sweep", "solver"])["peak_memory"]
    rows = rows[rows["sweep"].isin(rows.loc[peaks.transform("max") > _FLAT_MEMORY * peaks.transform("min"), "sweep"])]
    if rows.empty:
        return None
    rows, left_out = first_panels(rows.assign(kind="point", x_title="width", peak=rows["peak_memory"].map(size)))
    y = alt.Y("peak_memory:Q", **log_axis(rows["peak_memory"], "bytes", "peak memory"))
    layers = _curves(_x("width"), y, palette.channels(rows["solver"], legend_width(rows)), ["solver", "point", "peak"])
    columns = ["kind", "label", "detail", "x_title", "x", "peak_memory", "solver", "point", "peak", "censored"]
    caption = "The most resident memory over seeds, libraries included, where it grows. Hollow: mostly unsolved."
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


def welfare_by_width(study: Study) -> Figure | None:
    """The best and the worst of one kind of game share a panel."""
    rows = study.by_sweep(optima(study)).query("axis == 'width'").dropna(subset="per_player")
    if rows.empty:
        return None
    labels = [", ".join(part for part in label.split(", ") if part not in WELFARE_TASKS) for label in rows["label"]]
    rows = rows.assign(kind="point", x_title="width", label=labels, equilibrium=rows["task"])
    rows, left_out = first_panels(rows.assign(detail=rows["detail"].str.replace(r"\b(best|worst), ", "", regex=True)))
    looks = Palette({"best": (INK, "triangle-up"), "worst": ("#AA4499", "triangle-down")})
    y = alt.Y("per_player:Q", scale=alt.Scale(zero=False), axis=alt.Axis(title="welfare for each player", tickCount=5))
    tips = ["equilibrium", "point", "welfare"]
    layers = _curves(_x("width"), y, looks.channels(rows["task"], field="equilibrium"), tips)
    spec = grid(rows[["kind", "label", "detail", "x_title", "x", "per_player", *tips]], layers, free="xy")
    caption = "The sum of the payoffs over the number of players: medians over the games with a proved optimum."
    return Figure("welfare-by-width", "Best and worst welfare by width", caption + left_out, spec)


def runtime_panels(
    study: Study, palette: Palette, rows: pd.DataFrame, axis: str, band: dict[str, Any] | None = None
) -> dict[str, Any]:
    """A panel for each sweep in `rows` of `Study.medians`. A `band` shades `x` to `x_end`, under its `text`."""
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
    if "apart" in rows:
        # Many networks share a width, so each solver has a column of its own there.
        solvers = points[["label", "solver"]].drop_duplicates()
        solvers["aside"] = side_by_side(solvers, ["label"], 8)
        points = points.drop(columns="aside").merge(solvers)

    scale = log_axis(
        pd.concat([points["low"], points["high"], limits["median"], 1.4 * limits["median"]]), "seconds", "time"
    )
    x, y, channels = _x(axis), alt.Y("median:Q", **scale), palette.channels(rows["solver"], legend_width(rows))
    spread = layer("point", "datum.low < datum.high").mark_rule(strokeOpacity=0.6, strokeWidth=1.2)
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
    if band:
        parts.append(pd.DataFrame([band]).assign(kind="band", label=heads["label"].iloc[0]))
        layers.insert(0, layer("band").mark_rect(color=MUTED, opacity=0.13).encode(x=x, x2="x_end:Q"))
        words = layer("band").mark_text(align="right", y="height", dx=-3, dy=-8)
        layers.append(words.encode(x="x_end:Q", text="text:N"))
    return grid(pd.concat(parts), layers, size=(600, 300) if band else None)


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
    if axis == "networks":
        # Most networks are narrow and a few very wide. Unlike a logarithm, this scale has room for width 0.
        ticks = alt.Axis(title=None, grid=False, values=[1, 2, 3, 5, 8, 12, 20, 40, 100, 300, 1000], format="d")
        return alt.X("x:Q", scale=alt.Scale(type="symlog", zero=False, nice=False, padding=16), axis=ticks)
    whole: dict[str, Any] = {"labelExpr": "datum.value % 1 ? '' : datum.value", "tickMinStep": 1} if axis else {}
    ticks = alt.Axis(title=None, grid=False, tickCount=6, labelFlush=False, **whole)
    return alt.X("x:Q", scale=alt.Scale(zero=False, nice=False, padding=16), axis=ticks)


def _curves(x: alt.X, y: alt.Y, channels: dict[str, Any], tips: list[str]) -> list[Any]:
    lines = layer("point", "!datum.apart").mark_line(strokeWidth=1.6).encode(x=x, y=y, color=channels["color"])
    points = markers("point", channels, 46, xOffset=alt.ExprRef("datum.aside || 0"))
    return [lines, points.encode(x=x, y=y, tooltip=tooltips(*tips))]
