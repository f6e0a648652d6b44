"""Families and payoff models by name: built in, offered by an entry point, or given as `module:object`."""

import inspect
import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib.metadata import entry_points
from typing import Any

from ..core.errors import InputError, suggestion
from .graphs.given import GivenGraph
from .graphs.hypertree import BoundedHypertreeWidth
from .graphs.regular import BoundedDegree
from .graphs.trees import Acyclic, Tree
from .graphs.treewidth import BoundedTreewidth, Grid, LogTreewidth
from .payoffs import BestShot, Coordination, Parity, Planted, Random, Ties

Maker = Callable[..., Any]


@dataclass(frozen=True)
class Registry:
    noun: str
    group: str
    built_in: Mapping[str, Maker]

    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.built_in, *sorted(entry_points(group=self.group).names)]))

    def find(self, name: str) -> Maker:
        """The class or function that `name` stands for."""
        if not isinstance(name, str):
            raise InputError(f"a {self.noun} is given by its name or as 'module:object', not as {name!r}")
        if name in self.built_in:
            return self.built_in[name]
        offered = entry_points(group=self.group, name=name)
        if not offered and ":" not in name:
            hint = suggestion(name, self.names())
            raise InputError(f"unknown {self.noun} {name!r}; {hint}")
        try:
            found: Maker = offered[name].load() if offered else pkgutil.resolve_name(name)
        except Exception as error:  # A user's module may raise anything.
            raise InputError(f"{self.noun} {name!r} cannot be loaded: {type(error).__name__}: {error}") from error
        if not inspect.isroutine(found):
            raise InputError(f"{self.noun} {name!r} must be a function, not {type(found).__name__}")
        return found

    def descriptions(self) -> dict[str, str]:
        return {name: self._description(name) for name in self.names()}

    def _description(self, name: str) -> str:
        try:
            return (inspect.getdoc(self.find(name)) or "").partition("\n")[0]
        except InputError as error:  # One broken package must not hide the rest of the list.
            return str(error)


FAMILIES = Registry(
    "family",
    "pnebench.families",
    {
        "tree": Tree,
        "bounded-degree": BoundedDegree,
        "bounded-treewidth": BoundedTreewidth,
        "grid": Grid,
        "acyclic": Acyclic,
        "bounded-hypertree-width": BoundedHypertreeWidth,
        "log-treewidth": LogTreewidth,
        "graph": GivenGraph,
    },
)
MODELS = Registry(
    "payoff model",
    "pnebench.payoffs",
    {
        "random": Random,
        "planted": Planted,
        "ties": Ties,
        "parity": Parity,
        "best-shot": BestShot,
        "coordination": Coordination,
    },
)


def families() -> dict[str, str]:
    """Each graph family's name, with one line about it."""
    return FAMILIES.descriptions()


def payoff_models() -> dict[str, str]:
    """Each payoff model's name, with one line about it."""
    return MODELS.descriptions()
