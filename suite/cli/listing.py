"""`pnebench list`."""

import inspect
import textwrap
import typing
from collections.abc import Iterator, Mapping
from typing import Any, Literal

from .terminal import say


def list_choices() -> None:
    """List the solvers, families, payoff models, tasks and suites."""
    from ...generators import families, payoff_models
    from ...solvers.registry import SOLVERS
    from ...solvers.tasks import TASKS
    from ..plans.suite_file import built_in_suites

    _section("Solvers", {name: "\n".join(_solver_lines(name)) for name in SOLVERS.names()})
    _section("\nFamilies", families())
    _section("\nPayoff models", payoff_models())
    _section("\nTasks", {name: record.summary for name, record in TASKS.items()})
    _section("\nSuites", built_in_suites())


def _section(title: str, entries: Mapping[str, str]) -> None:
    say(title)
    margin = max(map(len, entries), default=0) + 4
    for name, text in entries.items():
        wrapped = (textwrap.fill(line, 110 - margin, subsequent_indent="  ") for line in text.splitlines())
        say(f"  {name}".ljust(margin) + textwrap.indent("\n".join(wrapped), " " * margin).lstrip())


def _solver_lines(name: str) -> Iterator[str]:
    from ...core.errors import InputError
    from ...solvers.registry import SOLVERS, make_solver
    from ...solvers.tasks import TASKS
    from ..storage.conditions import NOT_INSTALLED, installed_version

    try:
        factory, solver = SOLVERS.load(name), make_solver(name)
    except InputError as error:  # One broken plug-in must not hide the rest of the list.
        yield str(error)
        return
    yield (inspect.getdoc(factory) or "").partition("\n")[0]
    yield f"tasks: {', '.join(task for task in TASKS if task in solver.tasks)}"
    if callable(factory) and (options := inspect.signature(factory, eval_str=True).parameters.values()):
        yield f"options: {', '.join(f'{option.name}={_choices(option)}' for option in options)}"
    if absent := [
        package for package in getattr(solver, "packages", ()) if installed_version(package) == NOT_INSTALLED
    ]:
        yield f"not installed: {', '.join(absent)}"


def _choices(option: inspect.Parameter) -> str:
    """The option's default, then any other values that its type lists."""
    listed: tuple[Any, ...] = (
        typing.get_args(option.annotation) if typing.get_origin(option.annotation) is Literal else ()
    )
    default = str(option.default).lower() if isinstance(option.default, bool) else option.default
    return "|".join(map(str, dict.fromkeys(["..." if default in (None, "") else default, *listed])))
