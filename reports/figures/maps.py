"""Figures with a cell for each workload: who wins it, and how many of its games have an equilibrium."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ..statistics.study import Study
from ..statistics.summary import equilibrium_shares
from ..statistics.winners import BEHIND, LEVEL, winners
from ..wording import ABSENT, counted, duration, exact, listed, shortened, times
from .panels import Figure, data, finish, first_panels, grid, layer, tooltips, without_collections
from .style import FAINT, INK, Palette, brief

_CELL_WIDTH, _CELL_HEIGHT, _CELL_LETTERS = 140, 38, 20
_CELLS_IN_LINE, _MOST_LINES_IN_SWEEP, _MOST_LINES = 6, 5, 60
_MAP_SIDE = 12
_TIPS = ("sweep", "workload", "winner", "median", "runner-up")
# Where the best solvers are level, a cell still shows whether the reference is behind them.
_RIVALS_LEVEL = "rivals level, and ahead"
_EQUALS = "M-1,-.8H1V-.2H-1ZM-1,.2H1V.8H-1Z"
_LEVEL_LOOKS = {LEVEL: ("#8c959f", _EQUALS), _RIVALS_LEVEL: ("#B3261E", _EQUALS)}


def winners_by_sweep(study: Study, palette: Palette) -> Figure | None:
    rows, elsewhere = without_collections(study, _winner_rows(study), _CELLS_IN_LINE)
    if rows["label"].nunique() < 2 or rows["winner"].nunique() < 2:
        return None
    rows, left_out = _strips(rows.assign(sweep=rows["label"]))
    names = rows["winner"].map(lambda spec: brief(spec, 14))
    level = rows["leaders"].map(_level_text)
    rows["text"] = (
        (names + " " + rows["lead"]).mask(rows["winner"].isin(_LEVEL_LOOKS), level).mask(names == "", "unsolved")
    )
    channels, won = _with_level(palette).channels(rows["winner"], 900, "winner"), layer("cell", "datum.winner")
    layers = [
        _cells(layer("cell", "!datum.winner"), color="white", stroke=FAINT).encode(tooltip=tooltips(*_TIPS[:2])),
        _cells(won, fillOpacity=0.24).encode(color=channels["color"], tooltip=tooltips(*_TIPS)),
        won.mark_point(filled=True, size=70, opacity=1, xOffset=12, yOffset=25).encode(**_corner(), **channels),
        *_strip_texts(indent=22),
    ]
    caption = "The winner, and how many times as long the runner-up took. With ≈, the best solvers are level."
    spec = _strip_chart(rows[["label", "left", "top", "first", "caption", "text", *_TIPS]], layers)
    return Figure("winners", "Fastest solver on each workload", caption + elsewhere + left_out, spec)


def _level_text(specs: tuple[str, ...]) -> str:
    """The first two of the solvers that are level, or the first alone where the cell has no room for both."""
    names = [brief(spec, 10) for spec in specs[:2]]
    both = " ≈ ".join(names) + " …" * (len(specs) > 2)
    return both if len(both) <= _CELL_LETTERS else f"{names[0]} ≈ …"


def _with_level(palette: Palette) -> Palette:
    return Palette(palette.looks | _LEVEL_LOOKS)


def equilibrium_share(study: Study, palette: Palette) -> Figure | None:
    rows, elsewhere = without_collections(study, study.by_sweep(equilibrium_shares(study)), _CELLS_IN_LINE)
    rows = rows[rows.groupby("sweep")["share"].transform("mean").between(0, 1, inclusive="neither")]
    if rows.empty:
        return None
    rows, left_out = _strips(rows)
    texts = [f"{row['with_equilibrium']:,} of {row['decided']:,}" for row in rows.to_dict("records")]
    rows = rows.assign(text=pd.Series(texts, index=rows.index).where(rows["decided"] > 0, "undecided"))
    rows = rows.assign(workload=rows["point"], undecided=rows["games"] - rows["decided"])
    legend = alt.Legend(title="share with an equilibrium", format="%", titleFontWeight="normal", values=[0, 0.5, 1])
    colour = alt.Color("share:Q", scale=alt.Scale(domain=[0, 1], range=["#fdf6e3", "#94d6c6"]), legend=legend)
    layers = [
        _cells(layer("cell", "!datum.decided"), color=FAINT),
        _cells(layer("cell", "datum.decided")).encode(
            color=colour, tooltip=tooltips("workload", "decided", "undecided")
        ),
        *_strip_texts(indent=7),
    ]
    columns = ["label", "left", "top", "first", "caption", "text", "share", "workload", "decided", "undecided"]
    caption = "Among the games that some solver decided, in the sweeps where both answers occur." + elsewhere + left_out
    return Figure("equilibria", "Share of games with an equilibrium", caption, _strip_chart(rows[columns], layers))


def winner_map(study: Study, palette: Palette) -> Figure | None:
    """Width across and players up: for the groups in which both vary, and the winner with them."""
    rows = _winner_rows(study).drop_duplicates("number").join(study.workloads, on="number")
    rows = rows[rows["axis"].isin(["width", "players"])].dropna(subset=["width", "players"])
    panels = rows.groupby(["group", "held"])
    sides = panels[["width", "players"]].transform("nunique")
    # Where the width only follows the players, the cells are no more than the longer side.
    crossed = panels["width"].transform("size") > sides.max(axis=1)
    colours = rows["winner"].mask(rows["winner"].isin(["", LEVEL])).groupby(panels.ngroup()).transform("nunique")
    rows = rows[crossed & (sides <= _MAP_SIDE).all(axis=1) & (colours > 1)]
    if rows.empty:
        return None
    panels = rows.groupby(["group", "held"])
    rows, left_out = first_panels(rows.assign(kind="cell", label=panels["label"].transform(_shared_start)))
    rows = rows.assign(sweep=rows["label"], across=rows["width"].map(exact), up=rows["players"].map(exact))
    channels, won = _with_level(palette).channels(rows["winner"], 600, "winner"), layer("cell", "datum.winner")
    axis: dict[str, Any] = {"ticks": False, "domain": False, "labelAngle": 0, "labelPadding": 5}
    place = {
        "x": alt.X("across:O", sort=alt.EncodingSortField("width", op="min"), axis=alt.Axis(title="width", **axis)),
        "y": alt.Y(
            "up:O",
            sort=alt.EncodingSortField("players", op="min", order="descending"),
            axis=alt.Axis(title="players", **axis),
        ),
    }
    lost = layer("cell", "!datum.winner")
    layers = [
        lost.mark_rect(color="white", stroke=FAINT).encode(**place),
        lost.mark_text(text="–").encode(**place),
        won.mark_rect(fillOpacity=0.24, stroke="white").encode(
            color=channels["color"], tooltip=tooltips(*_TIPS), **place
        ),
        won.mark_point(filled=True, size=60, opacity=1, yOffset=-7).encode(**place, **channels),
        won.mark_text(dy=9, fontSize=10).encode(text="lead:N", **place),
    ]
    columns = ["kind", "label", "width", "players", "across", "up", "lead", *_TIPS]
    length = max(230, 40 * int(rows.groupby("label")["across"].nunique().max()))
    spec = grid(rows[columns], layers, free="xy", size=(length, alt.Step(36)), most_columns=3)
    caption = (
        "The winner and its lead. With =, the best are level. A dash: no solver finishes. Empty: not run." + left_out
    )
    return Figure("winner-map", "Fastest solver by width and players", caption, spec)


def _shared_start(labels: "pd.Series[str]") -> str:
    """The leading phrases that the labels of a panel's sweeps have in common."""
    phrases = zip(*(label.split(", ") for label in labels), strict=False)
    return ", ".join(alike[0] for alike in phrases if len(set(alike)) == 1)


