"""Solver specs: `name`, `name:option=value,…`, or `module:object` with the same options after a colon."""

import importlib
import inspect
import re
import typing
from collections.abc import Callable
from importlib.metadata import entry_points
from typing import Any, Literal

from ..core.errors import InputError, suggestion
from .contract import Solver

ENTRY_POINT_GROUP = "pnebench.solvers"

# Importing one of these modules must stay cheap: heavy libraries load in `warm_up`.
_BUILT_IN = {
    "jt": ".junction.solver:JunctionTree",
    "cpsat": ".adapters.cpsat:CpSat",
    "sat": ".adapters.sat:Sat",
    "brute": ".brute:Brute",
    "ganak": ".adapters.ganak:Ganak",
    "toulbar2": ".adapters.toulbar2:Toulbar2",
    "mcmc": ".heuristics.solvers:Mcmc",
    "anneal": ".heuristics.solvers:Anneal",
    "bp": ".heuristics.solvers:BeliefPropagation",
    "sp": ".heuristics.solvers:SurveyPropagation",
}
_OBJECT_SPEC = re.compile(r"([A-Za-z_][\w.]*:[A-Za-z_]\w*)(?::(.*))?", re.DOTALL)
# A comma ends a value only before another `option=`, so that a command line may hold commas.
_NEXT_OPTION = re.compile(r",(?=\s*[A-Za-z_][\w-]*\s*=)")


def solver_names() -> list[str]:
    """The built-in solvers, then those that installed packages offer."""
    return list(dict.fromkeys([*_BUILT_IN, *sorted(entry_points(group=ENTRY_POINT_GROUP).names)]))


def split_spec(spec: str) -> tuple[str, dict[str, str]]:
    """A spec's name (or `module:object`) and its options, as text."""
    spec = spec.strip()
    name, _, rest = spec.partition(":")
    if name not in _BUILT_IN and (match := _OBJECT_SPEC.fullmatch(spec)):
        name, rest = match[1], match[2] or ""
    options: dict[str, str] = {}
    for item in _NEXT_OPTION.split(rest) if rest else ():
        key, equals, value = (part.strip() for part in item.partition("="))
        key = key.replace("-", "_")
        if not equals:
            raise InputError(f"solver {spec!r}: write the option {key!r} as option=value")
        if key in options:
            raise InputError(f"solver {spec!r}: the option {key!r} is given twice")
        options[key] = value
    return name, options


def make_solver(spec: str) -> Solver:
    """The solver that `spec` describes."""
    name, options = split_spec(spec)
    factory = solver_class(name)
    if not inspect.isclass(factory) and hasattr(factory, "solve") and not options:
        return typing.cast(Solver, factory)
    try:
        if not callable(factory):
            raise InputError("options need a class or a function that makes the solver")
        solver = factory(**_typed_options(factory, options))
    except (ValueError, TypeError) as error:
        raise InputError(f"solver {spec!r}: {error}") from None
    if not (hasattr(solver, "solve") and hasattr(solver, "tasks")):
        raise InputError(f"solver {spec!r}: a solver needs `tasks` and `solve(game, request, clock)`")
    return solver


def solver_class(name: str) -> Callable[..., Solver]:
    """The class, or other object, that a solver's name stands for."""
    target = _BUILT_IN.get(name, name)
    if ":" not in target:
        offered = entry_points(group=ENTRY_POINT_GROUP, name=name)
        if not offered:
            raise InputError(f"unknown solver {name!r}; {suggestion(name, solver_names())}")
        target = offered[name].value
    module, _, attribute = target.partition(":")
    try:
        found: Callable[..., Solver] = getattr(importlib.import_module(module, __package__), attribute)
    except Exception as error:  # A user's module may raise anything.
        raise InputError(f"solver {name!r} cannot be loaded: {type(error).__name__}: {error}") from error
    return found


def _typed_options(factory: Callable[..., Solver], options: dict[str, str]) -> dict[str, Any]:
    parameters = inspect.signature(factory, eval_str=True).parameters if options else {}
    typed = {}
    for key, text in options.items():
        if key not in parameters:
            raise InputError(f"unknown option {key!r}; {suggestion(key, parameters)}")
        parameter = parameters[key]
        kind = type(parameter.default) if parameter.annotation is parameter.empty else parameter.annotation
        typed[key] = _convert(key, text, kind)
    return typed


def _convert(key: str, text: str, kind: Any) -> Any:
    arguments = [argument for argument in typing.get_args(kind) if argument is not type(None)]
    if typing.get_origin(kind) is Literal:
        if text not in arguments:
            raise InputError(f"{key} cannot be {text!r}; {suggestion(text, arguments)}")
        return text
    if len(arguments) == 1:
        return _convert(key, text, arguments[0])
    if kind is bool:
        return _convert(key, text.lower(), Literal["true", "false"]) == "true"
    if kind not in (int, float):
        return text
    try:
        return kind(text)
    except ValueError:
        raise InputError(f"{key} must be {'an integer' if kind is int else 'a number'}, not {text!r}") from None
