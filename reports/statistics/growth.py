"""How fast the cost grows along each sweep: as a factor for each unit of width, or as a power of the players."""

import math
from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

import numpy as np
import pandas as pd

from .censored import fit_slope
from .runs import is_auto
from .study import Study

DENSE_BOUND = "dense bound"
ROWS_HELD = "rows that jt held"
_COLUMNS = ["sweep", "quantity", "games", "censored", "estimate", "low", "high"]


def growth_by_width(study: Study) -> pd.DataFrame:
    """For each sweep of width and each solver, b in time ∝ b^width; likewise for jt's table sizes."""
    fits = _fits(study, study.sweeps.index, "width")
    return fits.assign(**{name: np.exp(fits[name]) for name in ("estimate", "low", "high")})


def growth_by_players(study: Study, sweeps: "pd.Index[int] | None" = None) -> pd.DataFrame:
    """For each sweep of players and each solver, e in time ∝ players^e; likewise for jt's table sizes."""
    return _fits(study, study.sweeps.index if sweeps is None else sweeps, "players")


def table_sizes(study: Study) -> pd.DataFrame:
    """For each game that jt ran, `log10` of each `quantity`: the paper's dense bound, and the rows really held."""
    trials = study.trials[study.trials["solver"] == "jt"]
    # A run that stopped early had not yet made all its rows.
    rows = trials["table_rows"].where(trials["solved"] & (trials["table_rows"] > 0))
    sizes = {DENSE_BOUND: trials["dense_log10"], ROWS_HELD: np.log10(rows)}
    return pd.concat([trials[["workload"]].assign(quantity=name, log10=log) for name, log in sizes.items()]).dropna()


def _fits(study: Study, sweeps: "pd.Index[int]", axis: str) -> pd.DataFrame:
    # An unsolved run needed more than the time that it had used. A crash or a wrong answer tells nothing.
    trials = study.trials[~study.trials["failed"] & ~is_auto(study.trials["solver"])]
    times = trials[["workload"]].assign(
        quantity=trials["solver"], log=np.log(trials[["seconds", "cost"]].min(axis=1)), censored=~trials["solved"]
    )
    sizes = table_sizes(study)
    sizes = sizes.assign(log=sizes.pop("log10") * math.log(10), censored=False)
    points = study.by_sweep(pd.concat([times, sizes]), primary=False)
    points = points[points["sweep"].isin(sweeps) & (points["axis"] == axis)]
    if axis == "players":
        points = points.assign(x=np.log(points["x"]))
    table = pd.DataFrame(_rows(points, [*study.solvers, DENSE_BOUND, ROWS_HELD]), columns=_COLUMNS)
    return table.astype(dict.fromkeys(_COLUMNS[-3:], float))


def _rows(points: pd.DataFrame, order: list[str]) -> Iterator[tuple[Any, ...]]:
    for label, sweep in points.groupby("label", sort=False):
        for quantity, part in sorted(sweep.groupby("quantity"), key=lambda item: order.index(str(item[0]))):
            censored = part["censored"].to_numpy(bool)
            slope = fit_slope(part["x"].to_numpy(float), part["log"].to_numpy(float), censored)
            yield label, quantity, len(part), int(censored.sum()), *(astuple(slope) if slope else [math.nan] * 3)
