"""How fast game files load. Target: a 16-player binary .nfg in under 2 s."""

import numpy as np
import pytest

from pnebench.games import Game, read_game, write_game


def ring(players, reach, floats=False):
    """A binary game in which each player depends on the next `reach` players."""
    rng = np.random.default_rng(0)
    scopes = (np.arange(players)[:, None] + np.arange(reach + 1)) % players
    entries = players * 2 ** (reach + 1)
    payoffs = rng.uniform(-100, 100, entries) if floats else rng.integers(100, size=entries)
    return Game(np.full(players, 2), np.arange(players + 1) * (reach + 1), scopes.ravel(), payoffs)


@pytest.mark.benchmark(group="read a 16-player binary .nfg")
@pytest.mark.parametrize(("reach", "floats"), [(2, False), (15, True)], ids=["sparse-integers", "dense-decimals"])
def test_read_nfg(benchmark, tmp_path, reach, floats):
    write_game(ring(16, reach, floats), tmp_path / "game.nfg")
    game = benchmark.pedantic(read_game, [tmp_path / "game.nfg"], rounds=3)
    assert np.diff(game.scope_offsets).tolist() == [reach + 1] * 16


@pytest.mark.benchmark(group="read a large sparse game")
@pytest.mark.parametrize(("suffix", "players"), [(".json", 50_000), (".npz", 1_000_000)])
def test_read_large_game(benchmark, tmp_path, suffix, players):
    written = ring(players, 2)
    write_game(written, tmp_path / f"game{suffix}")
    game = benchmark.pedantic(read_game, [tmp_path / f"game{suffix}"], rounds=3)
    assert np.array_equal(game.payoffs, written.payoffs)
