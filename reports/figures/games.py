"""Figures with a point for each game: the cactus plot, and each solver against the reference."""

import altair as alt
import numpy as np
import pandas as pd

from ..statistics.lag import virtual_best
from ..statistics.runs import is_auto
from ..statistics.study import Study
from ..wording import counted, duration
from .panels import Figure, first_panels, grid, layer, legend_width, log_axis, markers, tooltips
from .style import INK, MUTED, Palette

VIRTUAL_BEST = "virtual best"
_STEPS_IN_CURVE, _MARKERS_ON_CURVE, _POINTS_IN_PANEL = 150, 5, 600


def cactus_curves(study: Study) -> pd.DataFrame:
    """For each panel and solver, the number of `games` that it solved within `cost` seconds each.

    A panel holds the sweeps with one task, one limit and one set of solvers, so its curves count the same games.
    """
    runs = study.runs[study.runs["status"] != "unsupported"]
    kinds = runs.groupby("workload").agg(task=("task", "first"), limit=("time_limit", "first"))
    kinds["lineup"] = runs.groupby("workload")["solver"].unique().map(lambda specs: "\n".join(sorted(specs)))
    panel = kinds.groupby(["task", "limit", "lineup"], dropna=False, sort=False).ngroup()
    trials = study.trials.assign(panel=study.trials["workload"].map(panel))
    solved = trials.loc[trials["solved"], ["panel", "game", "solver", "cost"]]
    contested = solved[solved["panel"].map(trials.groupby("panel")["solver"].nunique()) > 1]
    best = contested[["panel", "game"]].drop_duplicates().merge(virtual_best(study))
    best = best[["panel", "game"]].assign(cost=best["best_seconds"], solver=VIRTUAL_BEST)
    curves = pd.concat([solved, best]).sort_values(["panel", "cost"], ignore_index=True)
    curves["games"] = curves.groupby(["panel", "solver"]).cumcount() + 1
    return curves.join(_panel_names(study, trials), on="panel")


def cactus(study: Study, palette: Palette) -> Figure | None:
    if study.trials.loc[study.trials["solved"], "game"].nunique() < 2:
        return None
    rows, left_out = first_panels(cactus_curves(study))
    total = rows.groupby(["panel", "solver"])["games"].transform("max")
    from_end = total - rows["games"]
    rows = rows.assign(kind="step", marked=from_end % np.ceil(total / _MARKERS_ON_CURVE) == 0, x_title="games solved")
    rows = rows[rows["marked"] | (rows["games"] == 1) | (from_end % np.ceil(total / _STEPS_IN_CURVE) == 0)]
    rows = rows.assign(within=rows["cost"].map(duration))
    looks = Palette(palette.looks | {VIRTUAL_BEST: (INK, "M-1.4,-.2H-.3V.2H-1.4ZM.3,-.2H1.4V.2H.3Z")})
    channels = looks.channels(rows["solver"], legend_width(rows))
    axis = alt.Axis(title=None, grid=False, tickMinStep=1, tickCount=5, labelExpr="datum.value % 1 ? '' : datum.value")
    place = {
        "x": alt.X("games:Q", scale=alt.Scale(zero=True), axis=axis),
        "y": alt.Y("cost:Q", **log_axis(rows["cost"], "seconds", "time for each game")),
    }
    dashes = {"condition": {"test": f"datum.solver == '{VIRTUAL_BEST}'", "value": [4, 3]}, "value": [1, 0]}
    points = layer("step", "datum.marked").mark_point(filled=True, size=48, opacity=1)
    layers = [
        layer("step").mark_line(strokeWidth=1.6).encode(color=channels["color"], strokeDash=dashes, **place),
        points.encode(tooltip=tooltips("solver", "games", "within"), **place, **channels),
    ]
    caption = (
        "How many games each solver solves within a given time each: lower and further right is better. The dashed "
        "virtual best takes the fastest single solver on every game. A panel holds the sweeps with the same solvers."
    )
    spec = grid(rows.drop(columns=["panel", "game"]), layers)
    return Figure("cactus", "Games solved", caption + left_out, spec)


