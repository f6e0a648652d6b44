"""Payoff tables on a graph, filled many players at a time."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..core.errors import InputError
from ..games import Game
from ..games.payoffs import Payoffs
from ..games.scopes import table_offsets
from ..widths import Graph

Players = NDArray[np.intp]

# Payoffs drawn at once. The random draws are made block by block, so another value gives other games.
_BLOCK = 2**20


def check_tables(graph: Graph, strategies: int) -> NDArray[np.int64]:
    """Where each player's table would start. Refuses tables that are too large."""
    scopes = graph.closed_neighborhoods()
    counts = np.full(graph.vertices, strategies, dtype=np.int32)
    try:
        return table_offsets(counts, scopes.offsets, scopes.members, graph.names)
    except InputError as error:
        raise InputError(f"{error}; all models but random, planted and ties need no tables") from None


def fill_tables(graph: Graph, strategies: int, draw: Callable[[Players, int], Payoffs], largest: int = 1) -> Game:
    """The game whose tables are `draw(players, degree)`, indexed [player, own strategy, context].

    The players of one call have the same degree. No payoff is further from 0 than `largest`.
    """
    offsets = check_tables(graph, strategies)
    payoffs = np.empty(offsets[-1], dtype=payoff_type(largest))
    degrees = graph.degrees
    for degree in np.unique(degrees).tolist():
        size = strategies ** (degree + 1)
        table_at = sliding_window_view(payoffs, size, writeable=True)
        alike, step = np.flatnonzero(degrees == degree), max(_BLOCK // size, 1)
        for start in range(0, len(alike), step):
            players = alike[start : start + step]
            table_at[offsets[players]] = draw(players, degree).reshape(-1, size)
    scopes = graph.closed_neighborhoods()
    return Game(np.full(graph.vertices, strategies, np.int32), scopes.offsets, scopes.members, payoffs, graph.names)


def payoff_type(largest: int) -> type[np.int8] | type[np.int64]:
    return np.int8 if largest <= np.iinfo(np.int8).max else np.int64


def edge_places(graph: Graph, players: Players, degree: int) -> NDArray[np.int64]:
    """Row i says where `graph.targets` holds the neighbours of `players[i]`."""
    return graph.offsets[players][:, None] + np.arange(degree)
