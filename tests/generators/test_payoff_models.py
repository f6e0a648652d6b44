"""Each payoff model against brute force, algebra and published numbers."""

import math

import networkx as nx
import numpy as np
import pytest
from algebra import parity_count
from oracles import equilibria

from pnebench.generators import Known, check_parameters, elimination, generate, generate_instance, payoff_models, tables
from pnebench.widths import Graph

SMALL = {
    "tree": {"players": 8},
    "grid": {"players": 8, "width": 2},
    "bounded-degree": {"players": 8},
    "bounded-treewidth": {"players": 9},
    "log-treewidth": {"players": 8},
    "acyclic": {"players": 8},
    "bounded-hypertree-width": {"players": 8, "width": 1},
    "graph": {"graph": Graph.from_edges(7, [(0, 1), (1, 2), (2, 0), (2, 3), (4, 5)])},
}


def best(game):
    return np.concatenate([(table == table.max(axis=0)).ravel() for table in map(game.table, range(game.players))])


@pytest.mark.parametrize("payoffs", payoff_models())
@pytest.mark.parametrize("family", SMALL)
def test_what_is_known_of_any_model_on_any_family_is_true(family, payoffs):
    for seed in range(2):
        strategies = 2 if payoffs in ("best-shot", "threshold", "influence") else 2 + seed % 2
        instance = generate_instance(family, payoffs=payoffs, strategies=strategies, seed=seed, **SMALL[family])
        count = len(equilibria(instance.game))
        expected = {"random": Known(), "ties": Known(), "influence": Known(), "parity": Known(count > 0, count)}
        assert instance.known() == expected.get(payoffs, Known(exists=count > 0))
        assert instance.game.payoffs.dtype == np.int8
        assert set(instance.game.strategies.tolist()) == {strategies}


@pytest.mark.parametrize("payoffs", ["random", "planted", "ties", "coordination"])
def test_one_strategy_gives_one_equilibrium(payoffs):
    assert equilibria(generate("tree", players=5, strategies=1, payoffs=payoffs)) == [(0,) * 5]


@pytest.mark.parametrize("payoffs", ["planted", "parity", "coordination"])
@pytest.mark.parametrize("strategies", [67, 127, 131, 257])
def test_many_strategies_do_not_overflow(payoffs, strategies):
    instance = generate_instance("tree", players=2, strategies=strategies, payoffs=payoffs)
    count = len(equilibria(instance.game))
    assert instance.known() in (Known(count > 0), Known(count > 0, count))
    assert payoffs != "parity" or parity_count(instance.game) == count


@pytest.mark.parametrize("strategies", [2, 5, 128, 129])
def test_random_payoffs_have_no_ties(strategies):
    game = generate("tree", players=2, strategies=strategies)
    assert (np.sort(game.table(0), axis=0) == np.arange(strategies)[:, None]).all()


@pytest.mark.parametrize(("players", "chance"), [(2, 7 / 8), (3, 13 / 16), (4, 783 / 1024), (5, 5871 / 8192)])
def test_random_games_on_paths_have_an_equilibrium_as_often_as_enumeration_says(players, chance):
    # The components of one game are independent samples, and far cheaper than as many games.
    samples = 4000
    starts = np.arange(samples * players).reshape(samples, players)[:, :-1].ravel()
    game = generate("graph", graph=Graph.from_edges(samples * players, np.column_stack([starts, starts + 1])))
    paths, places = np.divmod(np.array(game.names, dtype=int), players)
    profiles = np.indices([2] * players).reshape(players, -1)
    stable = np.ones((samples, 2**players), dtype=bool)
    for player in range(game.players):
        table = game.table(player)
        stable[paths[player]] &= (table == table.max(axis=0))[tuple(profiles[places[game.scope(player)]])]
    assert stable.any(axis=1).mean() == pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / samples))
    assert stable.sum(axis=1).mean() == pytest.approx(1, abs=4 * stable.sum(axis=1).std() / math.sqrt(samples))


