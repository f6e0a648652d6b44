"""Families and payoff models by name: built in, offered by an entry point, or given as `module:object`."""

import inspect
from collections.abc import Callable
from typing import Any

from ..core.errors import InputError
from ..core.plugins import Plugins
from .compact_payoffs import BestShot, Coordination, Cut, Influence, Majority, Parity, Threshold
from .graphs.given import GivenGraph
from .graphs.hypertree import BoundedHypertreeWidth
from .graphs.regular import BoundedDegree
from .graphs.trees import Acyclic, Tree
from .graphs.treewidth import BoundedTreewidth, Grid, LogTreewidth
from .payoffs import Planted, Random, Ties

Maker = Callable[..., Any]


class Registry(Plugins):
    def find(self, name: str) -> Maker:
        """The class or function that `name` stands for."""
        found: Maker = self.load(name)
        if name not in self.built_in and not inspect.isroutine(found):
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
        "threshold": Threshold,
        "majority": Majority,
        "cut": Cut,
        "influence": Influence,
    },
)


def families() -> dict[str, str]:
    """Each graph family's name, with one line about it."""
    return FAMILIES.descriptions()


def payoff_models() -> dict[str, str]:
    """Each payoff model's name, with one line about it."""
    return MODELS.descriptions()
