"""From one [[sweep]] to its runs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from ...core.errors import InputError, suggestion
from ...core.memory import parse_memory
from ...games.networks.options import Options
from ...generators.registry import FAMILIES, MODELS
from ...solvers.in_process import make_request
from ...solvers.tasks import record_of
from ..storage.conditions import SolverInfo
from ..storage.records import Run
from .instances import Origin, Recipe
from .origins import MAX_RUNS, origins_of
from .settings import GENERATOR_KEYS, Sweep, check_swept, listed, settings_from


@dataclass(frozen=True)
class Planned:
    """A run with all that it takes to make it. `skippable` is the sweep's `skip_after_timeout`."""

    run: Run
    origin: Origin
    solver: SolverInfo
    sweep: str
    skippable: bool


def planned_runs(table: Mapping[str, Any], folder: Path) -> Iterator[Planned]:
    """The runs of a sweep whose table includes the shared keys, instance by instance, narrow ones first."""
    sweep = settings_from(table, Sweep)
    parameters = {key: listed(value) for key, value in table.items() if key not in Sweep.__struct_fields__}
    _check_keys(sweep, parameters, table)
    solvers = [SolverInfo.of(spec.strip()) for spec in listed(sweep.solvers)]
    memory_limit = parse_memory(sweep.memory_limit)
    requests = [make_request(task, sweep.limit, 0, sweep.time_limit, memory_limit) for task in listed(sweep.task)]
    seeds = list(range(sweep.seeds)) if isinstance(sweep.seeds, int) else sweep.seeds
    origins = origins_of(sweep, parameters, folder)
    if (size := len(origins) * len(seeds) * len(requests) * len(solvers) * sweep.repetitions) > MAX_RUNS:
        raise InputError(f"the sweep has {size:,} runs; the limit is {MAX_RUNS:,}")
    for first, seed in product(origins, seeds):
        origin = first.with_seed(seed) if isinstance(first, Recipe) else first
        name = origin.name
        # Solvers take turns, so that a drift in the machine's speed favours none.
        for request, repetition, solver in product(requests, range(sweep.repetitions), solvers):
            run = Run(
                instance=name,
                seed=seed,
                solver=solver.spec,
                task=str(request.task),
                limit=request.limit if record_of(request.task).takes_limit else None,
                repetition=repetition,
                time_limit=sweep.time_limit,
                memory_limit=request.memory_limit or 0,
                certify=sweep.certify and solver.certifies,
                source=origin.source,
            )
            yield Planned(run, origin, solver, sweep.name, sweep.skip_after_timeout)


def _check_keys(sweep: Sweep, parameters: dict[str, list[Any]], table: Mapping[str, Any]) -> None:
    # A user's generator may take any parameter; `check_parameters` knows which.
    modules = [
        *map(FAMILIES.outside_module, listed(sweep.family or [])),
        *map(MODELS.outside_module, sweep.models),
    ]
    open_ended = not sweep.files and any(modules)
    for key, values in parameters.items():
        if key not in GENERATOR_KEYS and not open_ended:
            raise InputError(f"unknown key {key!r}; {suggestion(key, [*Sweep.__struct_fields__, *GENERATOR_KEYS])}")
        check_swept(key, values)
    if "seed" in parameters:
        raise InputError("unknown key 'seed'; did you mean 'seeds'?")
    if not (sweep.files or sweep.family or sweep.collection):
        raise InputError("a sweep needs `family` or `files`, or a `collection`")
    if sweep.collection and (extra := [key for key in ("family", "graph", "files") if key in table]):
        raise InputError(f"a sweep with a `collection` takes no `{extra[0]}`")
    if sweep.files and (
        extra := [
            key for key in (*parameters, "family", "payoffs", "graph", *Options.__dataclass_fields__) if key in table
        ]
    ):
        raise InputError(f"{extra[0]} is for generated games, and this sweep has `files`")
