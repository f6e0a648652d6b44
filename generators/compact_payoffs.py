"""The payoff models whose games have short descriptions, and so may have hubs."""

import math
from functools import partial

import numpy as np

from ..core.errors import InputError
from ..core.ragged import owners
from ..games.payoffs import Payoffs
from ..widths import Graph
from .contract import Known
from .descriptions import Integers, aggregate_game, pairwise_game
from .elimination import count_parity_solutions
from .payoffs import HAS_EQUILIBRIUM, MAX_STRATEGIES, Drawn, Model
from .ranges import MAX_PLAYERS, check_description_size, integer

# Weights and biases of influence games are at most this far from 0.
_INFLUENCE = 3


class CompactModel(Model):
    def check_size(self, players: int, mean_degree: float) -> None:
        check_description_size(players, mean_degree, self.strategies)

    def check_graph(self, graph: Graph) -> None:
        self.check_size(graph.vertices, len(graph.targets) / graph.vertices)


class Parity(CompactModel):
    """Each player wants its neighbourhood's strategies to add up to a random target, modulo a prime."""

    def __init__(self, *, strategies: int = 2):
        super().__init__(strategies=integer("strategies", strategies, 2, MAX_STRATEGIES))
        if any(self.strategies % divisor == 0 for divisor in range(2, math.isqrt(self.strategies) + 1)):
            raise InputError(f"strategies must be a prime (2, 3, 5, 7, ...), not {strategies}")

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        self.check_graph(graph)
        prime = self.strategies
        # On a large tree, independent targets nearly always clash locally. So all but one are the sums of a hidden
        # profile. Where A + I is invertible, that is the same as drawing them independently.
        hidden, scopes = rng.integers(prime, size=graph.vertices), graph.closed_neighborhoods()
        targets = np.add.reduceat(hidden[scopes.members], scopes.offsets[:-1]) % prime
        targets[rng.integers(graph.vertices)] = rng.integers(prime)

        def payoff(players: Integers, own: int, totals: Integers) -> Payoffs:
            return np.asarray((own + totals) % prime == targets[players])

        game = aggregate_game(graph, prime, 1 + (prime - 1) * graph.degrees.astype(np.int64), payoff)
        return game, partial(_solve_parity, graph, targets, prime)


class Threshold(CompactModel):
    """A public good that takes `threshold` providers in a neighbourhood: provide it exactly when that tips it."""

    def __init__(self, *, strategies: int = 2, threshold: int = 2):
        super().__init__(strategies=integer("strategies", strategies, 2, 2))
        self.threshold = integer("threshold", threshold, 1, MAX_PLAYERS)

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        def payoff(players: Integers, own: int, providers: Integers) -> Payoffs:
            # The good is worth 2 and costs 1.
            return 2 * (own + providers >= self.threshold) - own

        # Above a threshold of 1, nobody providing is an equilibrium. At 1, any maximal independent set is.
        columns = 1 + np.minimum(graph.degrees.astype(np.int64), self.threshold)
        return aggregate_game(graph, 2, columns, payoff), HAS_EQUILIBRIUM


class BestShot(Threshold):
    """A public good: provide it (strategy 1) exactly when no neighbour does."""

    def __init__(self, *, strategies: int = 2):
        super().__init__(strategies=strategies, threshold=1)


class Coordination(CompactModel):
    """A potential game: random gains for matching each neighbour, and random preferences of one's own."""

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        self.check_graph(graph)
        sources = owners(graph.offsets)
        # Both directions of an edge get the same weight, which is what makes a potential.
        by_edge = np.lexsort([np.maximum(sources, graph.targets), np.minimum(sources, graph.targets)])
        weights = np.empty(len(by_edge), dtype=np.int8)
        weights[by_edge] = np.repeat(rng.integers(1, 4, size=len(by_edge) // 2), 2)
        # A preference can outweigh all the neighbours at any degree, so unanimity is seldom an equilibrium.
        pull = np.maximum(np.bincount(sources, weights, graph.vertices).astype(np.int64), 1)
        # The order of the draws is part of what a seed stands for.
        by_degree = np.argsort(graph.degrees, kind="stable")
        limit, tastes = pull[by_degree, None], np.empty((graph.vertices, self.strategies), np.int64)
        tastes[by_degree] = rng.integers(-limit, limit + 1, size=tastes.shape)
        return pairwise_game(graph, tastes, weights), HAS_EQUILIBRIUM


class Majority(CompactModel):
    """Each player earns 1 for each neighbour that it matches."""

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        self.check_graph(graph)
        return pairwise_game(graph, np.zeros((graph.vertices, self.strategies), np.int64), 1), HAS_EQUILIBRIUM


class Cut(CompactModel):
    """Each player earns 1 for each neighbour that it does not match."""

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        self.check_graph(graph)
        # The size of the cut is a potential.
        return pairwise_game(graph, np.zeros((graph.vertices, self.strategies), np.int64), 0, 1), HAS_EQUILIBRIUM


class Influence(CompactModel):
    """Irfan and Ortiz's linear influence game, with a random weight of either sign for each direction of an edge."""

    def __init__(self, *, strategies: int = 2):
        super().__init__(strategies=integer("strategies", strategies, 2, 2))

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        arcs = len(graph.targets)
        weights = rng.integers(1, _INFLUENCE + 1, size=arcs) * (2 * rng.integers(2, size=arcs) - 1)
        biases = rng.integers(-_INFLUENCE, _INFLUENCE + 1, size=graph.vertices)
        # Strategy 0 stands for the sign -1, and strategy 1 for +1.
        return pairwise_game(graph, np.column_stack([biases, -biases]), weights, -weights), Known


def _solve_parity(graph: Graph, targets: Payoffs, prime: int) -> Known:
    count = count_parity_solutions(graph, targets, prime)
    return Known() if count is None else Known(count > 0, count)
