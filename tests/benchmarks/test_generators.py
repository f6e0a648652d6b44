"""How long generation takes, and how much memory a million players need."""

import tracemalloc

import pytest

from pnebench.generators import generate, generate_instance

pytestmark = pytest.mark.benchmark(group="generators")


def test_a_million_player_tree_takes_under_2_gb(benchmark):
    tracemalloc.start()
    try:
        parameters = {"players": 10**6, "strategies": 3, "payoffs": "planted"}
        game = benchmark.pedantic(generate, ["tree"], parameters, rounds=1)
        benchmark.extra_info["peak_bytes"] = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert game.players == 10**6
    assert benchmark.extra_info["peak_bytes"] < 2e9


@pytest.mark.parametrize(
    ("family", "payoffs"),
    [
        ("grid", "parity"),
        ("bounded-degree", "ties"),
        ("bounded-treewidth", "coordination"),
        ("log-treewidth", "planted"),
        ("acyclic", "random"),
        ("bounded-hypertree-width", "best-shot"),
    ],
)
def test_60_000_players_with_their_certificate(benchmark, family, payoffs):
    def build():
        instance = generate_instance(family, players=60_000, payoffs=payoffs)
        return instance.game, instance.decomposition

    assert benchmark.pedantic(build, rounds=3)[0].players == 60_000


def test_the_count_of_a_parity_game_on_a_9_by_50_grid(benchmark):
    instance = generate_instance("grid", players=450, width=9, strategies=3, payoffs="parity")
    assert benchmark.pedantic(instance.known, rounds=3).count is not None
