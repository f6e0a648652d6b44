"""The payoff models. Each puts a game on any graph, and says what it knows of that game's equilibria."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ..core.errors import InputError
from ..core.ragged import owners
from ..games import Game
from ..games.payoffs import Payoffs
from ..widths import Graph
from .contract import Known
from .elimination import count_parity_solutions
from .ranges import integer, number
from .tables import Players, edge_places, fill_tables, payoff_type

Drawn = tuple[Game, Callable[[], Known]]
MAX_STRATEGIES = 2**14
_HAS_EQUILIBRIUM = partial(Known, exists=True)


class Model:
    """A payoff model with the same number of strategies for all."""

    def __init__(self, *, strategies: int = 2):
        self.strategies = integer("strategies", strategies, 1, MAX_STRATEGIES)

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        raise NotImplementedError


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

        return fill_tables(graph, self.strategies, tables, top), _HAS_EQUILIBRIUM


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


class Parity(Model):
    """Each player wants its neighbourhood's strategies to add up to a random target, modulo a prime."""

    def __init__(self, *, strategies: int = 2):
        super().__init__(strategies=integer("strategies", strategies, 2, MAX_STRATEGIES))
        if any(self.strategies % divisor == 0 for divisor in range(2, math.isqrt(self.strategies) + 1)):
            raise InputError(f"strategies must be a prime (2, 3, 5, 7, ...), not {strategies}")

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        prime = self.strategies
        # On a large tree, independent targets nearly always clash locally. So all but one are the sums of a hidden
        # profile. Where A + I is invertible, that is the same as drawing them independently.
        hidden, scopes = rng.integers(prime, size=graph.vertices), graph.closed_neighborhoods()
        targets = np.add.reduceat(hidden[scopes.members], scopes.offsets[:-1]) % prime
        targets[rng.integers(graph.vertices)] = rng.integers(prime)
        own = np.arange(prime, dtype=payoff_type(2 * prime))

        def tables(players: Players, degree: int) -> Payoffs:
            sums = own
            for _ in range(degree):
                sums = np.add.outer(own, sums).ravel() % prime
            met: Payoffs = sums == targets[players, None].astype(own.dtype)
            return met

        return fill_tables(graph, prime, tables), partial(_solve_parity, graph, targets, prime)


class BestShot(Model):
    """A public good: provide it (strategy 1) exactly when no neighbour does."""

    def __init__(self, *, strategies: int = 2):
        super().__init__(strategies=integer("strategies", strategies, 2, 2))

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        def tables(players: Players, degree: int) -> Payoffs:
            # The good is worth 2 and costs 1.
            block = np.empty((len(players), 2, 2**degree), dtype=np.int8)
            block[:, 0], block[:, 1] = 2, 1
            block[:, 0, 0] = 0
            return block

        return fill_tables(graph, 2, tables), _HAS_EQUILIBRIUM


class Coordination(Model):
    """A potential game: random gains for matching each neighbour, and random preferences of one's own."""

    def draw(self, rng: np.random.Generator, graph: Graph) -> Drawn:
        strategies, sources = self.strategies, owners(graph.offsets)
        # Both directions of an edge get the same weight, which is what makes a potential.
        by_edge = np.lexsort([np.maximum(sources, graph.targets), np.minimum(sources, graph.targets)])
        weights = np.empty(len(by_edge), dtype=np.int8)
        weights[by_edge] = np.repeat(rng.integers(1, 4, size=len(by_edge) // 2), 2)
        # A preference can outweigh all the neighbours at any degree, so unanimity is seldom an equilibrium.
        pull = np.maximum(np.bincount(sources, weights, graph.vertices).astype(np.int64), 1)
        largest = 2 * int(pull.max())

        def tables(players: Players, degree: int) -> Payoffs:
            limit = pull[players, None]
            tastes = rng.integers(-limit, limit + 1, size=(len(players), strategies))
            block = np.repeat(tastes.astype(payoff_type(largest))[:, :, None], strategies**degree, axis=2)
            own = np.arange(strategies)
            for axis, weight in enumerate(weights[edge_places(graph, players, degree)].T):
                by_neighbor = block.reshape(len(players), strategies, strategies**axis, strategies, -1)
                by_neighbor[:, own, :, own] += weight[:, None, None]
            return block

        return fill_tables(graph, strategies, tables, largest), _HAS_EQUILIBRIUM


def _rankings(rng: np.random.Generator, strategies: int, players: Players, degree: int) -> Payoffs:
    block = np.empty((len(players), strategies, strategies**degree), dtype=payoff_type(strategies - 1))
    block[:] = np.arange(strategies)[:, None]
    return rng.permuted(block, axis=1, out=block)


def _solve_parity(graph: Graph, targets: Payoffs, prime: int) -> Known:
    count = count_parity_solutions(graph, targets, prime)
    return Known() if count is None else Known(count > 0, count)
