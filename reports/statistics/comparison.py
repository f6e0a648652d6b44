"""Two sets of runs, paired by game and solver."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ...core.errors import InputError
from ..wording import duration, exact, shortened, times
from .runs import FAILED
from .study import Study, study_of

# Below this, a difference is the scheduler's and not the solver's.
FLOOR_SECONDS = 0.001
_PAIR = ["instance", "task", "profiles", "seed", "solver"]


@dataclass(frozen=True)
class Comparison:
    """`table` has a row for each sweep and solver: `pairs`, and the `ratio` of the second time to the first with
    its 95% interval from `low` to `high`. `changed_answers` and `slowdowns` hold one sentence for each."""

    table: pd.DataFrame
    changed_answers: list[str]
    slowdowns: list[str]

    @property
    def ok(self) -> bool:
        return not (self.changed_answers or self.slowdowns)


def compare(a: pd.DataFrame, b: pd.DataFrame, *, threshold: float = 1.25) -> Comparison:
    """How the runs `b` differ from the earlier runs `a`. A ratio above 1 means that `b` is slower."""
    if not 1 <= threshold < math.inf:
        raise InputError(f"the threshold is a ratio of at least 1, such as 1.25, not {threshold}")
    before, after = study_of(a), study_of(b)
    pairs = _outcomes(before).merge(_outcomes(after), on=_PAIR, suffixes=("", "_after"))
    # An instance may be in several sweeps: its partner is the run from the most similar one.
    unlike = 2 * (pairs["limit"] != pairs["limit_after"]) + (pairs["sweep"] != pairs["sweep_after"])
    pairs = pairs.loc[unlike.sort_values(kind="stable").index].drop_duplicates(["game", "solver"]).sort_index()
    if pairs.empty:
        raise InputError("the two results have no run of the same solver on the same instance")
    hashes = pairs[["instance_hash", "instance_hash_after"]]
    pairs["other_game"] = (hashes != "").all(axis=1) & (hashes["instance_hash"] != hashes["instance_hash_after"])
    timed = before.by_sweep(_with_log_ratios(pairs[~pairs["other_game"]]))
    table = _ratios(timed, ["label", "solver"]).rename(columns={"label": "sweep"})
    slowdowns = _slowdowns(table, timed, threshold) + _lost_answers(pairs.drop_duplicates(_PAIR), threshold)
    return Comparison(table, _changed_answers(pairs.drop_duplicates(_PAIR)), slowdowns)


def _outcomes(study: Study) -> pd.DataFrame:
    """The trials, each with what it answered."""
    runs = study.runs[study.runs["measured"]]
    # Among repetitions, a wrong answer speaks first, then an answer.
    runs = runs.assign(wrong=runs["status"] == "wrong").sort_values(["wrong", "solved"], ascending=False, kind="stable")
    columns = ["game", *_PAIR, "sweep", "instance_hash", "status", "count", "unsatisfied", "welfare"]
    return study.trials.merge(runs.drop_duplicates(["game", "solver"])[columns], on=["game", "solver"])


def _with_log_ratios(pairs: pd.DataFrame) -> pd.DataFrame:
    """The pairs that say something about speed: both solved, or one solved within the limit that the other hit."""
    first, second = pairs["cost"].clip(lower=FLOOR_SECONDS), pairs["cost_after"].clip(lower=FLOOR_SECONDS)
    slower = pairs["solved"] & pairs["at_limit_after"] & (second > first)
    faster = pairs["solved_after"] & pairs["at_limit"] & (second < first)
    return pairs.assign(log_ratio=np.log(second / first))[(pairs["solved"] & pairs["solved_after"]) | slower | faster]


def _ratios(timed: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The geometric mean of the ratios, with Student's 95% interval for the mean of their logarithms."""
    logs = timed.groupby(keys, sort=False)["log_ratio"].agg(["size", "mean", "sem"])
    reach = stdtrit(logs["size"].to_numpy(float) - 1, 0.975) * logs["sem"]
    bounds = {"ratio": logs["mean"], "low": logs["mean"] - reach, "high": logs["mean"] + reach}
    return pd.DataFrame({"pairs": logs["size"]} | {name: np.exp(log) for name, log in bounds.items()}).reset_index()


def _slowdowns(table: pd.DataFrame, timed: pd.DataFrame, threshold: float) -> list[str]:
    slow = table[(table["ratio"] > threshold) & ~(table["low"] <= 1)]
    # A sweep's mean can hide one slow workload. There are many workloads, so each needs stronger evidence.
    points = _ratios(timed, ["label", "solver", "point"])
    named = set(zip(slow["sweep"], slow["solver"], strict=True))
    hidden = [
        row | {"sweep": f"{row['label']}, {row['point']}"}
        for row in points[points["low"] > threshold].to_dict("records")
        if (row["label"], row["solver"]) not in named
    ]
    return [
        f"{row['solver']} takes {times(row['ratio'])} as long on {row['sweep']} "
        + (f"(95% interval {times(row['low'])} to {times(row['high'])})" if row["pairs"] > 1 else "(one pair of runs)")
        for row in [*slow.to_dict("records"), *hidden]
    ]


def _lost_answers(pairs: pd.DataFrame, threshold: float) -> list[str]:
    """Games that are no longer solved, unless they were close to the limit already."""
    had_room = pairs["cost"] * threshold < pairs["limit_after"]
    lost = pairs["solved"] & ~pairs["solved_after"] & ~pairs["status_after"].isin(FAILED) & ~pairs["other_game"]
    return [
        f"{row['solver']} no longer solves {row['instance']}, which took {duration(row['cost'])}"
        for row in pairs[lost & had_room].to_dict("records")
    ]


def _changed_answers(pairs: pd.DataFrame) -> list[str]:
    other_games = pairs.loc[pairs["other_game"], "instance"].unique()
    changes = [f"{instance} is no longer the same game" for instance in other_games]
    pairs = pairs[~pairs["other_game"]]
    differ = pairs["status"] != pairs["status_after"]
    values = _differ(pairs["count"], pairs["count_after"]) | _differ(pairs["welfare"], pairs["welfare_after"])
    distances = (pairs["unsatisfied"] - pairs["unsatisfied_after"]).abs() > 0
    contradicted = pairs["solved"] & pairs["solved_after"] & (differ | values | distances)
    broken = differ & ((pairs["status_after"] == "wrong") | (pairs["solved"] & (pairs["status_after"] == "error")))
    for row in pairs[contradicted | broken].to_dict("records"):
        parts = ("status", "count", "welfare", "unsatisfied")
        was, now = (_answer(*(row[name + side] for name in parts)) for side in ("", "_after"))
        changes.append(f"{row['solver']} on {row['instance']}: was {was}, now {now}")
    return changes


def _differ(before: "pd.Series[str]", after: "pd.Series[str]") -> "pd.Series[bool]":
    return (before != after) & (before != "") & (after != "")


def _answer(status: str, count: str, welfare: str, unsatisfied: float) -> str:
    if count or welfare:
        return f"{status} ({'count' if count else 'welfare'} {shortened(count or welfare, 40)})"
    return f"{status} ({exact(unsatisfied)} unsatisfied)" if unsatisfied > 0 else status
