"""Where the runs came from: machine, versions, suite and command."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd


@dataclass(frozen=True)
class Origin:
    suite: str
    command: str
    suite_text: str
    machine: str
    versions: str
    jobs: str
    started: str = ""

    @property
    def facts(self) -> list[tuple[str, str]]:
        names = {"Suite": self.suite, "Started": self.started, "Machine": self.machine, "Runs at once": self.jobs}
        return [(name, text) for name, text in (names | {"Versions": self.versions}).items() if text]


def origins_of(frame: pd.DataFrame) -> list[Origin]:
    """The invocations behind `frame`. Those that differ only in their start, as a resumed run does, are one."""
    starts: dict[Origin, list[str]] = {}
    for run in frame.attrs.get("runs", ()):
        origin = Origin(
            suite=_text(run.get("suite")),
            command=_text(run.get("command")),
            suite_text=_text(run.get("suite_text")),
            machine=_text(run.get("machine"), ": "),
            versions=_text(run.get("versions"), " "),
            jobs=_text(run.get("jobs")),
        )
        starts.setdefault(origin, []).append(_text(run.get("started")))
    return [replace(origin, started=", ".join(filter(None, times))) for origin, times in starts.items()]


def _text(value: Any, between: str = " ") -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key}{between}{_text(entry)}" for key, entry in value.items())
    return "" if value is None else str(value)
