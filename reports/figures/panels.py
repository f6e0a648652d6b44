"""A figure as a grid of titled panels, and the axes that figures share."""

import json
import math
import textwrap
from dataclasses import dataclass
from typing import Any

import altair as alt
import pandas as pd

from ..statistics.study import Study
from ..wording import counted, shortened
from .style import CONFIG, MUTED

# The width and height of a panel, by the number of panels across.
_PANEL_SIZES = {1: (440, 260), 2: (400, 240), 3: (310, 200), 4: (235, 170)}
# More than this is unreadable and slow to draw. The tables hold everything.
MOST_PANELS = 32

_UNITS = {
    "seconds": "datum.value < 0.00099 ? format(datum.value * 1e6, '~r') + ' µs' : "
    "datum.value < 0.99 ? format(datum.value * 1e3, '~r') + ' ms' : format(datum.value, ',~r') + ' s'",
    "bytes": "datum.value < 1e9 ? format(datum.value / 1e6, '~r') + ' MB' : format(datum.value / 1e9, '~r') + ' GB'",
    "factor": "'×' + format(datum.value, ',~r')",
}


@dataclass(frozen=True)
class Figure:
    """It is written to figures/NAME.svg and figures/NAME.pdf."""

    name: str
    title: str
    caption: str
    spec: dict[str, Any]


def finish(chart: Any, rows: pd.DataFrame) -> dict[str, Any]:
    """The specification of `chart`, with `rows` as its data."""
    spec: dict[str, Any] = chart.to_dict(validate=False)
    # Data goes in last, because Altair would wrap and check every row.
    values = json.loads(rows.to_json(orient="records", double_precision=10))
    values = [{key: value for key, value in row.items() if value is not None} for row in values]
    return {key: value for key, value in spec.items() if key != "$schema"} | {
        "config": CONFIG,
        "datasets": {"rows": values},
    }


def data() -> alt.NamedData:
    """Stands for the rows given to `finish`."""
    return alt.NamedData("rows")


def layer(kind: str, condition: str = "true") -> Any:
    """A layer that draws the rows of one `kind`."""
    return alt.Chart().transform_filter(f"datum.kind == '{kind}' && {condition}")


