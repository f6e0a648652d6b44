"""The tables of scores, fits, medians and settings."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ..statistics.study import Study
from ..statistics.summary import SHIFT_SECONDS, equilibrium_shares, status_counts, summary_of
from ..wording import ABSENT, duration, exact, size
from .table import Table, bounds, placed, shares


def summary(study: Study) -> Table:
    data = summary_of(study)
    shown = data[["sweep", "solver"]].assign(solved=shares(data["solved"], data["games"]))
    caption = (
        "PAR-2 is the mean time with an unsolved game at twice the limit. The geometric mean is shifted by "
        f"{duration(SHIFT_SECONDS)}, with an unsolved game at the limit. The order is no test of who is ahead."
    )
    if data["skipped"].any():
        shown["skipped"] = data["skipped"].map(exact)
        caption += " Skipped games are in neither, which flatters the solver that skipped them."
    shown["PAR-2"] = data["par2"].map(duration)
    shown["shifted geometric mean"] = data["shifted_geometric_mean"].map(duration)
    return Table("summary", "Solved, PAR-2 and shifted geometric mean", caption, data, shown)


def statuses(study: Study) -> Table:
    data = status_counts(study)
    caption = "Runs by status. Solvers may have run different sweeps, so this is no ranking."
    return Table("statuses", "How the runs ended", caption, data, data.map(exact))


def growth(fits: pd.DataFrame, axis: str) -> Table:
    """`fits` is the result of `growth_by_width` or `growth_by_players`."""
    heading, number = ("factor per unit of width", "×{:.2f}") if axis == "width" else ("exponent", "{:.2f}")
    fitted = fits["estimate"].notna()
    text = {name: fits[name].map(_bounded(number)).astype(object) for name in ("estimate", "low", "high")}
    columns = {
        "solver": fits["quantity"],
        heading: text["estimate"].where(fitted, "too few points for a fit"),
        "95% interval": (text["low"] + " to " + text["high"]).where(fitted, ABSENT),
        "games": fits["games"].map(exact),
        "censored": fits["censored"].map(exact),
    }
    caption = f"A fit needs solved games at three {'widths' if axis == 'width' else 'numbers of players'}."
    return Table(f"growth-by-{axis}", f"Growth with {axis}", caption, fits, fits[["sweep"]].assign(**columns))


def medians(study: Study) -> Table:
    columns = ["workload", "solver", "games", "solved", "median", "low", "high", "censored", "peak_memory"]
    data = placed(study, study.medians[columns])
    shown = data[["sweep", "workload", "solver"]].assign(
        solved=shares(data["solved"], data["games"]),
        median=bounds(data["median"], data["censored"]),
        least=bounds(data["low"], data["solved"] == 0),
        greatest=bounds(data["high"], data["solved"] < data["games"]),
        memory=data["peak_memory"].map(size),
    )
    return Table("medians", "Every median", "The numbers behind the runtime figures.", data, shown)


def equilibria(study: Study) -> Table:
    data = placed(study, equilibrium_shares(study))
    columns: dict[str, Any] = {
        "with an equilibrium": shares(data["with_equilibrium"], data["decided"]),
        "undecided": (data["games"] - data["decided"]).map(exact),
    }
    shown = data[["sweep", "workload"]].assign(**columns)
    return Table("equilibria", "Games with an equilibrium", "Among those that some solver decided.", data, shown)


def limits(study: Study) -> Table:
    runs = study.by_sweep(study.runs[["workload", "game", "time_limit", "memory_limit"]])
    data = runs.groupby("label", sort=False).agg(
        settings=("detail", "first"),
        games=("game", "nunique"),
        time_limit=("time_limit", "first"),
        memory_limit=("memory_limit", "first"),
    )
    data = data.rename_axis("sweep").reset_index()
    columns = {
        "games": data["games"].map(exact),
        "time limit": data["time_limit"].map(duration),
        "memory limit": data["memory_limit"].map(size),
    }
    shown = data[["sweep", "settings"]].assign(**columns)
    caption = "The solvers of a sweep share its limits."
    return Table("sweeps", "Sweeps and limits", caption, data, shown, ("sweep", "settings"))


def _bounded(pattern: str) -> Callable[[float], str]:
    """Formats with `pattern`, but an interval from few points can reach numbers too long for that."""
    return lambda value: (pattern if abs(value) < 1000 else pattern.replace(".2f", ".2g")).format(value)
