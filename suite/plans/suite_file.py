"""Find, read and check a suite, before anything runs."""

import logging
import os
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...core.errors import InputError, suggestion
from ...core.text import read_text
from ..storage.conditions import changed_settings
from ..storage.records import RunKey
from .instances import Origin
from .paths import Missing
from .settings import FORMAT_VERSION, GENERATOR_KEYS, Shared, Sweep, Top, settings_from
from .sweeps import Planned, planned_runs
from .user_code import importing_from

BUILT_IN = Path(__file__).parents[1] / "suites"
_SLIPS = (
    ("“”\u2018\u2019", "use straight quotes"),
    ("\xa0", "use ordinary spaces, not no-break ones"),
    ("\\", "write a Windows path with / or in 'single quotes'"),
)

log = logging.getLogger("pnebench")


@dataclass(frozen=True)
class Suite:
    """`argument` names the suite on a command line. `folders` are where the user's modules may be."""

    name: str
    argument: str
    text: str
    folders: list[str]
    runs: list[Planned]


def built_in_suites() -> dict[str, str]:
    """Each built-in suite's name, with the comment that opens its file."""
    first_lines = {path.stem: read_text(path).partition("\n")[0] for path in sorted(BUILT_IN.glob("*.toml"))}
    return {name: line.lstrip("# ") if line.startswith("#") else "" for name, line in first_lines.items()}


def read_suite(suite: str | os.PathLike[str]) -> Suite:
    """The suite with this built-in name, or in this file."""
    built_in = isinstance(suite, str) and suite in built_in_suites()
    path = BUILT_IN / f"{suite}.toml" if built_in else Path(suite)
    if not path.suffix and not path.is_file():
        raise InputError(f"{str(suite)!r} is no suite and no file; {suggestion(str(suite), built_in_suites())}")
    text, folder = read_text(path), path.absolute().parent
    folders = list(dict.fromkeys([str(Path.cwd())] if built_in else [str(folder), str(Path.cwd())]))
    with _blaming(str(suite)), importing_from(folders):
        table = _parse(text)
        top = _top(table)
        runs = _runs(top, {key: table[key] for key in Shared.__struct_fields__ if key in table}, folder)
    return Suite(top.name or path.stem, str(suite), text, folders, runs)


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("the lists are nested too deeply") from None
    except ValueError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else ""
        hint = next((f"; {advice}" for marks, advice in _SLIPS if any(mark in line for mark in marks)), "")
        raise InputError(f"not valid TOML: {error}{f' in {line!r:.80}' if line else ''}{hint}") from None


def _top(table: dict[str, Any]) -> Top:
    if isinstance(version := table.get("version"), int) and version > FORMAT_VERSION:
        raise InputError(f"the file has format version {version}, and this pnebench reads {FORMAT_VERSION}")
    for key in table:
        if key not in Top.__struct_fields__:
            misplaced = key in (*Sweep.__struct_fields__, *GENERATOR_KEYS)
            hint = "it belongs in a [[sweep]]" if misplaced else suggestion(key, Top.__struct_fields__)
            raise InputError(f"unknown key {key!r}; {hint}")
    top = settings_from(table, Top)
    if not top.sweep:
        raise InputError("a suite needs at least one [[sweep]]")
    return top


def _runs(top: Top, shared: dict[str, Any], folder: Path) -> list[Planned]:
    """Every sweep's runs. One that two sweeps ask for is made once, for the first."""
    runs: dict[RunKey, Planned] = {}
    origins: dict[str, Origin] = {}
    for number, table in enumerate(top.sweep, 1):
        place = f"sweep {number}" + (f" ({table['name']})" if "name" in table else "")
        with _blaming(place):
            for planned in _sweep_runs(shared | table, folder, place):
                run = planned.run
                if not _alike(origins.setdefault(run.instance, planned.origin), planned.origin):
                    raise InputError(f"two different files would both be called {run.instance}; rename one")
                if any(changed_settings(runs.setdefault(run.key, planned).run, run)):
                    raise InputError(f"an earlier sweep runs {run.solver} on {run.instance} with other limits")
    if not runs:
        raise InputError("every sweep was left out, so there is nothing to run")
    return list(runs.values())


def _alike(a: Origin, b: Origin) -> bool:
    """Whether two origins of one name give one game. A name holds only the end of a path."""
    texts = [{key: value for key, value in getattr(c, "parameters", {}).items() if type(value) is str} for c in (a, b)]
    return a.source == b.source and texts[0] == texts[1]


def _sweep_runs(table: dict[str, Any], folder: Path, place: str) -> list[Planned]:
    try:
        return list(planned_runs(table, folder))
    except Missing as reason:
        if not table.get("optional"):
            raise
        log.warning("Leaving out the optional %s: %s.", place, reason)
        return []


@contextmanager
def _blaming(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error.__cause__
