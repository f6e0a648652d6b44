from collections import Counter

import networkx as nx
import pytest
from aggregate_games import aggregate_case, dense_answer
from scipy.stats import chisquare

from pnebench.games import is_equilibrium
from pnebench.generators import generate
from pnebench.solvers import Task
from pnebench.solvers.junction.dense import fitting


def samples(game, limit, **options):
    return dense_answer(game, Task.SAMPLE, limit=limit, **options)[0].profiles


def test_samples_are_the_equilibria_and_equally_frequent():
    chances = []
    for seed in range(40):
        game, equilibria = aggregate_case(seed, kinds=("best-shot", "any"))
        drawn = Counter(samples(game, 40 * len(equilibria) or 1, seed=seed))
        assert sorted(drawn) == equilibria, seed
        if len(equilibria) > 1:
            chances.append(chisquare(list(drawn.values())).pvalue)
    assert min(chances) > 0.01 / len(chances) > 0


def test_samples_are_uniform_where_subtrees_share_players():
    game = generate("graph", graph=nx.dodecahedral_graph(), payoffs="best-shot")
    drawn = Counter(samples(game, 295 * 40))
    assert len(drawn) == 295
    assert chisquare(list(drawn.values())).pvalue > 0.001


def test_a_seed_gives_the_same_equilibria_under_any_limit_and_threads(monkeypatch):
    monkeypatch.setattr(fitting, "_WORTH_THREADS", 0)
    game = generate("grid", players=900, width=3, payoffs="best-shot")
    drawn = samples(game, 2)
    assert all(is_equilibrium(game, profile) for profile in drawn)
    assert drawn == samples(game, 2, threads=2, memory_limit=10**7) != samples(game, 2, seed=1)
    with pytest.raises(MemoryError, match="to draw samples from need more than"):
        samples(game, 2, memory_limit=10**5)