def first_panels(rows: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The rows of the panels that fit, and a sentence for the caption if some do not."""
    labels = rows["label"].unique()
    if len(labels) <= MOST_PANELS:
        return rows, ""
    left_out = counted(len(labels) - MOST_PANELS, "more panel")
    return rows[rows["label"].isin(labels[:MOST_PANELS])], f" There is no room for {left_out}; the tables have all."


def without_collections(study: Study, rows: pd.DataFrame, most: int) -> tuple[pd.DataFrame, str]:
    """`rows` without the sweeps of more than `most` networks, which have a figure of their own, and a caption."""
    widths = study.members["workload"].map(study.workloads["width"]).groupby(study.members["sweep"])
    large = rows["sweep"].map(study.sweeps["networks"] & (widths.size() > most) & (widths.nunique() > 1)).astype(bool)
    return rows[~large], " Large collections of networks are left out; the tables have all." * bool(large.any())


def columns_for(rows: pd.DataFrame) -> int:
    panels = rows["label"].nunique()
    return min(panels, 2 if panels == 4 else 3 if panels <= 9 else 4)


def legend_width(rows: pd.DataFrame) -> int:
    """A legend may be wider than a lone panel: a tall one would push the panel out of sight."""
    columns = columns_for(rows)
    return max(850, columns * (_PANEL_SIZES[columns][0] + 20))


def grid(
    rows: pd.DataFrame,
    layers: list[Any],
    *,
    free: str = "x",
    size: tuple[int, Any] | None = None,
    most_columns: int = 4,
) -> dict[str, Any]:
    """A panel for each `label` in `rows`, headed by that and its `detail`, over its `x_title` if there is one.

    `free` names the axes that each panel scales for itself.
    """
    columns = min(most_columns, columns_for(rows))
    width, height = size or _PANEL_SIZES[columns]
    # A head repeats its panel's first row: Vega-Lite would give a row with no place a line of its own.
    heads = rows.drop_duplicates("label").assign(kind="head")
    heads["detail"] = heads.get("detail", "")
    heads["title"] = heads["label"].map(lambda text: _wrapped(text, int(width / 6.6)))
    heads["detail"] = heads["detail"].fillna("").map(lambda text: _wrapped(text, int(width / 4.9)))
    title_lines, detail_lines = (max(map(len, heads[name])) for name in ("title", "detail"))
    heads["title"] = [[""] * (title_lines - len(lines)) + lines for lines in heads["title"]]
    body = pd.concat([heads, rows.drop(columns=["detail", "x_title"], errors="ignore")], ignore_index=True)
    body["panel"] = pd.factorize(body.pop("label"))[0]

    def line(field: str, y: int, **font: Any) -> Any:
        return layer("head").mark_text(align="left", baseline="top", x=0, y=y, **font).encode(text=f"{field}:N")

    top = -10 - 12 * detail_lines
    texts = [
        line("title", top - 15 * title_lines, fontSize=12.5, fontWeight="bold", lineHeight=15),
        line("detail", top, fontSize=10.5, color=MUTED, lineHeight=12),
    ]
    if "x_title" in rows:
        texts.append(layer("head").mark_text(x=width / 2, y=height + 30, color=MUTED).encode(text="x_title:N"))
    chart = alt.layer(*layers, *texts, data=data()).properties(width=width, height=height)
    panels = chart.facet(
        alt.Facet("panel:O", header=alt.Header(title=None, labelExpr="''", labelFontSize=0, labelPadding=0)),
        columns=columns,
        spacing=22,
    )
    scales: dict[str, Any] = dict.fromkeys(free, "independent")
    return finish(panels.resolve_scale(**scales), body)


def log_axis(values: "pd.Series[float]", unit: str, title: str | None, most_ticks: int = 8) -> dict[str, Any]:
    """The scale and axis of a channel that holds all `values`, with round ticks in `unit`."""
    positive = values[values > 0]
    low, high = float(positive.min()) / 1.3, float(positive.max()) * 1.3
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    ticks: list[float] = []
    for steps in ([1], [1, 3], [1, 2, 5], [1, 1.5, 2, 3, 4, 5, 6, 8]):
        ticks = [tick for power in powers for step in steps if low <= (tick := step * 10.0**power) <= high]
        if len(ticks) >= 3:
            break
    ticks = ticks[:: -math.ceil(len(ticks) / most_ticks)][::-1]
    return {
        "scale": alt.Scale(type="log", domain=[low, high], nice=False, clamp=True),
        "axis": alt.Axis(values=ticks, labelExpr=_UNITS[unit], title=title, labelFlush=False),
    }


def markers(kind: str, channels: dict[str, Any], size: int, opacity: float = 1, **place: Any) -> Any:
    """The solver's marker for each row of one `kind`, hollow where it is `censored`."""
    outline = channels["color"].to_dict(validate=False)
    fill = {"condition": {"test": "datum.censored", "value": 0}, "value": opacity}
    points = layer(kind).mark_point(filled=True, size=size, opacity=1, strokeWidth=1.2, strokeOpacity=opacity, **place)
    return points.encode(stroke=outline, fillOpacity=fill, **channels)


def side_by_side(rows: pd.DataFrame, keys: list[str], room: float) -> "pd.Series[float]":
    """Offsets in pixels that spread rows with equal `keys` over at most `room`, so that none hides another."""
    alike = rows.groupby(keys, dropna=False)[keys[0]]
    gaps = alike.transform("size") - 1
    return (alike.cumcount() - gaps / 2) * (room / gaps.clip(lower=1)).clip(upper=8)


def tooltips(*fields: str) -> list[alt.Tooltip]:
    return [alt.Tooltip(f"{field}:N") for field in fields]


def _wrapped(text: str, characters: int) -> list[str]:
    return textwrap.wrap(shortened(text, int(2.5 * characters)), characters, break_on_hyphens=False)
