"""How the steps before a solver scale on compact payoffs."""

import numpy as np
import pytest

from pnebench.games import content_hash, is_equilibrium, read_game
from pnebench.generators import generate
from pnebench.solvers.constraints.making import constraints_of
from pnebench.widths import Graph

pytestmark = pytest.mark.benchmark(group="compact payoffs")


def star(leaves):
    return Graph.from_edges(leaves + 1, np.column_stack([np.zeros(leaves, int), np.arange(1, leaves + 1)]))


@pytest.mark.parametrize("payoffs", ["threshold", "majority"])
@pytest.mark.parametrize("family", ["graph", "tree"], ids=["star-100000", "tree-1000000"])
def test_generating_and_making_constraints(benchmark, family, payoffs):
    size = {"graph": star(10**5)} if family == "graph" else {"players": 10**6}

    def build():
        game = generate(family, payoffs=payoffs, **size)
        return game, constraints_of(game)

    game, constraints = benchmark.pedantic(build, rounds=1)
    assert len(constraints.sums) == game.players
    assert is_equilibrium(game, np.zeros(game.players, int))


def test_hashing_a_hub_whose_table_is_at_the_limit(benchmark):
    game = generate("graph", graph=star(27), payoffs="best-shot")
    assert benchmark.pedantic(content_hash, [game], rounds=1).startswith("f2a94f82ab18df8c")


def test_reading_the_published_boolean_networks(benchmark, reference_data):
    paths = sorted((reference_data / "boolean").glob("*.bnet"))
    assert len(benchmark.pedantic(lambda: [read_game(path) for path in paths], rounds=1)) == 284
