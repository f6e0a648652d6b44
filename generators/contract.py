"""What a family returns, and what a generated instance holds."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from ..games import Game
from ..widths import Graph, HypertreeDecomposition, TreeDecomposition

Decomposition = TreeDecomposition | HypertreeDecomposition


@dataclass(frozen=True)
class Known:
    """What is known of a game's equilibria without a solver. None means "not known"."""

    exists: bool | None = None
    count: int | None = None


@dataclass(frozen=True, eq=False)
class Topology:
    """A graph, with what its construction proves about its width.

    `decomposition` is a tree decomposition of the graph, a hypertree decomposition of its closed neighbourhoods,
    or a function without arguments that returns one. `lower_bound` bounds that same kind of width.
    """

    graph: Graph
    decomposition: Decomposition | Callable[[], Decomposition] | None = None
    width: int | None = None
    lower_bound: int = 0


@dataclass(frozen=True, eq=False)
class Instance:
    """A generated game, its nominal width, and a lower bound on the kind of width that `decomposition` has."""

    game: Game
    width: int | None
    lower_bound: int
    _certify: Callable[[], Decomposition | None] = field(repr=False)
    _know: Callable[[], Known] = field(repr=False)

    @cached_property
    def decomposition(self) -> Decomposition | None:
        """The construction's certificate. It is built on first use, as it can be far larger than the game."""
        return self._certify()

    def known(self) -> Known:
        """What the construction, or algebra, says of the equilibria. For a parity game this solves the system."""
        return self._know()
