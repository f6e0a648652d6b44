"""Families of bounded degree whose treewidth is exactly the width asked for."""

import math

import numpy as np
from numpy.typing import NDArray

from ...core.errors import InputError
from ..contract import Topology
from ..ranges import MAX_DEGREE, MAX_WIDTH, integer, number, player_count
from .stretches import stretches
from .wires import Wires


class Grid:
    """A grid of width × (players // width), whose treewidth is its width."""

    def __init__(self, *, players: int | None = None, width: int = 3):
        self.width = integer("width", width, 1, MAX_WIDTH)
        # A grid that is shorter than it is wide would have its length as treewidth.
        self.length = player_count(players, max(self.width**2, 2), f"at width {width}") // self.width
        self.players = self.width * self.length
        self.least_mean_degree = 4 - 2 / self.width - 2 / self.length

    def __call__(self, rng: np.random.Generator) -> Topology:
        wires = Wires(self.width, np.arange(-1, self.length - 1, dtype=np.int32), self.players)
        left = np.arange(self.players).reshape(self.length, self.width)[:, :-1].ravel()
        graph = wires.graph(np.column_stack([left, left + 1]))
        return Topology(graph, wires.tree_decomposition, self.width, self.width)


class BoundedTreewidth:
    """Bounded degree and treewidth exactly `width`, with a decomposition that branches."""

    def __init__(self, *, players: int | None = None, width: int = 3, degree: int = 4):
        self.width = integer("width", width, 1, MAX_WIDTH)
        self.degree = integer("degree", degree, 3, MAX_DEGREE)
        least = _least_players(self.width, self.degree)
        self.players = player_count(players, least, f"at width {width} and degree {degree}")
        self.least_mean_degree = max(min(self.width, self.degree) - 2, 1)

    def __call__(self, rng: np.random.Generator) -> Topology:
        wires, rungs = stretches(rng, self.width, _matchings(self.width, self.degree), self.players)
        return Topology(wires.graph(rungs), wires.tree_decomposition, self.width, self.width)


class LogTreewidth(BoundedTreewidth):
    """Bounded degree and treewidth factor · log2(players), rounded."""

    def __init__(self, *, players: int | None = None, factor: float = 0.5, degree: int = 4):
        players = player_count(players, 2)
        degree = integer("degree", degree, 3, MAX_DEGREE)
        widest = 1
        while widest < MAX_WIDTH and _least_players(widest + 1, degree) <= players:
            widest += 1
        width = number("factor", factor) * math.log2(players) + 0.5
        if not (factor > 0 and width < widest + 1):
            limit = math.ceil(100 * (widest + 0.5) / math.log2(players) - 1) / 100
            raise InputError(
                f"factor must be above 0 and at most {limit:g} with {players:,} players and degree {degree}, "
                f"not {factor!r}"
            )
        super().__init__(players=players, width=max(int(width), 1), degree=degree)


def _matchings(width: int, degree: int) -> NDArray[np.int64]:
    """How many matchings of rungs each layer of a stretch takes.

    The first layers join every two wires. The next ones are connected in themselves and touch every wire, which
    completes a clique minor on width + 1 vertices. The last layer keeps one degree free, to fork.
    """
    each = degree - 2
    return np.array([each] * (math.ceil(width / each) + math.ceil(2 / each)) + [each - 1])


def _least_players(width: int, degree: int) -> int:
    """The size of the clique minor."""
    return width * (len(_matchings(width, degree)) - 1)
