"""The runs, arranged for every statistic: by game, by workload and by sweep."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .naming import facts_of, setting_text, sweep_names
from .runs import NETWORK_FAMILIES, PHASES, WELFARE_TASKS, WIDTH_MEASURES, is_auto, regular_runs, solver_name
from .sweeps import GROUP_COLUMNS, settings_of, sweeps_of, swept_settings, unrounded_players

_GAME_COLUMNS = [*GROUP_COLUMNS, "instance", "seed", "strategies", "parameters", "players", "width"]
_COSTS = ["table_rows", "peak_rows", "rows_joined", "dense_log10", *[f"seconds_{phase}" for phase in PHASES]]


@dataclass(frozen=True)
class Study:
    """`runs` has a row for each run, with its `game`, `workload` and `limit`.

    `workloads` has `group`, the median `players` and widths, and `held`: its settings other than those two.
    `sweeps` has `label`, `detail`, `axis`, `primary`, `family`, `task`, `time_limit`, and whether it is of `networks`.
    `members` has a row for each workload of each sweep: `sweep`, `workload`, its value `x` and its name `point`.
    """

    runs: pd.DataFrame
    workloads: pd.DataFrame
    sweeps: pd.DataFrame
    members: pd.DataFrame

    @cached_property
    def solvers(self) -> list[str]:
        """The junction tree first, then the others in the order of their first runs, and `auto` last."""
        ranks = {"jt": 0, "auto": 2}
        return sorted(self.runs["solver"].unique(), key=lambda spec: (spec != "jt", ranks.get(solver_name(spec), 1)))

    @property
    def reference(self) -> str:
        return self.solvers[0]

    @cached_property
    def rivals(self) -> list[str]:
        """The solvers that the reference is measured against. Variants of jt are so only if there is nothing else."""
        others = [spec for spec in self.solvers[1:] if solver_name(spec) != "auto"]
        return [spec for spec in others if solver_name(spec) != "jt"] or others

    @cached_property
    def entrants(self) -> pd.DataFrame:
        """A row for each `workload` and `solver` that competes on it, and whether that is a `rival`.

        A solver that was skipped after time-outs competes, and loses. Against rivals, jt has one entry: the first
        of its specs. `auto` is listed only where nothing else ran.
        """
        rows = self.runs.loc[self.runs["status"] != "unsupported", ["workload", "solver"]].drop_duplicates()
        rows = rows.sort_values("solver", key=lambda specs: specs.map(self.solvers.index))
        rows = rows[~(is_auto(rows["solver"]) & rows.duplicated("workload"))]
        rival = rows["solver"].isin(self.rivals)
        spare = ~rival & rows.duplicated("workload") & rows["workload"].isin(rows.loc[rival, "workload"])
        return rows.assign(rival=rival)[~spare]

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
            **{status: runs["status"] == status for status in ("wrong", "error", "memout")},
            # An optimiser answers `unknown` when the limit leaves its equilibrium unproved.
            timeout=(runs["status"] == "timeout") | ((runs["status"] == "unknown") & runs["task"].isin(WELFARE_TASKS)),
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
    described["networks"] = described["family"].isin(NETWORK_FAMILIES) & (described["axis"] == "")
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
