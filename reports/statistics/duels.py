"""Whether one solver is ahead of another on a workload, or the two are level within the noise."""

import math

import numpy as np
import pandas as pd
from scipy.special import stdtr

# How often two equal solvers may be told apart anywhere in a sweep.
ERROR_RATE = 0.05
# Medians closer than either of these differ by the machine's noise, however steadily.
LEAST_RATIO = 1.1
LEAST_SECONDS = 0.001
# Fewer games have no spread to test, so each must show `UNTESTED_RATIO` by itself.
FEWEST_GAMES = 3
UNTESTED_RATIO = 2.0
# No game counts for more, or one huge lead would swell the variance and hide the steady leads beside it.
MOST_RATIO = 30.0

_PAIR = ["workload", "solver", "solver_other"]


def duels(trials: pd.DataFrame) -> pd.DataFrame:
    """For each workload, `solver` and `solver_other`: the two-sided `p_value`, and whether the first is `ahead`.

    `trials` has `sweep`, `workload`, `game`, `solver`, `cost` and `solved`. Two solvers meet on the games both ran.
    """
    sides = trials[["game", "solver", "cost", "solved"]]
    games = sides.join(trials[["sweep", "workload"]]).merge(sides, on="game", suffixes=("", "_other"))
    games = games[games["solver"] != games["solver_other"]]
    table = (
        games.assign(lead=_leads(games))
        .groupby(_PAIR, as_index=False)
        .agg(
            sweep=("sweep", "first"),
            games=("lead", "size"),
            mean=("lead", "mean"),
            error=("lead", "sem"),
            least=("lead", "min"),
            median=("cost", "median"),
            median_other=("cost_other", "median"),
        )
    )
    table["p_value"] = _p_values(table)
    tested = table["games"] >= FEWEST_GAMES
    beyond_chance = (tested & _discoveries(table[tested]).reindex(table.index, fill_value=False)) | (
        ~tested & (table["least"] >= math.log(UNTESTED_RATIO))
    )
    apart = table["median_other"] >= np.maximum(LEAST_RATIO * table["median"], table["median"] + LEAST_SECONDS)
    return table[_PAIR].assign(p_value=table["p_value"].where(tested), ahead=beyond_chance & apart)


def _leads(games: pd.DataFrame) -> "pd.Series[float]":
    """The log of the other's time over the solver's. A time-out is censored, and counts against the lead:
    the other's as no more than the limit, the solver's own as the greatest loss, and one on both sides as a draw."""
    most = math.log(MOST_RATIO)
    leads = (games["cost_other"] / games["cost"]).map(math.log).astype(float).clip(-most, most)
    return leads.where(games["solved"], -most * games["solved_other"])


def _p_values(table: pd.DataFrame) -> "pd.Series[float]":
    """Student's paired test. Without any spread, a difference is certain and no difference is none."""
    statistic = table["mean"] / table["error"].clip(lower=1e-12)
    tail = stdtr((table["games"] - 1).to_numpy(float), -statistic.abs().to_numpy(float))
    return pd.Series(2 * tail, index=table.index)


def _discoveries(table: pd.DataFrame) -> "pd.Series[bool]":
    """Benjamini and Hochberg's rule over the workloads of a sweep, for each pair: many tries must not buy a lead."""
    keys = [table[name] for name in ("sweep", "solver", "solver_other")]
    tries = table["p_value"].groupby(keys)
    passes = table["p_value"] <= ERROR_RATE * tries.rank(method="max") / tries.transform("size")
    threshold = table["p_value"].where(passes).groupby(keys).transform("max")
    return (table["p_value"] <= threshold) & (table["mean"] > 0)
