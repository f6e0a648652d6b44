"""Figures with a point for each game: the cactus plot, and each solver against the reference."""

import altair as alt
import numpy as np
import pandas as pd

from ..study import Study
from ..wording import counted, duration
from .panels import WIDTH, Figure, first_panels, grid, layer, legend_width, log_axis, tooltips
from .style import INK, MUTED, Palette

VIRTUAL_BEST = "virtual best"
_STEPS_IN_CURVE, _MARKERS_ON_CURVE, _POINTS_IN_PANEL = 150, 5, 600


def cactus_curves(study: Study) -> pd.DataFrame:
    """For each panel and solver, the number of `games` that it solved within `cost` seconds each.

    A panel holds the sweeps with one task, one limit and one set of solvers, so its curves count the same games.
    """
    runs = study.runs[study.runs["status"] != "unsupported"]
    groups = runs.groupby("group").agg(
        task=("task", "first"),
        limit=("time_limit", "first"),
        lineup=("solver", lambda specs: "\n".join(sorted({*specs}))),
    )
    panel = groups.groupby(["task", "limit", "lineup"], dropna=False, sort=False).ngroup()
    trials = study.trials.assign(panel=study.trials["workload"].map(study.workloads["group"]).map(panel))
    solved = trials.loc[trials["solved"], ["panel", "game", "solver", "cost"]]
    contested = solved[solved["panel"].map(trials.groupby("panel")["solver"].nunique()) > 1]
    best = contested.groupby(["panel", "game"])["cost"].min().reset_index().assign(solver=VIRTUAL_BEST)
    curves = pd.concat([solved, best]).sort_values(["panel", "cost"], ignore_index=True)
    curves["games"] = curves.groupby(["panel", "solver"]).cumcount() + 1
    return curves.join(_panel_names(study, trials), on="panel")


def cactus(study: Study, palette: Palette) -> Figure | None:
    if not study.trials["solved"].any():
        return None
    rows, left_out = first_panels(cactus_curves(study))
    total = rows.groupby(["panel", "solver"])["games"].transform("max")
    from_end = total - rows["games"]
    rows = rows.assign(kind="step", marked=from_end % np.ceil(total / _MARKERS_ON_CURVE) == 0, x_title="games solved")
    rows = rows[rows["marked"] | (rows["games"] == 1) | (from_end % np.ceil(total / _STEPS_IN_CURVE) == 0)]
    rows = rows.assign(within=rows["cost"].map(duration))
    looks = Palette(palette.looks | {VIRTUAL_BEST: (INK, "M-1.4,-.25H1.4V.25H-1.4Z")})
    channels = looks.channels(rows["solver"], legend_width(rows))
    axis = alt.Axis(title=None, grid=False, tickMinStep=1, tickCount=5, format=",d")
    place = {"x": alt.X("games:Q", axis=axis), "y": alt.Y("cost:Q", **log_axis(rows["cost"], "seconds", "time a game"))}
    best = f"datum.solver == '{VIRTUAL_BEST}'"
    markers = layer("step", f"datum.marked && !({best})").mark_point(filled=True, size=48, opacity=1)
    layers = [
        layer("step", f"!({best})").mark_line(strokeWidth=1.6).encode(color=channels["color"], **place),
        layer("step", best).mark_line(strokeWidth=1.3, strokeDash=[4, 3]).encode(color=channels["color"], **place),
        markers.encode(tooltip=tooltips("solver", "games", "within"), **place, **channels),
    ]
    caption = (
        "How many games each solver solves within a given time each: lower and further right is better. The dashed "
        "virtual best takes the fastest solver on every game. A panel holds the sweeps with the same solvers."
    )
    spec = grid(rows.drop(columns=["panel", "game"]), layers)
    return Figure("cactus", "Games solved", caption + left_out, spec)


def against_reference(study: Study, palette: Palette) -> Figure | None:
    trials, reference = study.trials[["game", "solver", "cost", "solved"]], study.reference
    own = trials[trials["solver"] == reference].drop(columns="solver")
    rows = trials[trials["solver"] != reference].merge(own, on="game", suffixes=("", "_own"))
    if rows.empty:
        return None
    rows = rows.assign(label=rows["solver"], rank=rows["solver"].map(study.solvers.index)).sort_values(["rank", "game"])
    rows, left_out = first_panels(rows)
    faster = rows["solved"] & (~rows["solved_own"] | (rows["cost"] < rows["cost_own"]))
    tally = faster.groupby(rows["label"]).agg(["sum", "size"])
    details = {spec: f"faster on {wins:,} of {counted(games, 'game')}" for spec, wins, games in tally.itertuples()}
    stride = np.ceil(rows["label"].map(tally["size"]) / _POINTS_IN_PANEL)
    left_out += f" A panel shows at most {_POINTS_IN_PANEL} games, evenly chosen." * bool((stride > 1).any())
    rows = rows[rows.groupby("label").cumcount() % stride == 0]
    rows = rows[["label", "solver", "cost", "cost_own"]].assign(
        kind="game",
        detail=rows["label"].map(details),
        x_title=f"time of {reference}",
        both=rows["solved"] & rows["solved_own"],
        game=rows["game"].map(study.runs.groupby("game")["instance"].first()),
        time=np.where(rows["solved"], rows["cost"].map(duration), "unsolved"),
        reference=np.where(rows["solved_own"], rows["cost_own"].map(duration), "unsolved"),
    )
    costs = pd.concat([rows["cost"], rows["cost_own"]])
    channels = palette.channels(rows["solver"], 0) | {
        "x": alt.X("cost_own:Q", **log_axis(costs, "seconds", None, 4)),
        "y": alt.Y("cost:Q", **log_axis(costs, "seconds", "time of the panel's solver", 4)),
        "tooltip": tooltips("game", "time", "reference"),
    }
    layers = [
        layer("head").mark_rule(color=MUTED, x2=WIDTH, y2=0).encode(x=alt.value(0), y=alt.value(WIDTH)),
        layer("game", "!datum.both").mark_point(size=26, strokeWidth=1, opacity=0.7).encode(**channels),
        layer("game", "datum.both").mark_point(filled=True, size=30, opacity=0.6).encode(**channels),
    ]
    caption = f"A point for each game. Above the diagonal, {reference} is faster. Hollow: unsolved, drawn at the limit."
    return Figure("scatter", f"Each solver against {reference}", caption + left_out, grid(rows, layers, height=WIDTH))


def _panel_names(study: Study, trials: pd.DataFrame) -> pd.DataFrame:
    names = {}
    sweeps = study.by_sweep(trials[["workload", "panel"]].drop_duplicates()).groupby("panel")["label"].unique()
    for panel, games in trials.groupby("panel")["game"].nunique().items():
        labels = list(sweeps[panel])
        more = f" and {counted(len(labels) - 1, 'more sweep')}" * (len(labels) > 1)
        task = study.sweeps.loc[study.sweeps["label"] == labels[0], "task"].iloc[0]
        names[panel] = (labels[0] + more, f"{task}, {counted(games, 'game')}")
    return pd.DataFrame.from_dict(names, orient="index", columns=["label", "detail"])