def against_reference(study: Study, palette: Palette) -> Figure | None:
    trials, reference = study.trials[["game", "solver", "cost", "solved"]], study.reference
    own = trials[trials["solver"] == reference].drop(columns="solver")
    others = trials[(trials["solver"] != reference) & ~is_auto(trials["solver"])]
    rows = others.merge(own, on="game", suffixes=("", "_own"))
    if not (rows["solved"] | rows["solved_own"]).any():
        return None
    rows = rows.assign(label=rows["solver"], rank=rows["solver"].map(study.solvers.index)).sort_values(["rank", "game"])
    rows, left_out = first_panels(rows)
    faster = rows["solved"] & (~rows["solved_own"] | (rows["cost"] < rows["cost_own"]))
    tally = faster.groupby(rows["label"]).agg(["sum", "size"])
    details = {spec: f"less time on {wins:,} of {counted(games, 'game')}" for spec, wins, games in tally.itertuples()}
    stride = np.ceil(rows["label"].map(tally["size"]) / _POINTS_IN_PANEL)
    left_out += f" A panel shows at most {_POINTS_IN_PANEL} games, evenly chosen." * bool((stride > 1).any())
    rows = rows[rows.groupby("label").cumcount() % stride == 0]
    rows = rows[["label", "solver", "cost", "cost_own"]].assign(
        kind="game",
        detail=rows["label"].map(details),
        x_title=f"time of {reference}",
        censored=~(rows["solved"] & rows["solved_own"]),
        game=rows["game"].map(study.runs.groupby("game")["instance"].first()),
        time=np.where(rows["solved"], rows["cost"].map(duration), "unsolved"),
        reference=np.where(rows["solved_own"], rows["cost_own"].map(duration), "unsolved"),
    )
    side = 300 if rows["label"].nunique() <= 3 else 235
    costs = pd.concat([rows["cost"], rows["cost_own"]])
    channels = palette.channels(rows["solver"], 0) | {
        "x": alt.X("cost_own:Q", **log_axis(costs, "seconds", None, 4)),
        "y": alt.Y("cost:Q", **log_axis(costs, "seconds", "time of the panel's solver", 4)),
        "tooltip": tooltips("game", "time", "reference"),
    }
    layers = [
        layer("head").mark_rule(color=MUTED, x2=side, y2=0).encode(x=alt.value(0), y=alt.value(side)),
        markers("game", channels, 26, opacity=0.65),
    ]
    caption = f"A point for each game. Above the diagonal, {reference} took less. Hollow: unsolved, drawn at the limit."
    return Figure(
        "scatter", f"Each solver against {reference}", caption + left_out, grid(rows, layers, size=(side, side))
    )


def _panel_names(study: Study, trials: pd.DataFrame) -> pd.DataFrame:
    sweeps = study.by_sweep(trials[["workload", "panel"]].drop_duplicates())
    sweeps["task"] = sweeps["sweep"].map(study.sweeps["task"])
    panels = sweeps.groupby("panel").agg(first=("label", "first"), sweeps=("label", "nunique"), task=("task", "first"))
    panels["games"] = trials.groupby("panel")["game"].nunique()
    names = [
        (
            f"{row['task']}: {counted(row['games'], 'game')}",
            row["first"] + f" and {counted(row['sweeps'] - 1, 'more sweep')}" * (row["sweeps"] > 1),
        )
        for row in panels.to_dict("records")
    ]
    table = pd.DataFrame(names, index=panels.index, columns=["label", "detail"])
    # Panels are told apart by their labels, and trailing spaces do not show.
    return table.assign(label=table["label"] + table.groupby("label").cumcount().map(lambda number: " " * number))
