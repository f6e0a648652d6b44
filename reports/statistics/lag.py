"""The virtual best solver, and how far `auto` is behind it."""

import pandas as pd

from .runs import is_auto
from .study import Study

# `auto` is a bad choice on a game where it takes more than this many times the best, plus these seconds.
ALLOWED_RATIO, ALLOWED_SECONDS = 3.0, 0.1


def virtual_best(study: Study) -> pd.DataFrame:
    """For each game that a single solver solved: the `best` of them, and its `best_seconds`."""
    trials = study.trials[study.trials["solved"] & ~is_auto(study.trials["solver"])]
    best = trials.sort_values("cost", kind="stable").drop_duplicates("game")
    return best[["game", "solver", "cost"]].rename(columns={"solver": "best", "cost": "best_seconds"})


def lags(study: Study) -> pd.DataFrame:
    """For each game of the virtual best that `auto` entered: its `lag`, and whether that `exceeds` what is allowed.

    Where `auto` did not solve the game, or was skipped after time-outs, the lag rests on the limit: a lower bound.
    """
    runs = study.runs[is_auto(study.runs["solver"]) & (study.runs["status"] != "unsupported")]
    entered = runs.drop_duplicates(["game", "solver"])[["workload", "game", "instance", "solver", "limit"]]
    rows = entered.merge(study.trials[["game", "solver", "cost", "solved"]], how="left").merge(virtual_best(study))
    rows = rows.assign(cost=rows["cost"].fillna(rows["limit"]), solved=rows["solved"].eq(True))
    allowed = ALLOWED_RATIO * rows["best_seconds"] + ALLOWED_SECONDS
    return rows.assign(lag=rows["cost"] / rows["best_seconds"], exceeds=rows["cost"] > allowed)


def lag_summary(rows: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The `lags` in groups. A median or worst lag is a lower bound where its `…_at_least` holds."""
    rows = rows.assign(unsolved=~rows["solved"], unbounded=rows["lag"].where(rows["solved"], float("inf")))
    table = rows.groupby(keys, sort=False).agg(
        games=("lag", "size"),
        unsolved=("unsolved", "sum"),
        virtual_best_seconds=("best_seconds", "median"),
        seconds=("cost", "median"),
        median_lag=("lag", "median"),
        worst_lag=("lag", "max"),
        exceeds=("exceeds", "sum"),
        unbounded=("unbounded", "median"),
    )
    at_least = table.pop("unbounded") > table["median_lag"]
    return table.assign(median_at_least=at_least, worst_at_least=table["unsolved"] > 0).reset_index()
