"""Names for workloads and sweeps."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..wording import counted, duration, exact, size, span
from .sweeps import parameters_of

Facts = dict[str, str]


def setting_text(name: str, value: float | str) -> str:
    """Such as "width 4" or "200 players"."""
    if isinstance(value, str):
        return value if name in ("instance", "collection", "network") else f"{name}={value}"
    nouns = {"players": "player", "strategies": "strategy"}
    return counted(value, nouns[name]) if name in nouns else f"{name} {exact(value)}"


def range_text(name: str, low: float, high: float) -> str:
    """Such as "width 2 to 8" or "100 to 400 players"."""
    if low == high:
        return setting_text(name, low)
    return f"{span(low, high)} {name}" if name in ("players", "strategies") else f"{name} {span(low, high)}"


def facts_of(games: pd.DataFrame, axis: str) -> Facts:
    """What the games of one sweep have in common, each as a phrase under its own key."""
    first: Mapping[Any, Any] = games.iloc[0].to_dict()
    # A collection is named by its option.
    family = {"file": "files", "collection": ""}.get(first["family"], first["family"])
    facts = {"name": first["sweep"], "kind": ", ".join(filter(None, [family, first["payoffs"]])), "task": first["task"]}
    for name in ("players", "strategies", "width"):
        if name != axis and games[name].notna().any():
            facts[name] = range_text(name, games[name].min(), games[name].max())
    options = [parameters_of(text) for text in games["parameters"].unique()]
    for name, value in options[0].items():
        if all(other.get(name) == value for other in options):
            facts.setdefault(name, f"{name}={value}" if value else name)
    if pd.notna(first["profiles"]):
        facts["profiles"] = f"up to {counted(first['profiles'], 'profile')}"
    facts["axis"] = f"by {axis}" if axis else ""
    if pd.notna(first["time_limit"]):
        facts["time_limit"] = f"limit {duration(first['time_limit'])}"
    if pd.notna(first["memory_limit"]):
        facts["memory_limit"] = f"limit {size(first['memory_limit'])}"
    return facts


def sweep_names(sweeps: list[Facts]) -> list[tuple[str, str]]:
    """For each sweep, a short label that no other has, and a line with what the label leaves out."""
    used = [["name"] if facts["name"] else ["kind", *["task"] * (facts["task"] != "exists")] for facts in sweeps]
    later = ["axis", "time_limit", "memory_limit"]
    # Of two sweeps that differ in both, the strategies explain more than the players.
    keys = dict.fromkeys(["name", "kind", "task", "strategies", *(key for facts in sweeps for key in facts)])
    for key in sorted(keys, key=later.__contains__):
        for alike in _clashes(sweeps, used):
            if len({sweeps[index].get(key) for index in alike}) > 1:
                for index in alike:
                    used[index].append(key)
    labels = [_phrase(facts, chosen) for facts, chosen in zip(sweeps, used, strict=True)]
    for alike in _clashes(sweeps, used):
        for number, index in enumerate(alike, start=1):
            labels[index] += f" ({number})"
    details = [
        _phrase(facts, [key for key in facts if key not in (*chosen, *later)])
        for facts, chosen in zip(sweeps, used, strict=True)
    ]
    return list(zip(labels, details, strict=True))


def _phrase(facts: Facts, keys: list[str]) -> str:
    return ", ".join(filter(None, map(facts.get, keys)))


def _clashes(sweeps: list[Facts], used: list[list[str]]) -> list[list[int]]:
    by_label = defaultdict(list)
    for index, facts in enumerate(sweeps):
        by_label[_phrase(facts, used[index])].append(index)
    return [alike for alike in by_label.values() if len(alike) > 1]
