"""Polymatrix games, in which a player earns the sum of what it earns against each neighbour."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.errors import InputError
from ..core.ragged import flatten, offsets_of
from .compact.description import Description, Kind
from .game import Game
from .naming import Strategies, labels_for, names_for
from .payoffs import Payoffs, exact_table, join_payoffs, narrowest


def game_from_polymatrix(
    edges: Mapping[tuple[Any, Any], ArrayLike],
    *,
    own: Mapping[Any, ArrayLike] | None = None,
    strategies: Strategies | None = None,
    title: str = "",
) -> Game:
    """The game in which `edges[p, q][i, j]` is what p earns by playing i when q plays j.

    What q earns on that edge is `edges[q, p]`, which may be absent. `own[p][i]` is what p earns by playing i
    whatever others do. Sums are exact, so 0.1 + 0.2 ties with 0.3. `strategies` gives labels.
    """
    terms = _terms(edges, own or {})
    counts = _counts(terms)
    players = sorted(counts) if all(isinstance(player, int | np.integer) for player in counts) else list(counts)
    if not players:
        raise InputError("a game needs at least one player")
    index = {player: place for place, player in enumerate(players)}
    tables: dict[Any, dict[Any, Payoffs]] = {player: {player: np.zeros(counts[player], np.int8)} for player in players}
    for scope, table in terms.items():
        tables[scope[0]][scope[-1]] = table
    sizes, names = [counts[player] for player in players], names_for(players)
    offsets, scopes = flatten([index[member] for member in tables[player]] for player in players)
    matrices = [_matrix(list(tables[player].values())) for player in players]
    kinds = np.full(len(players), Kind.PAIRWISE)
    description = Description(kinds, offsets_of(list(map(len, matrices))), narrowest(join_payoffs(matrices)))
    labels = labels_for(players, strategies, sizes)
    return Game(np.array(sizes), offsets, scopes, None, names, labels, title, description=description)


def _terms(edges: Mapping[tuple[Any, Any], ArrayLike], own: Mapping[Any, ArrayLike]) -> dict[tuple[Any, ...], Payoffs]:
    """Each table, under the players of its axes."""
    terms: dict[tuple[Any, ...], Payoffs] = {}
    for pair, matrix in edges.items():
        if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
            raise InputError(f"the key {pair!r} must be a pair of different players")
        terms[pair] = exact_table(matrix, f"edge {pair!r}")
    return terms | {(player,): exact_table(vector, f"player {player!r}") for player, vector in own.items()}


def _counts(terms: dict[tuple[Any, ...], Payoffs]) -> dict[Any, int]:
    counts: dict[Any, int] = {}
    for scope, table in terms.items():
        if table.ndim != len(scope):
            raise InputError(f"the payoffs of {scope!r} need one axis for each player, not the shape {table.shape}")
        for player, count in zip(scope, table.shape, strict=True):
            if counts.setdefault(player, count) != count:
                raise InputError(
                    f"player {player!r} has {count} strategies in the payoffs of {scope!r}, "
                    f"and {counts[player]} elsewhere; a matrix has a row for each strategy of its first player"
                )
    return counts


def _matrix(tables: list[Payoffs]) -> Payoffs:
    """A player's own vector and its matrices, side by side and flat."""
    own = len(tables[0])
    columns = join_payoffs([table.reshape(own, -1).T.ravel() for table in tables])
    return columns.reshape(-1, own).T.ravel()
