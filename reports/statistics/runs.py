"""The table of runs in one regular shape, and what each status counts as."""

import numpy as np
import pandas as pd

from ...core.errors import InputError
from ..wording import one_line

REQUIRED = ["instance", "family", "payoffs", "players", "width", "seed", "solver", "task", "status", "seconds"]
WIDTH_MEASURES = ["treewidth", "primal_treewidth", "hypertree_width"]
PHASES = ["masks", "decompose", "encode", "load", "search", "extract"]

WELFARE_TASKS = ["best", "worst"]
# Their games come from files or collections, so that the width is measured and not set.
NETWORK_FAMILIES = ["graph", "collection", "file"]

SOLVED = ["equilibrium", "none"]
# The solver stopped without an answer, so the time that it needed is only known to be longer.
CUT_SHORT = ["timeout", "memout", "unknown"]
FAILED = ["wrong", "error"]
NOT_MEASURED = ["unsupported", "skipped"]
STATUSES = [*SOLVED, *CUT_SHORT, *FAILED, *NOT_MEASURED]

# Logarithms need positive times, and no clock resolves less.
SHORTEST_SECONDS = 1e-6

_LABELS = ["instance", "family", "payoffs", "solver", "task", "sweep", "parameters"]
_TEXTS = [*_LABELS, "status", "instance_hash", "count", "welfare", "bound", "confirmed", "message"]
_NUMBERS = [
    *[
        "players",
        "width",
        "seed",
        "seconds",
        "cpu_seconds",
        "strategies",
        "profiles",
        "time_limit",
        "memory_limit",
        "peak_memory",
    ],
    *["table_rows", "peak_rows", "rows_joined", "dense_log10", "unsatisfied"],
    *[f"{measure}_upper" for measure in WIDTH_MEASURES],
    *[f"seconds_{phase}" for phase in PHASES],
]


def regular_runs(frame: pd.DataFrame) -> pd.DataFrame:
    """The columns that reports read, absent text as "" and absent numbers as NaN, with `solved` and `measured`."""
    if frame.empty:
        raise InputError("the results hold no runs yet")
    if missing := [name for name in REQUIRED if name not in frame]:
        raise InputError(f"the results lack the column {missing[0]!r}")
    # Here `limit` is to mean seconds, so the limit of `enumerate` and `sample` takes another name.
    source = plain_copy(frame).rename(columns={"limit": "profiles"}).reindex(columns=[*_TEXTS, *_NUMBERS])
    runs = pd.DataFrame(
        {name: source[name].astype(object).where(source[name].notna(), "").astype(str) for name in _TEXTS}
        | {name: pd.to_numeric(source[name], errors="coerce").astype(float) for name in _NUMBERS}
    ).replace([np.inf, -np.inf], np.nan)
    for name in _LABELS:
        runs[name] = runs[name].map({text: one_line(text) for text in runs[name].unique()})
    if strange := sorted(set(runs["status"].unique()) - set(STATUSES)):
        raise InputError(f"the results hold the unknown status {strange[0]!r}")
    runs["solved"] = runs["status"].isin(SOLVED)
    runs["measured"] = ~runs["status"].isin(NOT_MEASURED)
    if (untimed := runs["solved"] & runs["seconds"].isna()).any():
        first = runs[untimed].iloc[0]
        raise InputError(f"the run of {first['solver']!r} on {first['instance']!r} has an answer but no seconds")
    runs["seconds"] = runs["seconds"].clip(lower=SHORTEST_SECONDS)
    runs["seed"] = runs["seed"].fillna(0)
    return runs


def plain_copy(frame: pd.DataFrame) -> pd.DataFrame:
    """The rows numbered from 0, without `attrs`, which pandas would copy deeply at every step."""
    copy = frame.reset_index(drop=True)
    copy.attrs = {}
    return copy


def solver_name(spec: str) -> str:
    """A spec without its options."""
    return spec.partition(":")[0]


def is_auto(specs: "pd.Series[str]") -> "pd.Series[bool]":
    """`auto` only runs other solvers, so it is no rival, no winner and no part of the virtual best."""
    return specs.isin([spec for spec in specs.unique() if solver_name(spec) == "auto"])
