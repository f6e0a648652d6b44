"""Every task of `jt` against brute force, algebra and published counts."""

import csv
import itertools
import json
from collections import Counter

import numpy as np
import pytest
from algebra import parity_count
from hypothesis import given, settings
from oracles import equilibria, make_game, small_games, violations
from scipy.stats import chisquare

from pnebench.games import read_game
from pnebench.generators import generate
from pnebench.solvers import count_to_text, solve
from pnebench.widths import Graph

# OEIS A197048 and A284707: the maximal independent sets of the n×n grid and of the hypercube.
GRID_COUNTS = [1, 2, 10, 42, 358, 4468, 88056, 2745186, 134355866, 10264692132, 1234801357470]
HYPERCUBE_COUNTS = [1, 2, 2, 6, 42, 1670]


def best_shot(vertices, edges):
    return generate("graph", graph=Graph.from_edges(vertices, edges), payoffs="best-shot")


@settings(max_examples=120)
@given(small_games())
def test_every_task_equals_brute_force(game):
    expected = equilibria(game)
    status = "equilibrium" if expected else "none"
    answers = {task: solve(game, "jt", task) for task in ("exists", "count", "enumerate", "sample", "marginals")}
    assert {answer.status for answer in answers.values()} == {status}
    assert answers["exists"].profile in (expected or [None])
    assert answers["count"].count == len(expected)
    assert sorted(answers["enumerate"].profiles) == expected
    assert answers["marginals"].marginals == [
        [sum(profile[player] == strategy for profile in expected) for strategy in range(count)]
        for player, count in enumerate(game.strategies.tolist())
    ]


@settings(max_examples=100)
@given(small_games(max_players=8))
def test_closest_equals_brute_force(game):
    table = violations(game)
    answer = solve(game, "jt", "closest")
    assert answer.unsatisfied == table[answer.profile] == table.min()
    assert answer.status == ("none" if table.min() else "equilibrium")


@pytest.mark.parametrize("seed", range(4))
def test_closest_equals_maxsat_on_games_with_many_violations(seed):
    game = generate("grid", players=150, width=3, strategies=2, seed=seed)
    ours, theirs = solve(game, "jt", "closest"), solve(game, "sat", "closest")
    assert (ours.status, ours.unsatisfied) == (theirs.status, theirs.unsatisfied)
    assert ours.unsatisfied > 1


@pytest.mark.parametrize("payoffs", ["planted", "ties", "coordination", "best-shot"])
@pytest.mark.parametrize("seed", range(3))
def test_counts_equal_brute_force_where_tables_are_large_enough_to_look_ahead(payoffs, seed):
    game = generate("bounded-degree", players=18, degree=4, strategies=2, payoffs=payoffs, seed=seed)
    assert solve(game, "jt", "count").count == len(equilibria(game))


@pytest.mark.parametrize(("side", "expected"), list(enumerate(GRID_COUNTS, 1)))
def test_best_shot_counts_on_square_grids(side, expected):
    cells = np.arange(side * side).reshape(side, side)
    edges = [pair for lines in (cells, cells.T) for line in lines for pair in itertools.pairwise(line)]
    assert solve(best_shot(side * side, edges), "jt", "count").count == expected


@pytest.mark.parametrize(("dimension", "expected"), list(enumerate(HYPERCUBE_COUNTS)))
def test_best_shot_counts_on_hypercubes(dimension, expected):
    edges = [(corner, corner ^ 1 << axis) for corner in range(2**dimension) for axis in range(dimension)]
    assert solve(best_shot(2**dimension, edges), "jt", "count").count == expected


def test_best_shot_count_on_a_long_cycle_is_the_perrin_number():
    players = 100_000
    perrin = (3, 0, 2)
    for _ in range(players):
        perrin = (*perrin[1:], perrin[0] + perrin[1])
    answer = solve(best_shot(players, [(v, (v + 1) % players) for v in range(players)]), "jt", "count")
    assert answer.count == perrin[0]
    assert answer.to_json()["count"] == count_to_text(perrin[0])
    assert len(answer.to_json()["count"]) == 12_213


