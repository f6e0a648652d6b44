"""Polymatrix games, in which a player earns the sum of what it earns against each neighbour."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.errors import InputError
from ..core.ragged import flatten
from .builders import Strategies, exact_table, labels_for, names_for
from .game import Game, table_offsets
from .payoffs import Payoffs, exact, join_payoffs, narrowest, payoff_array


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
    table_offsets(np.array(sizes), offsets, scopes, names)
    payoffs = narrowest(join_payoffs([_sum(list(tables[player].values())) for player in players]))
    return Game(np.array(sizes), offsets, scopes, payoffs, names, labels_for(players, strategies, sizes), title)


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


def _sum(tables: list[Payoffs]) -> Payoffs:
    """A player's flat table, from its own vector and its matrices, added as integers over one denominator."""
    numbers = [[exact(value) for value in table.ravel().tolist()] for table in tables]
    scale = math.lcm(*(value.denominator for values in numbers for value in values))
    scaled = [[int(value * scale) for value in values] for values in numbers]
    dtype = np.int64 if sum(max(map(abs, values)) for values in scaled) < 2**63 else object
    own = len(tables[0])
    total = np.zeros((own, 1), dtype=dtype)
    for values in scaled:
        total = (total[:, :, None] + np.array(values, dtype=dtype).reshape(own, 1, -1)).reshape(own, -1)
    if scale == 1:
        return payoff_array(total.ravel())
    distinct, places = np.unique(total.ravel(), return_inverse=True)
    return narrowest(payoff_array([Fraction(value, scale) for value in distinct.tolist()]))[places]
