"""The figures of time along the axis of each sweep."""

from dataclasses import dataclass

import pandas as pd

from ..statistics.crossover import REACHED, crossovers
from ..statistics.runs import WELFARE_TASKS, WIDTH_MEASURES, solver_name
from ..statistics.study import Study
from ..statistics.winners import speed_ups
from ..wording import span
from .curves import runtime_panels
from .panels import Figure, first_panels
from .style import Palette

_HOLLOW = "A hollow marker rests on unsolved games, which are drawn at the dashed limit."
_KEY = f"Markers are medians over seeds, and bars span the least and the greatest time. {_HOLLOW}"
_NETWORKS_KEY = f"A marker for each network and solver, with the solvers set slightly apart. {_HOLLOW}"
_MOST_POINTS = 200
_RIVALS_BESIDE_CROSSOVER = 3


@dataclass(frozen=True)
class ByWidth:
    """Time against width, for three sections. Each list has a figure and its alternatives, or is empty."""

    generated: list[Figure]
    welfare: list[Figure]
    networks: list[Figure]


def by_width(study: Study, palette: Palette) -> ByWidth:
    """The first that has data is always `runtime-by-width`, and is also drawn along each measured width."""
    rows = _at_width(study, study.by_sweep(study.medians))
    swept, welfare = rows["axis"] == "width", rows["sweep"].map(study.sweeps["task"]).isin(WELFARE_TASKS)
    networks = rows["sweep"].map(study.sweeps["networks"]) & (rows.groupby("sweep")["x"].transform("nunique") > 1)
    generated = rows[swept & ~welfare]
    if not (swept | networks).any():
        generated = rows[rows.groupby("sweep")["place"].rank(method="dense") <= _MOST_POINTS].assign(apart=True)
    points = rows[networks].assign(apart=True, x_title="treewidth (upper bound)")
    parts = [
        (generated, "runtime-by-width", "Runtime by width", "width", _KEY),
        (rows[swept & welfare], "runtime-of-welfare", "Runtime to a proved optimum", "width", _KEY),
        (points, "runtime-on-networks", "Runtime on networks", "networks", _NETWORKS_KEY),
    ]
    views: list[list[Figure]] = []
    for part, name, title, axis, key in parts:
        first = not any(views)
        figures = [_figure(study, palette, part, "runtime-by-width" if first else name, title, axis, key)]
        figures += [_by_measure(study, palette, part, measure) for measure in WIDTH_MEASURES if first]
        views.append([figure for figure in figures if figure])
    return ByWidth(*views)


def by_players(study: Study, palette: Palette) -> Figure | None:
    rows = study.by_sweep(study.medians, primary=False).query("axis == 'players'").assign(x_title="players")
    return _figure(study, palette, rows, "runtime-by-players", "Runtime by players", "players")


def by_parameter(study: Study, palette: Palette) -> Figure | None:
    rows = study.by_sweep(study.medians, primary=False)
    rows = rows[~rows["axis"].isin(["", "width", "players"])]
    return _figure(study, palette, rows.assign(x_title=rows["axis"]), "runtime-by-parameter", "Runtime by parameter")


def crossover(study: Study, palette: Palette) -> Figure | None:
    """The first sweep of width in which the lead passes, with few lines."""
    found = crossovers(study)
    found = found[(found["outcome"] == REACHED) & (found["axis"] == "width")]
    if found.empty:
        return None
    sweep, low, high = (found[name].iloc[0] for name in ("sweep", "low", "high"))
    rows = _at_width(study, study.by_sweep(study.medians))
    rows = rows[rows["sweep"] == sweep]
    rows = rows[rows["solver"].isin([study.reference, *_strongest_rivals(study, rows)])]
    band = {"x": low, "x_end": high, "text": f"crossover: {span(low, high)}"}
    interval = "95% interval" if found["resampled"].iloc[0] else "range"
    caption = (
        f"The band is the {interval} in which the lead passes between {study.reference} and the fastest of all its "
        f"rivals. The strongest of them are drawn. {_KEY}"
    )
    return Figure("crossover", "Crossover", caption, runtime_panels(study, palette, rows, "width", band))


def _strongest_rivals(study: Study, rows: pd.DataFrame) -> list[str]:
    """The fastest rival at each width, and then the best setting of each other program that has a line."""
    fastest = speed_ups(study)
    fastest = fastest[fastest["workload"].isin(rows["workload"]) & ~fastest["rival_censored"]]
    chosen = list(fastest["rival"].unique())
    rivals = rows[rows["solver"].isin(study.rivals)]
    rivals = rivals[(~rivals["censored"]).groupby(rivals["solver"]).transform("sum") > 1]
    scores = rivals.groupby("solver").agg(solved=("solved", "sum"), time=("median", "sum"))
    for spec in scores.sort_values(["solved", "time"], ascending=[False, True]).index:
        if len(chosen) < _RIVALS_BESIDE_CROSSOVER and solver_name(spec) not in map(solver_name, chosen):
            chosen.append(spec)
    return chosen


def _at_width(study: Study, rows: pd.DataFrame) -> pd.DataFrame:
    titles = study.sweeps["family"].map({"bounded-hypertree-width": "hypertree width"}).fillna("width")
    return rows.assign(x=rows["workload"].map(study.workloads["width"]), x_title=rows["sweep"].map(titles))


def _by_measure(study: Study, palette: Palette, rows: pd.DataFrame, measure: str) -> Figure | None:
    """The sweeps that move when they are placed by the upper bound that was measured for one kind of width."""
    name, x = measure.replace("_", " "), rows["workload"].map(study.workloads[f"{measure}_upper"])
    moved = rows["sweep"].isin(rows.loc[x.notna() & (x != rows["x"]), "sweep"])
    rows = rows.assign(x=x, x_title=f"{name} (upper bound)")[moved]
    return _figure(study, palette, rows, f"runtime-by-{name.replace(' ', '-')}", f"Runtime by {name}", "width")


def _figure(
    study: Study, palette: Palette, rows: pd.DataFrame, name: str, title: str, axis: str = "", key: str = _KEY
) -> Figure | None:
    rows, left_out = first_panels(rows.dropna(subset="x"))
    return Figure(name, title, key + left_out, runtime_panels(study, palette, rows, axis)) if len(rows) else None