def test_counts_and_marginals_carry_through_joins_of_long_numbers():
    # Where every strategy is a best response, every profile is an equilibrium.
    neighbors = [[(p - 1) // 2] * (p > 0) + [c for c in (2 * p + 1, 2 * p + 2) if c < 511] for p in range(511)]
    game = make_game([3] * 511, neighbors, [np.zeros(3 ** (len(row) + 1), dtype=int) for row in neighbors])
    assert solve(game, "jt", "count").count == 3**511
    assert solve(game, "jt", "marginals").marginals == [[3**510] * 3] * 511


@pytest.mark.parametrize(("width", "length", "strategies"), [(4, 4, 2), (5, 11, 2), (4, 19, 5), (5, 8, 3), (9, 50, 3)])
@pytest.mark.parametrize("seed", range(2))
def test_parity_games_equal_gaussian_elimination(width, length, strategies, seed):
    game = generate("grid", players=width * length, width=width, strategies=strategies, payoffs="parity", seed=seed)
    expected = parity_count(game)
    assert solve(game, "jt", "count", memory_limit=2**30).count == expected
    assert solve(game, "jt", memory_limit=2**30).status == ("equilibrium" if expected else "none")


def test_a_limit_beyond_any_machine_word_lists_everything():
    game = generate("tree", players=10, payoffs="best-shot")
    assert sorted(solve(game, "jt", "enumerate", limit=10**30).profiles) == equilibria(game)


def test_enumerate_is_lazy():
    game = generate("grid", players=400, width=4, payoffs="best-shot")
    assert solve(game, "jt", "count").count > 10**30
    answer = solve(game, "jt", "enumerate", limit=300)
    assert answer.status == "equilibrium"
    assert len(set(answer.profiles)) == 300


@pytest.mark.parametrize("family", ["tree", "grid"])
def test_samples_are_uniform_and_follow_the_seed(family):
    game = generate(family, players=16, payoffs="best-shot", **({"width": 4} if family == "grid" else {}))
    expected = equilibria(game)
    samples = solve(game, "jt", "sample", limit=3000, seed=5).profiles
    seen = Counter(samples)
    assert sorted(seen) == expected
    assert chisquare(list(seen.values())).pvalue > 0.01
    assert solve(game, "jt", "sample", limit=20, seed=5).profiles == samples[:20]
    assert solve(game, "jt", "sample", limit=20, seed=6).profiles != samples[:20]


def test_samples_follow_the_marginals_when_counts_take_many_limbs():
    game = generate("tree", players=600, payoffs="best-shot")
    exact = solve(game, "jt", "marginals")
    assert exact.count > 2**128
    shares = np.array([row[1] / exact.count for row in exact.marginals])
    seen = np.mean(solve(game, "jt", "sample", limit=1000).profiles, axis=0)
    assert np.abs((seen - shares) / np.sqrt(shares * (1 - shares) / 1000)).max() < 4.5


def test_published_equilibria(reference_data):
    expected = json.loads((reference_data / "games" / "expected.json").read_text())
    for name, entry in expected.items():
        game = read_game(reference_data / "games" / name)
        listed = sorted(map(tuple, entry["equilibria"]))
        assert sorted(solve(game, "jt", "enumerate").profiles) == listed, name
        assert solve(game, "jt", "count").count == len(listed), name
        assert solve(game, "jt").status == ("equilibrium" if listed else "none"), name


def test_published_best_shot_counts(reference_data):
    with (reference_data / "graphs" / "graphs.tsv").open() as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["best_shot_count"]]
    assert len(rows) > 5
    for row in rows:
        game = generate("graph", graph=reference_data / "graphs" / row["file"], payoffs="best-shot")
        assert solve(game, "jt", "count", memory_limit=2**33).count == int(row["best_shot_count"]), row["file"]


@pytest.mark.parametrize(("name", "strategies"), [("ex005.gr", 3), ("power_1888_rte.gr", 2)])
def test_planted_games_on_real_graphs(reference_data, name, strategies):
    game = generate("graph", graph=reference_data / "graphs" / name, payoffs="planted", strategies=strategies)
    assert solve(game, "jt", memory_limit=2**32).status == "equilibrium"
