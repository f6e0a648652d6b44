"""Who leads on each workload, and the reference's speed-up over its fastest rival."""

import numpy as np
import pandas as pd

from .duels import duels
from .study import Study

AHEAD, LEVEL, BEHIND = "ahead", "level", "behind"


def winners(study: Study) -> pd.DataFrame:
    """A row for each workload, about its entrants.

    `fastest` has the least `median`, and is "" if every median is censored. `leaders` are it and those level with it.
    It is the `winner` only if it has a contest and leads alone; `p_value` is then that of its closest duel.
    `margin` is the `runner_up`'s median over its own, a lower bound where `at_least` holds.
    `standing` is the reference's against its rivals: ahead, level or behind. `lag` is its median over the least.
    """
    entrants = study.entrants.groupby("workload").agg(entrants=("solver", "size"), rivalled=("rival", "any"))
    ranked = _ranked(study.medians.merge(study.entrants[["workload", "solver"]]))
    first = ranked[~ranked["censored"]].drop_duplicates("workload")
    behind = _comparable(ranked[ranked["workload"].isin(first["workload"])].drop(index=first.index))
    own = _comparable(ranked[ranked["solver"] == study.reference])
    met = _duels_of_the_fastest(study, first, behind)
    first, second, own = (
        rows.drop_duplicates("workload").set_index("workload").reindex(entrants.index) for rows in (first, behind, own)
    )
    level = met[~met["ahead"]].groupby("workload")["solver_other"].agg(tuple)
    table = entrants.assign(
        fastest=first["solver"].fillna(""),
        median=first["median"],
        runner_up=second["solver"].fillna(""),
        margin=second["median"] / first["median"],
        at_least=second["censored"].eq(True),
        p_value=met.groupby("workload")["p_value"].max(),
        lag=own["median"] / first["median"],
        lag_at_least=own["censored"].eq(True),
    )
    table["leaders"] = [
        tuple(sorted({fastest, *level.get(workload, ())} - {""}, key=study.solvers.index))
        for workload, fastest in table["fastest"].items()
    ]
    table["winner"] = table["fastest"].where((table["entrants"] > 1) & ~table.index.isin(level.index), "")
    return table.assign(standing=_standings(study, table)).reset_index()


def _duels_of_the_fastest(study: Study, first: pd.DataFrame, behind: pd.DataFrame) -> pd.DataFrame:
    """A row for each solver of `behind`. One that shares no game with the fastest cannot be told from it."""
    pairs = first[["workload", "solver"]].merge(behind[["workload", "solver"]], on="workload", suffixes=("", "_other"))
    home = study.members.drop_duplicates("workload").set_index("workload")["sweep"]
    met = pairs.merge(duels(study.trials.assign(sweep=study.trials["workload"].map(home))), how="left")
    return met.assign(ahead=met["ahead"].eq(True))


def _standings(study: Study, table: pd.DataFrame) -> "pd.Series[str]":
    entered = study.entrants.loc[study.entrants["solver"] == study.reference, "workload"]
    among = np.array([study.reference in leaders for leaders in table["leaders"]], bool)
    standings = pd.Series(np.select([table["winner"] == study.reference, among], [AHEAD, LEVEL], BEHIND), table.index)
    return standings.where(table.index.isin(entered) & table["rivalled"] & (table["fastest"] != ""), "")


def speed_ups(study: Study) -> pd.DataFrame:
    """For each workload that the reference and a rival ran: both medians, their ratio, and where the time went."""
    medians = study.medians
    own = medians[medians["solver"] == study.reference].set_index("workload")
    rival = _comparable(_ranked(medians[medians["solver"].isin(study.rivals)])).drop_duplicates("workload")
    own, rival = own.align(rival.set_index("workload"), join="inner", axis=0)
    table = {
        "reference_seconds": own["median"],
        "reference_censored": own["censored"],
        "rival": rival["solver"],
        "rival_seconds": rival["median"],
        "rival_censored": rival["censored"],
        "speed_up": (rival["median"] / own["median"]).mask(own["censored"] & rival["censored"]),
        "rival_encode_seconds": rival["seconds_encode"],
        "rival_load_seconds": rival["seconds_load"],
        "rival_search_seconds": rival["seconds_search"],
        "rows_joined_per_second": own["rows_joined"] / own["seconds_search"].fillna(own["median"]).replace(0, np.nan),
        "standing": winners(study).set_index("workload")["standing"].reindex(own.index),
    }
    return pd.DataFrame(table).reset_index()


def _ranked(medians: pd.DataFrame) -> pd.DataFrame:
    return medians.sort_values(["workload", "censored", "median", "solved"], ascending=[True, True, True, False])


def _comparable(medians: pd.DataFrame) -> pd.DataFrame:
    """Without the solvers that mostly gave up or crashed: the limit says nothing about their speed."""
    return medians[~medians["censored"] | (2 * (medians["solved"] + medians["at_limit"]) > medians["games"])]
