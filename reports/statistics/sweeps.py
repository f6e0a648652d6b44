"""Find what a suite varied, so that unlike runs are never averaged.

A *group* shares its name, family, payoffs, task and limits. A *workload* is a group with every swept setting
fixed: its runs differ only in seed, repetition and solver. A *sweep* is a group's workloads along one axis.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from ...core.options import option_items
from .runs import NETWORK_FAMILIES

GROUP_COLUMNS = ["sweep", "family", "payoffs", "task", "profiles", "time_limit", "memory_limit"]
# The settings that name a network or a file. Its players and width come with it.
NETWORK_KEYS = ["graph", "collection", "network", "instance"]


@dataclass(frozen=True)
class Sweep:
    """Workloads in the order of `axis`, which is "" where no number varies.

    A sweep that is not `primary` is a second view of workloads that other sweeps hold already.
    """

    axis: str
    workloads: list[int]
    primary: bool


def parameters_of(text: str) -> dict[str, str]:
    """The options in a text such as `degree=3,density=0.4`."""
    items = (item.partition("=") for item in option_items(text))
    return {key.strip(): value.strip() for key, _, value in items}


def settings_of(games: pd.DataFrame) -> pd.DataFrame:
    """A column for each setting that may have been swept, in the order in which one may decide the next."""
    if games["family"].iloc[0] == "file":
        return games[["instance"]]
    options = pd.DataFrame([parameters_of(text) for text in games["parameters"]], index=games.index)
    options = options.drop(columns=[name for name in options if name in ("seed", "strategies", "players", "width")])
    networks = options.filter(NETWORK_KEYS if games["family"].iloc[0] in NETWORK_FAMILIES else []).fillna("")
    options = options.drop(columns=networks.columns)
    for name in options:
        numbers = pd.to_numeric(options[name], errors="coerce")
        options[name] = numbers if numbers.count() == options[name].count() else options[name].fillna("")
    sizes = [networks] if len(networks.columns) else [unrounded_players(games), games["width"]]
    return pd.DataFrame(pd.concat([games["strategies"], options, *sizes], axis=1))


def unrounded_players(games: pd.DataFrame) -> "pd.Series[float]":
    """The players of one group's games, as the suite asked for them.

    A grid rounds its players down to a multiple of its width. Sizes that this explains count as the largest of them.
    """
    if not (games["players"] % games["width"] == 0).all():
        return games["players"]
    asked: dict[tuple[float, float], float] = {}
    largest = math.inf
    sizes = list(zip(games["players"], games["width"], strict=True))
    for players, width in sorted(set(sizes), reverse=True):
        largest = largest if largest - players < width else players
        asked[players, width] = largest
    return pd.Series([asked[size] for size in sizes], index=games.index, name="players")


def swept_settings(settings: pd.DataFrame, seeds: "pd.Series[float]") -> list[str]:
    """The settings that vary by themselves.

    One that the seed and the earlier settings decide only follows them, as a measured width follows the players.
    """
    swept: list[str] = []
    for name in settings.columns:
        keys = [settings[earlier] for earlier in swept]
        if name in ("width", "players"):
            keys.append(seeds)
        values = settings[name]
        if (values.groupby(keys, dropna=False).nunique().max() if keys else values.nunique(dropna=False)) > 1:
            swept.append(name)
    return swept


def sweeps_of(workloads: pd.DataFrame) -> Iterator[Sweep]:
    """The sweeps of one group. `workloads` has a row for each workload and a column for each swept setting."""
    if workloads.columns.isin(NETWORK_KEYS).any():
        # Several networks make one sweep of points, and never a sweep each.
        others = [name for name in workloads.columns if name not in NETWORK_KEYS]
        yield from (Sweep("", members, True) for members in _split(workloads, others))
        return
    numeric = [str(name) for name in workloads.select_dtypes("number")]
    covered: set[int] = set()
    for axis in sorted(numeric, key=lambda name: (name != "width", -workloads[name].nunique())):
        placed = workloads.dropna(subset=[axis]).sort_values(axis, kind="stable")
        for members in _split(placed, [name for name in workloads.columns if name != axis]):
            fresh = not covered.issuperset(members)
            if len(members) >= (2 if fresh else 3):
                covered.update(members)
                yield Sweep(axis, members, fresh)
    for members in _split(workloads.drop(index=list(covered)), numeric):
        yield Sweep("", members, True)


def _split(workloads: pd.DataFrame, by: list[str]) -> list[list[int]]:
    if not len(workloads):
        return []
    parts = [part for _, part in workloads.groupby(by, dropna=False)] if by else [workloads]
    return [part.index.tolist() for part in parts]
