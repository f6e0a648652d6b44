"""Games on a network in which a player cares only for a weighted sum of what its neighbours play."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.errors import InputError
from ..core.incidence import runs
from ..core.ragged import flatten, offsets_of
from ..widths import Graph
from .builders import nodes_and_scopes
from .compact.description import Description, Kind
from .compact.entries import whole_weight
from .game import Game
from .naming import Strategies, labels_for, names_for
from .payoffs import Payoffs, exact_table, join_payoffs, payoff_array, summable


def game_from_aggregate(
    graph: Any,
    payoffs: ArrayLike | Mapping[Any, ArrayLike],
    *,
    weight: str | None = None,
    strategies: Strategies | None = None,
    title: str = "",
) -> Game:
    """The game on a networkx graph or a `Graph` in which a node earns `payoffs[own][total]`.

    `total` adds up the neighbours' strategies 0, 1, ..., and the last column holds for all larger totals. `payoffs` is
    one matrix for all, or a mapping from each node to its own. `weight` names an attribute of a networkx graph's
    edges: an integer from 0 that multiplies the neighbour's strategy. In a directed graph, a node depends on those
    with an edge to it. `strategies` gives labels.
    """
    nodes, scopes = nodes_and_scopes(graph)
    if not nodes:
        raise InputError("a game needs at least one player")
    matrices = _matrices(nodes, payoffs)
    counts, (offsets, members) = np.array([len(matrix) for matrix in matrices]), flatten(scopes)
    choices = counts[np.delete(members, offsets[:-1])]
    weights = runs(np.zeros_like(choices), choices)
    if weight is not None:
        weights = weights * summable(_edge_weights(graph, nodes, scopes, weight), counts.max()).repeat(choices)
    description = Description(
        np.full(len(nodes), Kind.AGGREGATE),
        offsets_of([matrix.size for matrix in matrices]),
        join_payoffs([matrix.ravel() for matrix in matrices]),
        weights,
    )
    labels = labels_for(nodes, strategies, counts.tolist())
    return Game(counts, offsets, members, None, names_for(nodes), labels, title, description=description)


def _matrices(nodes: list[Any], payoffs: ArrayLike | Mapping[Any, ArrayLike]) -> list[Payoffs]:
    if not isinstance(payoffs, Mapping):
        return [_matrix(payoffs, "the payoffs")] * len(nodes)
    for node in nodes:
        if node not in payoffs:
            raise InputError(f"player {node!r} has no payoffs")
    return [_matrix(payoffs[node], f"player {node!r}") for node in nodes]


def _matrix(values: ArrayLike, place: str) -> Payoffs:
    matrix = exact_table(values, place)
    if matrix.ndim != 2:
        raise InputError(f"{place}: expected a row a strategy and a column a total, not the shape {matrix.shape}")
    return matrix


def _edge_weights(graph: Any, nodes: list[Any], scopes: list[list[int]], key: str) -> Payoffs:
    if isinstance(graph, Graph) or graph.is_multigraph():
        raise InputError("`weight` needs a networkx Graph or DiGraph")
    weights = []
    for player, *neighbors in scopes:
        for edge in ((nodes[neighbor], nodes[player]) for neighbor in neighbors):
            if key not in graph.edges[edge]:
                raise InputError(f"the edge {edge!r} has no {key!r}")
            weights.append(whole_weight(graph.edges[edge][key], f"the edge {edge!r}"))
    return payoff_array(weights)