def _winner_rows(study: Study) -> pd.DataFrame:
    """The contested workloads. Where the best solvers are level, that word stands for the `winner`."""
    rows = study.by_sweep(winners(study))
    rows = rows[rows["entrants"] > 1]
    level = rows["leaders"].map(len) > 1
    leads = map(times, rows["margin"].mask(level), rows["at_least"])
    return rows.assign(
        number=rows["workload"],
        workload=rows["point"].where(rows["point"] != "", rows["detail"]),
        winner=rows["winner"].mask(level, LEVEL).mask(level & (rows["standing"] == BEHIND), _RIVALS_LEVEL),
        lead=[lead.replace(ABSENT, "") for lead in leads],
        median=rows["median"].map(duration),
        **{"runner-up": rows["runner_up"].mask(level, rows["leaders"].map(listed))},
    )


def _strips(rows: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """The cells that fit, with their corners in pixels: a line for each sweep, wrapped where it is long."""
    place = rows.groupby("label").cumcount()
    kept = rows.assign(column=place % _CELLS_IN_LINE, first=place == 0)[place < _CELLS_IN_LINE * _MOST_LINES_IN_SWEEP]
    line = (kept["column"] == 0).cumsum() - 1
    kept = kept.assign(left=kept["column"] * (_CELL_WIDTH + 2), top=line * (_CELL_HEIGHT + 3))[line < _MOST_LINES]
    kept["caption"] = [shortened(point.rpartition("/")[2], 22) for point in kept["point"]]
    left_out = f" There is no room for {counted(len(rows) - len(kept), 'more workload')}; the tables have all."
    return kept, left_out * (len(kept) < len(rows))


def _corner() -> dict[str, Any]:
    return {"x": alt.X("left:Q", scale=None), "y": alt.Y("top:Q", scale=None)}


def _cells(rows: Any, **look: Any) -> Any:
    return rows.mark_rect(cornerRadius=3, **look).encode(x2="right:Q", y2="bottom:Q", **_corner())


def _strip_texts(indent: int) -> list[Any]:
    labels = layer("cell", "datum.first").mark_text(align="right", dx=-10, dy=_CELL_HEIGHT / 2, fontSize=12, color=INK)
    return [
        labels.encode(text="label:N", **_corner()),
        layer("cell")
        .mark_text(align="left", dx=7, dy=10, fontSize=10.5, color="#424a53")
        .encode(text="caption:N", **_corner()),
        layer("cell").mark_text(align="left", dx=indent, dy=26, fontSize=12).encode(text="text:N", **_corner()),
    ]


def _strip_chart(rows: pd.DataFrame, layers: list[Any]) -> dict[str, Any]:
    rows = rows.assign(kind="cell", right=rows["left"] + _CELL_WIDTH, bottom=rows["top"] + _CELL_HEIGHT)
    rows["label"] = rows["label"].map(lambda label: shortened(label, 56))
    extent = {"width": int(np.max(rows["right"])), "height": int(np.max(rows["bottom"]))}
    return finish(alt.layer(*layers, data=data()).properties(**extent), rows)
