"""What a payoff model is, and those that draw full tables.

Each puts a game on any graph, and says what it knows of that game's equilibria.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..core.errors import InputError
from ..games import Game
from ..games.payoffs import Payoffs
from ..widths import Graph
from .contract import Known
from .ranges import check_size, integer, number
from .tables import Players, check_tables, edge_places, fill_tables, payoff_type

Drawn = tuple[Game, Callable[[], Known]]
MAX_STRATEGIES = 2**14
HAS_EQUILIBRIUM = partial(Known, exists=True)


class Model:
    """A payoff model with the same number of strategies for all."""

    def __init__(self, *, strategies: int = 2):
        self.strategies = integer("strategies", strategies, 1, MAX_STRATEGIES)

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        raise NotImplementedError

    def check_size(self, players: int, mean_degree: float) -> None:
        """Refuse a game that is sure to be too large, before its graph is built."""
        check_size(players, mean_degree, self.strategies)

    def check_graph(self, graph: Graph) -> None:
        """Refuse a game that would be too large on this graph."""
        check_tables(graph, self.strategies)


class Random(Model):
    """In each context, the strategies are ranked at random, without ties."""

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        return fill_tables(graph, self.strategies, partial(_rankings, rng, self.strategies), self.strategies - 1), Known


class Planted(Model):
    """Random payoffs, with the fewest swaps that make a hidden profile an equilibrium."""

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        top = self.strategies - 1
        # The profile has a stream of its own, so that the rest is the random game of the same seed.
        hidden = rng.spawn(1)[0].integers(self.strategies, size=graph.vertices)

        def tables(players: Players, degree: int) -> Payoffs:
            block = _rankings(rng, self.strategies, players, degree)
            played = hidden[graph.targets[edge_places(graph, players, degree)]]
            contexts = played @ self.strategies ** np.arange(degree)[::-1]
            rows, own = np.arange(len(players)), hidden[players]
            block[rows, block[rows, :, contexts].argmax(axis=1), contexts] = block[rows, own, contexts]
            block[rows, own, contexts] = top
            return block

        return fill_tables(graph, self.strategies, tables, top), HAS_EQUILIBRIUM


class Ties(Model):
    """Payoffs of 0 and 1, where the share `density` of all entries are best responses."""

    def __init__(self, *, strategies: int = 2, density: float | None = None):
        super().__init__(strategies=strategies)
        self.density = min(1.2 / self.strategies, 1) if density is None else number("density", density)
        # Each context has a best response. The slack lets 0.33 stand for 1/3.
        if not 0.98 / self.strategies <= self.density <= 1:
            raise InputError(f"density must be from 1/{strategies} to 1 with {strategies} strategies, not {density!r}")

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        strategies = self.strategies
        tie = (self.density * strategies - 1) / max(strategies - 1, 1)

        def tables(players: Players, degree: int) -> Payoffs:
            # The draws do not depend on the density, so raising it only ever adds equilibria.
            sure = _rankings(rng, strategies, players, degree) == strategies - 1
            best: Payoffs = sure | (rng.random(sure.shape, dtype=np.float32) < tie)
            return best

        return fill_tables(graph, strategies, tables), Known


def _rankings(rng: np.random.Generator, strategies: int, players: Players, degree: int) -> Payoffs:
    block = np.empty((len(players), strategies, strategies**degree), dtype=payoff_type(strategies - 1))
    block[:] = np.arange(strategies)[:, None]
    return rng.permuted(block, axis=1, out=block)
