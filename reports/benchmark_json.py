"""The runs in a file written by `pytest --benchmark --benchmark-json FILE`."""

import json
import os
import shlex
from pathlib import Path
from typing import Any

import pandas as pd

from ..core.errors import InputError
from ..core.text import read_text
from .statistics.runs import REQUIRED

FORMAT_VERSION = 1


def read_benchmark_json(path: str | os.PathLike[str]) -> pd.DataFrame:
    """A row for each benchmark of a solver, with the median of its rounds as `seconds`.

    Such a benchmark has the row's other columns in `extra_info["run"]`, and `extra_info["version"]` is 1.
    """
    try:
        document = json.loads(read_text(Path(path)))
        rows = [_row(path, entry) for entry in document["benchmarks"] if "run" in entry.get("extra_info", {})]
        invocation = _invocation(document)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not JSON: {error.msg}") from None
    except (KeyError, TypeError, AttributeError):
        raise InputError(f"{path}: not a file written by pytest's --benchmark-json") from None
    if not rows:
        raise InputError(f"{path}: holds no benchmark of a solver")
    frame = pd.DataFrame(rows)
    solvers = shlex.quote(" ".join(map(str, frame["solver"].unique())))
    command = f"PNEBENCH_BENCHMARK_SOLVERS={solvers} pytest --benchmark --benchmark-json runs.json"
    frame.attrs["runs"] = [invocation | {"command": command}]
    return frame


def _row(path: str | os.PathLike[str], entry: dict[str, Any]) -> dict[str, Any]:
    if (version := entry["extra_info"].get("version")) != FORMAT_VERSION:
        raise InputError(f"{path}: {entry['name']} has format version {version}, and this pnebench reads version 1")
    row: dict[str, Any] = entry["extra_info"]["run"] | {"seconds": entry["stats"]["median"]}
    if missing := [name for name in REQUIRED if name not in row]:
        raise InputError(f"{path}: {entry['name']} does not record its {missing[0]}")
    return row


def _invocation(document: dict[str, Any]) -> dict[str, Any]:
    info = document.get("machine_info", {})
    cpu = info.get("cpu", {})
    machine = {"system": info.get("system"), "processor": cpu.get("brand_raw"), "cores": cpu.get("count")}
    versions = {"python": info.get("python_version"), "pytest-benchmark": document.get("version")}
    for entry in document["benchmarks"]:
        versions |= entry.get("extra_info", {}).get("versions", {})
    return {
        "started": document.get("datetime"),
        "suite": "pytest",
        "machine": {key: value for key, value in machine.items() if value},
        "versions": {key: value for key, value in versions.items() if value},
        "jobs": 1,
    }
