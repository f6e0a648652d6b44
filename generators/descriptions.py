"""Compact payoffs on a graph, for all players at once."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..core.incidence import runs
from ..core.ragged import offsets_of, owners
from ..games import Game
from ..games.compact.description import Description, Kind
from ..games.payoffs import Payoffs
from ..widths import Graph
from .tables import payoff_type

Integers = NDArray[np.int64]


def aggregate_game(
    graph: Graph, strategies: int, columns: Integers, payoff: Callable[[Integers, int, Integers], Payoffs]
) -> Game:
    """The game in which a player earns `payoff(player, own, total)`, a small integer, where `total` adds up its
    neighbours' strategies. Player p's totals are told apart up to `columns[p] - 1`.
    """
    offsets = offsets_of(strategies * columns)
    players, places = np.repeat(np.arange(graph.vertices), columns), runs(offsets[:-1], columns)
    totals, widths = places - offsets[players], columns[players]
    numbers = np.empty(offsets[-1], np.int8)
    for own in range(strategies):
        numbers[places + own * widths] = payoff(players, own, totals)
    weights = np.tile(np.arange(strategies, dtype=payoff_type(strategies - 1)), len(graph.targets))
    return _game(graph, strategies, Description(np.full(graph.vertices, Kind.AGGREGATE), offsets, numbers, weights))


def pairwise_game(graph: Graph, own: Integers, matched: Payoffs | int, unmatched: Payoffs | int = 0) -> Game:
    """The game in which p earns `own[p, a]` by playing a, and from each neighbour `matched` if that plays a too, or
    else `unmatched`. Those are small integers: one for all, or one for each of `graph.targets`.
    """
    strategies, sources = own.shape[1], owners(graph.offsets)
    widths = 1 + strategies * graph.degrees.astype(np.int64)
    offsets = offsets_of(strategies * widths)
    numbers = np.zeros(offsets[-1], payoff_type(int(np.abs(own).max())))
    starts = offsets[sources] + 1 + strategies * (np.arange(len(sources)) - graph.offsets[sources])
    for strategy in range(strategies):
        numbers[offsets[:-1] + strategy * widths] = own[:, strategy]
        if np.any(unmatched):
            numbers[starts[:, None] + np.arange(strategies)] = np.reshape(unmatched, (-1, 1))
        numbers[starts + strategy] = matched
        starts += widths[sources]
    return _game(graph, strategies, Description(np.full(graph.vertices, Kind.PAIRWISE), offsets, numbers))


def _game(graph: Graph, strategies: int, description: Description) -> Game:
    scopes, counts = graph.closed_neighborhoods(), np.full(graph.vertices, strategies, np.int32)
    return Game(counts, scopes.offsets, scopes.members, names=graph.names, description=description)
