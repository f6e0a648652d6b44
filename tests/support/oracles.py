"""Slow, plain answers to test against. Nothing here calls a solver, a mask or the verifier."""

import itertools
import math

import numpy as np
from hypothesis import strategies as st

from pnebench.games import Game


def make_game(strategies, neighbors, tables):
    scopes = [[player, *others] for player, others in enumerate(neighbors)]
    offsets = np.cumsum([0, *map(len, scopes)])
    payoffs = [value for table in tables for value in np.array(table, dtype=object).ravel()]
    return Game(np.array(strategies), offsets, np.concatenate(scopes), payoffs)


def two_hubs(paths):
    """The best-shot game on two hubs that are joined by paths of three players each."""
    neighbors = [list(range(2, 3 * paths + 2, 3)), list(range(4, 3 * paths + 2, 3))]
    for first in range(2, 3 * paths + 2, 3):
        neighbors += [[0, first + 1], [first, first + 2], [first + 1, 1]]
    alone = [np.arange(2 ** len(others)) == 0 for others in neighbors]
    return make_game([2] * len(neighbors), neighbors, [np.array([~row, row], dtype=int) for row in alone])


def profiles(game):
    return itertools.product(*map(range, game.strategies.tolist()))


def count_unsatisfied(game, profile):
    total = 0
    for player in range(game.players):
        options = game.table(player)[(slice(None), *(profile[other] for other in game.scope(player)[1:]))]
        total += bool(options[profile[player]] < max(options))
    return total


def violations(game):
    """An array with one axis a player: how many players each profile leaves unsatisfied."""
    grid = np.indices(game.strategies.tolist())
    total = np.zeros(grid.shape[1:], dtype=int)
    for player in range(game.players):
        table = game.table(player)
        total += (table < table.max(axis=0))[tuple(grid[game.scope(player)])]
    return total


def equilibria(game):
    """Every pure equilibrium, in lexicographic order."""
    return [tuple(profile) for profile in np.argwhere(violations(game) == 0).tolist()]


@st.composite
def small_games(draw, max_players=7, max_strategies=3):
    """Games with ties, one-way dependence, single strategies, isolated players and several components."""
    players = draw(st.integers(1, max_players))
    strategies = draw(st.lists(st.integers(1, max_strategies), min_size=players, max_size=players))
    density = draw(st.sampled_from([0.15, 0.35, 0.7]))
    levels = draw(st.sampled_from([2, 3, 100]))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    depends = rng.random((players, players)) < density
    if draw(st.booleans()):
        depends |= depends.T
    np.fill_diagonal(depends, False)
    neighbors = [rng.permutation(np.flatnonzero(row))[:4].tolist() for row in depends]
    sizes = [math.prod(strategies[q] for q in [p, *others]) for p, others in enumerate(neighbors)]
    return make_game(strategies, neighbors, [rng.integers(levels, size=size) for size in sizes])
