"""Stored runs as a DataFrame, each with its verdict."""

import json
import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import msgspec

from ... import reports
from ...core.errors import InputError
from .privacy import public_specs, without_paths
from .records import Conditions, Facts, Result, Row, Run
from .store import FILE_NAME, Store, reading
from .verdicts import judge

if TYPE_CHECKING:
    import pandas as pd

_SIZES = ("variables", "clauses", "table_rows", "peak_rows", "rows_joined", "dense_log10")
_OPTIONAL_NUMBERS = {*_SIZES, "players", "strategies", "width", "limit", "unsatisfied", "seconds", "cpu_seconds"}
_FIRST = ["instance", "family", "payoffs", "players", "width", "seed", "solver", "task", "status", "seconds"]
_LAST = ["statistics", "message", "output"]


class _Entry(NamedTuple):
    """`record` is the run's row of the frame, to which its verdict is added."""

    row: Row
    facts: Facts
    record: dict[str, Any]


def load_results(*folders: str | os.PathLike[str]) -> "pd.DataFrame":
    """One row a run, from the folders of one or more runs, finished or not, or files of pytest-benchmark JSON.

    `attrs["runs"]` describes each invocation: its time, suite, command, machine, versions and jobs.
    """
    import pandas as pd

    if not folders:
        raise InputError("name at least one folder of results")
    entries: list[_Entry] = []
    invocations: list[dict[str, Any]] = []
    for path in {Path(folder).resolve(): Path(folder) for folder in folders}.values():
        if path.suffix.lower() == ".json" and not path.is_dir():
            measured = reports.read_benchmark_json(path)
            entries += map(_benchmarked, measured.to_dict("records"))
            invocations += measured.attrs["runs"]
        else:
            with reading(path.parent if path.name == FILE_NAME else path) as store:
                entries += _stored(store)
                invocations += msgspec.to_builtins(store.invocations())
    records = _judged(entries)
    columns = dict.fromkeys(key for record in records for key in record)
    frame = pd.DataFrame(records, columns=[*_FIRST, *(key for key in columns if key not in _FIRST + _LAST), *_LAST])
    for name in columns.keys() & _OPTIONAL_NUMBERS:
        frame[name] = pd.to_numeric(frame[name], errors="coerce")
    frame["solver"] = frame["solver"].map(public_specs(frame["solver"].unique()))
    frame.attrs["runs"] = invocations
    return frame


def _stored(store: Store) -> Iterator[_Entry]:
    instances, sweeps, rows = store.instances(), store.sweeps(), defaultdict(list)
    for row in store.rows():
        rows[row.run.instance].append(row)
    for name, of_instance in rows.items():
        yield from (
            _Entry(row, instances[name], _record(row, instances[name], sweeps[row.run.key])) for row in of_instance
        )


def _benchmarked(record: dict[Any, Any]) -> _Entry:
    """A benchmark has checked its own answer, which can still contradict another file's."""
    known = {key: value for key, value in record.items() if isinstance(value, str)}
    name, solver, task = (known.get(key, "") for key in ("instance", "solver", "task"))
    verified = int(known.get("status") == "equilibrium" and task == "exists")
    result = Result(known.get("status", ""), count=known.get("count"), verified=verified)
    row = Row(
        Run(instance=name, solver=solver, task=task, seed=0, time_limit=0, memory_limit=0), Conditions({}, {}), result
    )
    return _Entry(row, Facts(family="", payoffs="", instance_hash=known.get("instance_hash")), record)


def _judged(entries: list[_Entry]) -> list[dict[str, Any]]:
    """All the answers on one game are judged together, whatever their store and the game's name there."""
    by_game = defaultdict(list)
    for entry in entries:
        by_game[entry.facts.instance_hash or id(entry.facts)].append(entry)
    for group in by_game.values():
        facts = max(
            (entry.facts for entry in group), key=lambda f: (f.known_count is not None, f.known_exists is not None)
        )
        for entry, verdict in zip(group, judge([entry.row for entry in group], facts), strict=True):
            if entry.facts.family or verdict.status != entry.row.result.status:
                confirmed = verdict.confirmed and without_paths(verdict.confirmed)
                entry.record.update(status=verdict.status, confirmed=confirmed, message=without_paths(verdict.message))
    return [entry.record for entry in entries]


def _record(row: Row, facts: Facts, sweep: str) -> dict[str, Any]:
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
        "status": result.status,
        "seconds": result.seconds.get("total"),
        "confirmed": None,
        "count": result.count,
        "unsatisfied": result.unsatisfied,
        **{"welfare": None, "bound": None} | result.others,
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
        "message": "",
        "output": result.output,
    }
    for kind, phases in (("seconds", result.seconds), ("cpu_seconds", result.cpu_seconds)):
        record |= {f"{kind}_{phase}": seconds for phase, seconds in phases.items() if phase != "total"}
    return record