def test_random_games_have_one_equilibrium_on_average():
    counts = [len(equilibria(generate("acyclic", players=5, strategies=3, seed=seed))) for seed in range(300)]
    assert np.mean(counts) == pytest.approx(1, abs=4 * np.std(counts) / math.sqrt(len(counts)))


def test_planting_swaps_at_most_two_payoffs_a_player_and_favors_no_strategy():
    random, planted = (generate("grid", players=900, strategies=3, payoffs=model) for model in ("random", "planted"))
    hidden = []
    for player in range(900):
        changed = np.argwhere(random.table(player) != planted.table(player))
        assert len(changed) in (0, 2)
        assert (np.sort(planted.table(player), axis=0).T == [0, 1, 2]).all()
        hidden += changed[:1, 1].tolist()
    assert np.bincount(hidden) == pytest.approx([200, 200, 200], abs=50)


def test_tables_that_span_many_blocks_are_right(monkeypatch):
    monkeypatch.setattr(tables, "_BLOCK", 20)
    for seed in range(10):
        instance = generate_instance("tree", players=10, payoffs="planted", seed=seed)
        assert instance.known().exists == bool(equilibria(instance.game))


@pytest.mark.parametrize(("strategies", "density"), [(2, 0.5), (2, 0.8), (3, 0.33), (3, 0.45), (4, 1)])
def test_density_is_the_share_of_best_responses(strategies, density):
    game = generate("grid", players=300, strategies=strategies, payoffs="ties", density=density)
    assert best(game).mean() == pytest.approx(density, abs=0.015)


def test_raising_the_density_adds_equilibria_until_every_game_has_one():
    found = [
        [set(equilibria(generate("tree", players=11, payoffs="ties", density=d, seed=seed))) for d in (0.5, 0.6, 0.8)]
        for seed in range(30)
    ]
    assert all(low <= middle <= high and high for low, middle, high in found)
    assert sum(not low for low, _, _ in found) >= 8


@pytest.mark.parametrize("strategies", [2, 3, 5])
@pytest.mark.parametrize("family", ["tree", "grid", "bounded-degree", "bounded-treewidth"])
def test_sparse_elimination_agrees_with_dense(family, strategies):
    for seed in range(5):
        instance = generate_instance(family, players=60, strategies=strategies, payoffs="parity", seed=seed)
        assert instance.known().count == parity_count(instance.game)


def test_both_eliminations_agree_with_brute_force_on_singular_systems():
    counts = set()
    for seed in range(40):
        instance = generate_instance("grid", players=10, width=2, payoffs="parity", seed=seed)
        assert instance.known().count == parity_count(instance.game) == len(equilibria(instance.game))
        counts.add(instance.known().count)
    assert counts == {0, 2}


@pytest.mark.parametrize("family", ["tree", "acyclic", "bounded-hypertree-width"])
def test_large_singular_parity_games_have_both_answers(family):
    games = [generate_instance(family, players=200, strategies=3, payoffs="parity", seed=seed) for seed in range(20)]
    assert {instance.known().exists for instance in games} == {True, False}


def test_the_count_of_a_wide_parity_grid_is_known():
    instance = generate_instance("grid", players=450, width=9, strategies=3, payoffs="parity")
    assert instance.known().count == parity_count(instance.game)


@pytest.mark.parametrize("limit", ["MAX_UPDATES", "MAX_UNKNOWNS"])
def test_nothing_is_known_of_a_parity_game_that_is_too_much_work(limit, monkeypatch):
    monkeypatch.setattr(elimination, limit, 50)
    assert generate_instance("grid", payoffs="parity").known() == Known()


@pytest.mark.parametrize(
    ("graph", "count"),
    [(nx.grid_2d_graph(3, 3), 10), (nx.grid_2d_graph(4, 4), 42), (nx.cycle_graph(8), 10), (nx.hypercube_graph(3), 6)],
)
def test_best_shot_has_the_published_number_of_equilibria(graph, count):
    assert len(equilibria(generate("graph", graph=graph, payoffs="best-shot"))) == count


