"""The conditions of a run, and how they differ from those of a stored one."""

import hashlib
import platform
import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Self

from ... import core, games, generators, solvers, widths
from ...core.errors import InputError
from ...core.memory import format_bytes
from ...solvers.adapters.program import split_command
from ...solvers.registry import make_solver, split_spec
from ..machine import describe_machine
from ..plans.user_code import file_digest, module_digest
from .records import Conditions, Run

NOT_INSTALLED = "not installed"
_EVERY_SOLVER_NEEDS = ("pnebench", "numpy", "numba")


@dataclass(frozen=True)
class SolverInfo:
    """What a harness must know of a solver without importing it. `code` holds digests of a user's modules."""

    spec: str
    packages: tuple[str, ...]
    code: dict[str, str]
    certifies: bool

    @classmethod
    def of(cls, spec: str) -> Self:
        solver = make_solver(spec)
        module = type(solver).__module__
        code = {} if module.startswith("pnebench.") else {f"{module} (source)": module_digest(module)}
        return cls(spec, tuple(getattr(solver, "packages", ())), code, hasattr(solver, "certify_none"))

    @property
    def wants_certificate(self) -> bool:
        return split_spec(self.spec)[1].get("tree") == "given"


def conditions_here(solver: SolverInfo) -> Conditions:
    """The conditions under which this process would run the solver."""
    versions = {"python": platform.python_version(), "pnebench (source)": _own_digest()}
    versions |= {name: installed_version(name) for name in (*_EVERY_SOLVER_NEEDS, *solver.packages)}
    return Conditions(describe_machine(), versions | solver.code | _program_digest(solver.spec))


@cache
def installed_version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return NOT_INSTALLED


@cache
def _own_digest() -> str:
    """Between releases the version number stands still while the solvers change."""
    folders = [Path(package.__path__[0]) for package in (core, games, generators, solvers, widths)]
    files = [file for folder in folders for file in sorted(folder.rglob("*.py"))]
    return hashlib.sha256(b"".join(file.read_bytes().replace(b"\r\n", b"\n") for file in files)).hexdigest()[:12]


@cache
def _program_digest(spec: str) -> dict[str, str]:
    with suppress(InputError, OSError):
        if program := shutil.which(command := split_command(split_spec(spec)[1].get("command", ""))[0]):
            # Two builds of one program may be compared in one suite, so the name alone would not tell them apart.
            place = hashlib.sha256(command.encode()).hexdigest()[:4]
            return {f"{Path(program).name} (program {place})": file_digest(program)}
    return {}


def changed_conditions(old: Conditions, new: Conditions) -> Iterator[str]:
    for before, after in ((old.machine, new.machine), (old.versions, new.versions)):
        for name in before:
            if name in after and before[name] != after[name]:
                yield f"{name} was {before[name]}, is now {after[name]}"


def changed_settings(old: Run, new: Run) -> Iterator[str]:
    if old.time_limit != new.time_limit:
        yield f"the time limit was {old.time_limit:g} s, is now {new.time_limit:g} s"
    if old.memory_limit != new.memory_limit:
        yield f"the memory limit was {format_bytes(old.memory_limit)}, is now {format_bytes(new.memory_limit)}"
    if old.source != new.source:
        yield f"the file that {old.instance} comes from has changed"
