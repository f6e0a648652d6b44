"""The fastest solver of each workload, and the reference's speed-up over its fastest rival."""

import numpy as np
import pandas as pd

from .runs import solver_name
from .study import Study


def winners(study: Study) -> pd.DataFrame:
    """For each workload: the `winner` by median ("" if every median is censored) and its `median`.

    `margin` is the `runner_up`'s median over the winner's, a lower bound where `at_least` holds.
    `entrants` counts the solvers that ran, or that were skipped because they had timed out before.
    """
    ranked = _ranked(study.medians)
    entrants = study.runs[study.runs["status"] != "unsupported"].groupby("workload")["solver"].nunique()
    first = ranked.drop_duplicates("workload")
    second = _comparable(ranked.drop(index=first.index)).drop_duplicates("workload")
    first, second = (rows.set_index("workload").reindex(entrants.index) for rows in (first, second))
    won = first["censored"].eq(False)
    table = {
        "winner": first["solver"].where(won, ""),
        "median": first["median"].where(won),
        "runner_up": second["solver"].where(won).fillna(""),
        "margin": (second["median"] / first["median"]).where(won),
        "at_least": second["censored"].eq(True),
        "entrants": entrants,
    }
    return pd.DataFrame(table).rename_axis("workload").reset_index()


def speed_ups(study: Study) -> pd.DataFrame:
    """For each workload that the reference and a rival ran: both medians, their ratio, and where the time went.

    The reference's own variants are not its rivals, unless there is nothing else to compare.
    """
    medians = study.medians
    kin = {spec for spec in study.solvers if solver_name(spec) == "jt"} | {study.reference}
    kin = {study.reference} if kin == set(study.solvers) else kin
    own = medians[medians["solver"] == study.reference].set_index("workload")
    rival = _comparable(_ranked(medians[~medians["solver"].isin(kin)])).drop_duplicates("workload")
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
    }
    return pd.DataFrame(table).reset_index()


def _ranked(medians: pd.DataFrame) -> pd.DataFrame:
    return medians.sort_values(["workload", "censored", "median", "solved"], ascending=[True, True, True, False])


def _comparable(medians: pd.DataFrame) -> pd.DataFrame:
    """Without the solvers that mostly gave up or crashed: the limit says nothing about their speed."""
    return medians[~medians["censored"] | (2 * (medians["solved"] + medians["at_limit"]) > medians["games"])]
