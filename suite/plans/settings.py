"""The keys of a suite file, their types and their defaults."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

import msgspec
from msgspec import Meta, Struct, field

from ...core.errors import InputError

FORMAT_VERSION = 1

Positive = Annotated[int, Meta(ge=1)]
Seed = Annotated[int, Meta(ge=0, lt=2**31)]
Texts = str | Annotated[list[str], Meta(min_length=1)]


class Shared(Struct, frozen=True, kw_only=True):
    """Keys that the top of the file gives for every sweep, and that a sweep may give for itself."""

    solvers: Texts = field(default_factory=lambda: ["jt", "cpsat", "sat"])
    task: Texts = "exists"
    limit: Positive | None = None
    time_limit: Annotated[float, Meta(gt=0, le=1e9)] = 60.0
    memory_limit: str | int = "4GB"
    seeds: Annotated[int, Meta(ge=1, le=10**6)] | Annotated[list[Seed], Meta(min_length=1)] = 1
    repetitions: Annotated[int, Meta(ge=1, le=10**6)] = 1
    certify: bool = False
    skip_after_timeout: bool = False


class Top(Shared, frozen=True, kw_only=True):
    version: Positive = FORMAT_VERSION
    name: str = ""
    sweep: list[dict[str, Any]] = field(default_factory=list)


class Sweep(Shared, frozen=True, kw_only=True):
    """A sweep's other keys are its generator's parameters."""

    name: str = ""
    optional: bool = False
    files: Texts | None = None
    family: Texts | None = None
    collection: Texts | None = None
    payoffs: Texts | None = None
    graph: Texts | None = None
    columns: str | list[str | int] | None = None
    layout: str | None = None
    skip_rows: Annotated[int, Meta(ge=0)] | None = None

    @property
    def models(self) -> list[str]:
        """Real networks have hubs, for which random payoffs would be too many."""
        return listed(self.payoffs or ("best-shot" if self.collection else "random"))


GENERATOR_KEYS = ("players", "strategies", "width", "degree", "density", "factor", "bipartite", "threshold")
_TEXTS = "a name in quotes, or a list of them"
_EXPECTED = {
    **dict.fromkeys(["solvers", "task", "family", "payoffs"], _TEXTS),
    **dict.fromkeys(["files", "graph"], "a path in quotes, or a list of them"),
    **dict.fromkeys(["limit", "repetitions", "version"], "a whole number from 1"),
    **dict.fromkeys(["certify", "skip_after_timeout", "optional"], "true or false"),
    "collection": "a name or a folder in quotes, or a list of them",
    "columns": 'two headings or numbers, such as "from,to" or [2, 3]',
    "layout": '"edges", "matrix" or "adjacency-list"',
    "skip_rows": "a whole number from 0",
    "time_limit": "a positive number of seconds",
    "memory_limit": 'a size such as "2GB"',
    "seeds": "a number of seeds from 1, or a list of seeds from 0",
    "name": "text in quotes",
    "sweep": "tables that each start with [[sweep]]",
}

S = TypeVar("S", bound=Shared)


def settings_from(table: Mapping[str, Any], kind: type[S]) -> S:
    """The keys of `table` that `kind` has, checked one at a time so that a fault is told by its key."""
    values = {}
    for entry in msgspec.structs.fields(kind):
        if entry.name in table:
            value = table[entry.name]
            try:
                values[entry.name] = msgspec.convert(value, entry.type)
            except msgspec.ValidationError:
                raise InputError(f"{entry.name} must be {_EXPECTED[entry.name]}, not {value!r:.80}") from None
    return kind(**values)


def listed(value: Any) -> list[Any]:
    """The values that a key sweeps."""
    return value if isinstance(value, list) else [value]


def check_swept(key: str, values: list[Any]) -> None:
    if not values:
        raise InputError(f"{key} is an empty list")
    for value in values:
        if not isinstance(value, str | int | float) or (isinstance(value, float) and not math.isfinite(value)):
            raise InputError(f"{key} must be a number, text, true or false, or a list of those, not {value!r:.80}")
