"""Solved games, PAR-2 and the shifted geometric mean, for each sweep and solver."""

import numpy as np
import pandas as pd

from .runs import STATUSES, is_auto
from .study import Study, study_of

# Small enough to tell the solvers apart on games that take hundredths of a second.
SHIFT_SECONDS = 0.01


def summary_table(frame: pd.DataFrame) -> pd.DataFrame:
    """A row for each sweep and solver, in the order of their scores, with `auto` last.

    The columns are `sweep`, `solver`, `games` (those measured), `solved`, `skipped` (games left out after
    time-outs), and in seconds `par2` and `shifted_geometric_mean`.
    """
    return summary_of(study_of(frame))


def summary_of(study: Study) -> pd.DataFrame:
    trials = study.by_sweep(study.trials)
    # PAR-2: the mean time, where an unsolved game counts as twice the limit.
    trials["penalised"] = trials["cost"].where(trials["solved"], 2 * trials["limit"])
    # Shifted geometric mean: exp(mean(log(time + shift))) − shift, where an unsolved game counts as the limit.
    trials["logarithm"] = np.log(trials["cost"] + SHIFT_SECONDS)
    table = trials.groupby(["sweep", "solver"]).agg(
        games=("solved", "size"), solved=("solved", "sum"), par2=("penalised", "mean"), mean=("logarithm", "mean")
    )
    table["shifted_geometric_mean"] = np.exp(table.pop("mean")) - SHIFT_SECONDS
    skipped = study.by_sweep(study.runs.loc[study.runs["status"] == "skipped", ["workload", "game", "solver"]])
    table.insert(2, "skipped", skipped.groupby(["sweep", "solver"])["game"].nunique().reindex(table.index))
    table["skipped"] = table["skipped"].fillna(0).astype(int)
    # Skipping a hard game improves a mean but never the number solved, so that number ranks first.
    table = table.reset_index().assign(auto=lambda rows: is_auto(rows["solver"]))
    table = table.sort_values(["sweep", "auto", "solved", "par2"], ascending=[True, True, False, True])
    table = table.drop(columns="auto")
    return table.assign(sweep=table["sweep"].map(study.sweeps["label"])).reset_index(drop=True)


def status_counts(study: Study) -> pd.DataFrame:
    """How many runs of each solver ended in each status that occurs."""
    counts = study.runs.groupby(["solver", "status"]).size().unstack(fill_value=0)
    counts = counts.reindex(index=study.solvers, columns=[status for status in STATUSES if status in counts])
    return counts.rename_axis(columns=None).reset_index()


def equilibrium_shares(study: Study) -> pd.DataFrame:
    """For each workload: its `games`, how many some solver `decided`, and the `share` of those with an equilibrium."""
    runs = study.runs.assign(exists=study.runs["status"] == "equilibrium")
    games = runs.groupby(["workload", "game"])[["exists", "solved"]].any()
    shares = games.groupby("workload").agg(
        games=("solved", "size"), decided=("solved", "sum"), with_equilibrium=("exists", "sum")
    )
    return shares.assign(share=shares["with_equilibrium"] / shares["decided"].replace(0, np.nan)).reset_index()