def test_best_shot_equilibria_are_the_maximal_independent_sets():
    graph = nx.krackhardt_kite_graph()
    game = generate("graph", graph=graph, payoffs="best-shot")
    providers = {frozenset(int(game.name(p)) for p in np.flatnonzero(profile)) for profile in equilibria(game)}
    assert providers == set(map(frozenset, nx.find_cliques(nx.complement(graph))))


def test_coordination_has_an_exact_potential():
    game = generate("acyclic", players=6, strategies=3, payoffs="coordination")
    grid = np.indices([3] * 6)
    payoffs = [game.table(player)[tuple(grid[game.scope(player)])].astype(int) for player in range(6)]
    # Monderer and Shapley's condition: around any square of two players' moves, the gains add up to zero.
    for p, q in np.column_stack(np.triu_indices(6, 1)).tolist():
        assert not np.diff(np.diff(payoffs[p] - payoffs[q], axis=p), axis=q).any()
    assert all(np.diff(np.diff(payoffs[p], axis=p), axis=q).any() for p, q in game.graph().edges().tolist())


@pytest.mark.parametrize("degree", [2, 8])
def test_coordination_is_not_solved_by_unanimity(degree):
    game = generate("bounded-degree", degree=degree, payoffs="coordination")
    for strategy in (0, 1):
        options = [game.table(player)[(slice(None), *[strategy] * degree)] for player in range(game.players)]
        assert any(payoffs[strategy] < payoffs.max() for payoffs in options)


@pytest.mark.parametrize(
    ("payoffs", "options", "formula"),
    [
        ("threshold", {}, lambda own, others: 2 * (own + sum(others) >= 2) - own),
        ("threshold", {"threshold": 4}, lambda own, others: 2 * (own + sum(others) >= 4) - own),
        ("best-shot", {}, lambda own, others: 2 * (own or any(others)) - own),
        ("majority", {"strategies": 3}, lambda own, others: others.count(own)),
        ("cut", {"strategies": 3}, lambda own, others: len(others) - others.count(own)),
    ],
)
def test_a_model_pays_what_its_formula_says(payoffs, options, formula):
    game = generate("graph", graph=nx.disjoint_union(nx.wheel_graph(5), nx.empty_graph(1)), payoffs=payoffs, **options)
    for player in range(game.players):
        assert all(value == formula(cell[0], cell[1:]) for cell, value in np.ndenumerate(game.table(player)))


def test_influence_is_linear_in_signs_with_a_weight_for_each_direction():
    game, weights, biases = generate("bounded-degree", players=60, payoffs="influence"), {}, set()
    signs = 2 * np.indices([2] * 4) - 1
    for player in range(game.players):
        field = game.table(player) * signs[0]
        own = [(field * sign).mean() for sign in signs[1:]]
        assert (field == np.tensordot(own, signs[1:], 1) + field.mean()).all()
        weights |= {(player, other): w for other, w in zip(game.scope(player)[1:].tolist(), own, strict=True)}
        biases.add(field.mean())
    assert set(weights.values()) | {0} == biases == set(range(-3, 4))
    assert any(weights[p, q] * weights[q, p] < 0 for p, q in weights)


@pytest.mark.parametrize(
    "payoffs", ["best-shot", "parity", "coordination", "threshold", "majority", "cut", "influence"]
)
def test_compact_models_take_hubs_in_space_linear_in_the_graph(payoffs):
    star = Graph.from_edges(5001, [(0, leaf) for leaf in range(1, 5001)])
    check_parameters("graph", graph=star, payoffs=payoffs)
    check_parameters("bounded-degree", players=10**5, degree=27, payoffs=payoffs)
    assert generate("graph", graph=star, payoffs=payoffs).size < 12 * 5001
