"""The runs, arranged for every statistic: by game, by workload and by sweep."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .naming import facts_of, setting_text, sweep_names
from .runs import PHASES, WIDTH_MEASURES, regular_runs, solver_name
from .sweeps import GROUP_COLUMNS, settings_of, sweeps_of, swept_settings, unrounded_players

_GAME_COLUMNS = [*GROUP_COLUMNS, "instance", "seed", "strategies", "parameters", "players", "width"]
_COSTS = ["table_rows", "peak_rows", "rows_joined", "dense_log10", *[f"seconds_{phase}" for phase in PHASES]]


@dataclass(frozen=True)
class Study:
    """`runs` has a row for each run, with its `game`, `workload` and `limit`.

    `workloads` has `group`, the median `players` and widths, and `held`: its settings other than those two.
    `sweeps` has `label`, `detail`, `axis`, `primary`, `family`, `task` and `time_limit`.
    `members` has a row for each workload of each sweep: `sweep`, `workload`, its value `x` and its name `point`.
    """

    runs: pd.DataFrame
    workloads: pd.DataFrame
    sweeps: pd.DataFrame
    members: pd.DataFrame

    @cached_property
    def solvers(self) -> list[str]:
        """The junction tree first, then the others in the order of their first runs."""
        return sorted(self.runs["solver"].unique(), key=lambda spec: (spec != "jt", solver_name(spec) != "jt"))

    @property
    def reference(self) -> str:
        return self.solvers[0]

    @cached_property
    def trials(self) -> pd.DataFrame:
        """A row for each game and solver that was measured: the median of its repetitions.

        It is `solved` if most repetitions were and none was wrong. `cost` is its time, or else the limit.
        """
        runs = self.runs[self.runs["measured"]]
        # jt picks its tree for few rows. A dense solver would take the narrowest, with at most a bag for each player.
        narrowest = np.log10(runs["players"]) + (runs["primal_treewidth_upper"] + 1) * np.log10(runs["strategies"])
        runs = runs.assign(
            dense_log10=runs["dense_log10"].clip(upper=narrowest),
            cost=runs["seconds"].where(runs["solved"], runs["limit"]),
            **{status: runs["status"] == status for status in ("wrong", "error", "timeout", "memout")},
        )
        grouped = runs.groupby(["workload", "game", "solver"], sort=False)
        trials = grouped[["cost", "seconds", "limit", "peak_memory", *_COSTS]].median()
        shares = grouped[["solved", "wrong", "error", "timeout", "memout"]].mean()
        trials["solved"] = (shares["solved"] > 0.5) & (shares["wrong"] == 0)
        trials["failed"] = ~trials["solved"] & (shares["wrong"] + shares["error"] > 0)
        trials["at_limit"] = ~trials["solved"] & (shares["timeout"] + shares["memout"] > 0)
        trials["cost"] = trials["cost"].where(trials["solved"], trials["limit"])
        return trials.reset_index()

    @cached_property
    def medians(self) -> pd.DataFrame:
        """A row for each workload and solver: the `median`, `low` and `high` cost over its games.

        The median is `censored`, and so only a lower bound, unless more than half the games were solved.
        """
        keys = ["workload", "solver"]
        medians = self.trials.groupby(keys, sort=False).agg(
            median=("cost", "median"),
            low=("cost", "min"),
            high=("cost", "max"),
            games=("cost", "size"),
            solved=("solved", "sum"),
            at_limit=("at_limit", "sum"),
            peak_memory=("peak_memory", "max"),
        )
        medians["censored"] = 2 * medians["solved"] <= medians["games"]
        return medians.join(self.trials[self.trials["solved"]].groupby(keys)[_COSTS].median()).reset_index()

    def by_sweep(self, rows: pd.DataFrame, *, primary: bool = True) -> pd.DataFrame:
        """`rows`, which have a `workload`, once for each sweep that holds them, in the order of the sweeps."""
        members = self.members.join(self.sweeps[["label", "detail", "axis", "primary"]], on="sweep")
        members = members[members["primary"]] if primary else members
        joined = members.reset_index(names="place").merge(rows.drop(columns="sweep", errors="ignore"), on="workload")
        return joined.sort_values("place", kind="stable", ignore_index=True)


def study_of(frame: pd.DataFrame) -> Study:
    runs = regular_runs(frame)
    runs["group"] = runs.groupby(GROUP_COLUMNS, dropna=False, sort=False).ngroup()
    runs["game"] = runs.groupby(["group", "instance", "seed", "parameters", "players"], dropna=False).ngroup()
    # Without a stated limit, an unsolved run still must not look faster than any solved one.
    runs["limit"] = runs["time_limit"].fillna(runs.groupby("group")["seconds"].transform("max")).fillna(1.0)
    uppers = [f"{measure}_upper" for measure in WIDTH_MEASURES]
    games = runs.groupby("game", sort=False)[["group", *_GAME_COLUMNS, *uppers]].first()

    workload = pd.Series(0, index=games.index)
    held: list[str] = []
    sweeps: list[tuple[object, ...]] = []
    members, facts = [], []
    for _, group in games.groupby("group"):
        workload[group.index], settings = _workloads(group, first=len(held))
        values = dict(zip(settings.index, settings.to_dict("records") or [{}], strict=True))
        held += [_named(row, without=("players", "width")) for row in values.values()]
        for sweep in sweeps_of(settings):
            varying = [name for name in settings.columns if settings.loc[sweep.workloads, name].nunique() > 1]
            for index in sweep.workloads:
                point = _named({name: values[index][name] for name in varying})
                members.append((len(sweeps), index, values[index].get(sweep.axis, np.nan), point))
            facts.append(facts_of(group[workload[group.index].isin(sweep.workloads)], sweep.axis))
            sweeps.append((sweep.axis, sweep.primary, *group[["family", "task", "time_limit"]].iloc[0]))

    runs["workload"] = runs["game"].map(workload)
    games["players"] = pd.concat([unrounded_players(group) for _, group in games.groupby("group")])
    workloads = games.groupby(workload)[["group", "players", "width", *uppers]].median().assign(held=held)
    described = pd.DataFrame(sweeps, columns=["axis", "primary", "family", "task", "time_limit"])
    described = described.join(pd.DataFrame(sweep_names(facts), columns=["label", "detail"]))
    return Study(runs, workloads, described, pd.DataFrame(members, columns=["sweep", "workload", "x", "point"]))


def _workloads(games: pd.DataFrame, first: int) -> tuple["pd.Series[int]", pd.DataFrame]:
    """Each game's workload, numbered from `first`, and the swept settings of each workload."""
    settings = settings_of(games)
    swept = swept_settings(settings, games["seed"])
    if not swept:
        return pd.Series(first, index=games.index), pd.DataFrame(index=[first])
    numbers = first + settings.groupby(swept, dropna=False).ngroup()
    return numbers, settings[swept].groupby(numbers).first()


def _named(settings: Mapping[Any, float | str], without: tuple[str, ...] = ()) -> str:
    given = {str(name): value for name, value in settings.items() if pd.notna(value) and value != ""}
    return ", ".join(setting_text(name, value) for name, value in given.items() if name not in without)
