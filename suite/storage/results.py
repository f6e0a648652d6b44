"""Stored runs as a DataFrame, each with its verdict."""

import json
import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import msgspec

from ... import reports
from ...core.errors import InputError
from .privacy import public_specs, without_paths
from .records import Facts, Row
from .store import FILE_NAME, Store, reading
from .verdicts import Verdict, judge

if TYPE_CHECKING:
    import pandas as pd

_SIZES = ("variables", "clauses", "table_rows", "peak_rows", "rows_joined", "dense_log10")
_OPTIONAL_NUMBERS = {*_SIZES, "players", "strategies", "width", "limit", "unsatisfied", "seconds", "cpu_seconds"}
_FIRST = ["instance", "family", "payoffs", "players", "width", "seed", "solver", "task", "status", "seconds"]
_LAST = ["statistics", "message", "output"]


def load_results(*folders: str | os.PathLike[str]) -> "pd.DataFrame":
    """One row a run, from the folders of one or more runs, finished or not, or files of pytest-benchmark JSON.

    `attrs["runs"]` describes each invocation: its time, suite, command, machine, versions and jobs.
    """
    import pandas as pd

    if not folders:
        raise InputError("name at least one folder of results")
    records: list[dict[str, Any]] = []
    invocations: list[dict[str, Any]] = []
    for path in {Path(folder).resolve(): Path(folder) for folder in folders}.values():
        if path.suffix.lower() == ".json" and not path.is_dir():
            measured = reports.read_benchmark_json(path)
            records += [{str(key): value for key, value in row.items()} for row in measured.to_dict("records")]
            invocations += measured.attrs["runs"]
        else:
            with reading(path.parent if path.name == FILE_NAME else path) as store:
                records += _records(store)
                invocations += msgspec.to_builtins(store.invocations())
    columns = dict.fromkeys(key for record in records for key in record)
    frame = pd.DataFrame(records, columns=[*_FIRST, *(key for key in columns if key not in _FIRST + _LAST), *_LAST])
    for name in columns.keys() & _OPTIONAL_NUMBERS:
        frame[name] = pd.to_numeric(frame[name], errors="coerce")
    frame["solver"] = frame["solver"].map(public_specs(frame["solver"].unique()))
    frame.attrs["runs"] = invocations
    return frame


def _records(store: Store) -> Iterator[dict[str, Any]]:
    instances, sweeps, rows = store.instances(), store.sweeps(), defaultdict(list)
    for row in store.rows():
        rows[row.run.instance].append(row)
    for name, of_instance in rows.items():
        for row, verdict in zip(of_instance, judge(of_instance, instances[name]), strict=True):
            yield _record(row, verdict, instances[name], sweeps[row.run.key])


def _record(row: Row, verdict: Verdict, facts: Facts, sweep: str) -> dict[str, Any]:
    run, result = row.run, row.result
    record = {
        "instance": run.instance,
        "family": facts.family,
        "payoffs": facts.payoffs,
        "players": facts.players,
        "width": facts.width,
        "seed": run.seed,
        "solver": run.solver,
        "task": run.task,
        "status": verdict.status,
        "seconds": result.seconds.get("total"),
        "confirmed": verdict.confirmed and without_paths(verdict.confirmed),
        "count": result.count,
        "unsatisfied": result.unsatisfied,
        **result.others,
        "sweep": sweep,
        "parameters": facts.parameters,
        "strategies": facts.strategies,
        "limit": run.limit,
        "repetition": run.repetition,
        "instance_hash": facts.instance_hash,
        "time_limit": run.time_limit,
        "memory_limit": run.memory_limit,
        "cpu_seconds": result.cpu_seconds.get("total"),
        "peak_memory": result.peak_memory,
        **facts.widths,
        **{name: result.statistics.get(name) for name in _SIZES},
        "statistics": json.dumps(result.statistics, ensure_ascii=False),
        "message": without_paths(verdict.message),
        "output": result.output,
    }
    for kind, phases in (("seconds", result.seconds), ("cpu_seconds", result.cpu_seconds)):
        record |= {f"{kind}_{phase}": seconds for phase, seconds in phases.items() if phase != "total"}
    return record
