"""Solver specs: `name`, `name:option=value,…`, or `module:object` with the same options after a colon."""

import inspect
import re
import typing
from collections.abc import Callable
from typing import Any, Literal

from ..core.errors import InputError, suggestion
from ..core.options import option_items
from ..core.plugins import Plugins
from .contract import Solver

# Importing one of these modules must stay cheap: heavy libraries load in `warm_up`.
_BUILT_IN = {
    "auto": ".auto.solver:Auto",
    "jt": ".junction.solver:JunctionTree",
    "cpsat": ".adapters.cpsat:CpSat",
    "sat": ".adapters.sat:Sat",
    "brute": ".brute:Brute",
    "ganak": ".adapters.ganak:Ganak",
    "toulbar2": ".adapters.toulbar2:Toulbar2",
    "counter": ".adapters.counter:Counter",
    "mcmc": ".heuristics.solvers:Mcmc",
    "anneal": ".heuristics.solvers:Anneal",
    "bp": ".heuristics.solvers:BeliefPropagation",
    "sp": ".heuristics.solvers:SurveyPropagation",
}
_OBJECT_SPEC = re.compile(r"([A-Za-z_][\w.]*:[A-Za-z_]\w*)(?::(.*))?", re.DOTALL)
SOLVERS = Plugins("solver", "pnebench.solvers", {name: f"{__package__}{place}" for name, place in _BUILT_IN.items()})


def split_spec(spec: str) -> tuple[str, dict[str, str]]:
    """A spec's name (or `module:object`) and its options, as text."""
    spec = spec.strip()
    name, _, rest = spec.partition(":")
    if name not in _BUILT_IN and (match := _OBJECT_SPEC.fullmatch(spec)):
        name, rest = match[1], match[2] or ""
    options: dict[str, str] = {}
    for item in option_items(rest):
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
    factory = SOLVERS.load(name)
    if not inspect.isclass(factory) and hasattr(factory, "solve") and not options:
        return typing.cast(Solver, factory)
    try:
        if not callable(factory):
            raise InputError("options need a class or a function that makes the solver")
        solver: Solver = factory(**_typed_options(factory, options))
    except (ValueError, TypeError) as error:
        raise InputError(f"solver {spec!r}: {error}") from None
    if not (hasattr(solver, "solve") and hasattr(solver, "tasks")):
        raise InputError(f"solver {spec!r}: a solver needs `tasks` and `solve(game, request, clock)`")
    return solver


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
