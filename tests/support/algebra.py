"""The count of a parity game by dense Gaussian elimination. It reads the payoff tables and nothing else."""

import numpy as np


def parity_count(game):
    """The number of pure equilibria of a game whose best responses make each scope's sum a constant, modulo a prime."""
    prime, players = int(game.strategies[0]), game.players
    system = np.zeros((players, players + 1), dtype=np.int64)
    for player in range(players):
        table = game.table(player)
        best = table == table.max(axis=0)
        sums = np.indices(table.shape).sum(axis=0) % prime
        target = sums[best][0]
        assert np.array_equal(best, sums == target), f"player {player} does not play a parity game"
        system[player, game.scope(player)] = 1
        system[player, players] = target
    rank = 0
    for column in range(players):
        rows = rank + np.flatnonzero(system[rank:, column])
        if len(rows):
            pivot = system[rows[0]] * pow(int(system[rows[0], column]), -1, prime) % prime
            system[rows] = (system[rows] - np.outer(system[rows, column], pivot)) % prime
            system[rows[0]] = system[rank]
            system[rank] = pivot
            rank += 1
    return 0 if system[rank:, players].any() else prime ** (players - rank)
