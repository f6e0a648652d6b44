"""The parts of the engine that only large or odd games reach, forced here on games small enough to check."""

import math
from dataclasses import replace

import numpy as np
import pytest
from algebra import parity_count
from hypothesis import given, settings
from oracles import equilibria, make_game, small_games, two_hubs

from pnebench.games import is_equilibrium
from pnebench.generators import generate
from pnebench.solvers import Clock, solve
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.junction.factors import factors_of
from pnebench.solvers.junction.planning.forecast import Model, forecast
from pnebench.solvers.junction.planning.merging import merge_rows
from pnebench.solvers.junction.planning.orders import game_graph
from pnebench.solvers.junction.planning.plan import JOIN, UNIT, plan_from_order
from pnebench.solvers.junction.planning.planner import Planner
from pnebench.solvers.junction.sparse import passing as passing_module
from pnebench.solvers.junction.sparse.calibration import Calibration
from pnebench.solvers.junction.sparse.circuit import witness
from pnebench.solvers.junction.sparse.layout import lay_out
from pnebench.solvers.junction.sparse.passing import Keep, Passing, Resources
from pnebench.solvers.junction.sparse.workspace import TOP
from pnebench.widths import TreeDecomposition, validate_tree_decomposition


def planned(game):
    return Planner(factors_of(constraints_of(game).tabulated(math.inf))).best


def in_random_order(game, seed):
    factors = factors_of(constraints_of(game))
    order = np.random.default_rng(seed).permutation(game.players).astype(np.int32)
    return forecast(factors, plan_from_order(game_graph(factors), order), Model.RANDOM)


def finished(chosen, keep, **resources):
    passing = Passing(chosen, keep, Resources(Clock(), **resources))
    assert passing.run(math.inf)
    return passing


def clique_tree(chosen):
    """The plan as a tree decomposition of the primal graph, with a bag for each step."""
    separators = np.split(chosen.separators, chosen.offsets[1:-1])
    bags, parents = [], np.full(len(separators), -1)
    for step, (factor, left) in enumerate(zip(chosen.plan.factor.tolist(), chosen.plan.left.tolist(), strict=True)):
        inputs = [left] * (left != UNIT) + [step - 1] * (factor == JOIN)
        parents[inputs] = step
        parts = [separators[below] for below in inputs] + ([] if factor == JOIN else [chosen.factors.scope(factor)])
        bags.append(np.unique(np.concatenate(parts)).tolist())
    return TreeDecomposition.from_bags(bags, parents)


@given(small_games())
def test_any_order_gives_a_tree_decomposition_of_the_primal_graph_and_the_same_count(game):
    chosen = in_random_order(game, 0)
    tree = clique_tree(chosen)
    players = np.argsort(chosen.factors.variables).astype(np.int32)
    validate_tree_decomposition(replace(tree, members=players[tree.members]), game.hypergraph().primal_graph())
    assert tree.width == chosen.width
    assert finished(chosen, Keep.COUNT).count == len(equilibria(game))


@pytest.mark.parametrize("seed", range(20))
def test_merging_keeps_every_equilibrium(seed):
    # Masks that few of their entries tell apart, on players whose neighbours are eliminated first, so that they split.
    rng = np.random.default_rng(seed)
    neighbors = [[2, 3, 4, 5], [3, 4, 5, 6], *([0, 1] for _ in range(5))]
    busy = np.indices([2] * 4).sum(axis=0).ravel()
    tables = [rng.integers(2, size=(2, 3))[:, np.minimum(busy, 2)] for _ in range(2)]
    game = make_game([2] * 7, neighbors, tables + [rng.integers(2, size=8) for _ in range(5)])
    factors = factors_of(constraints_of(game))
    merged = merge_rows(factors, plan_from_order(game_graph(factors), factors.variables[::-1].copy()))
    assert len(merged[0].domains) > game.players
    tables = Calibration(game, finished(forecast(*merged, Model.DENSE), Keep.CIRCUIT))
    assert sorted(tables.profiles()) == equilibria(game)


def test_merging_shrinks_the_tables_of_hubs():
    game = two_hubs(7)
    chosen = planned(game)
    plain = finished(chosen, Keep.COUNT)
    merged = finished(forecast(*merge_rows(chosen.factors, chosen.plan), Model.DENSE), Keep.COUNT)
    assert merged.count == plain.count
    assert 10 * merged.peak_rows < plain.peak_rows


@pytest.mark.parametrize("seed", range(3))
def test_keys_of_several_words(seed):
    # Each player has to copy one other, so that a ring has 3 equilibria and few rows, in however bad an order.
    rng = np.random.default_rng(seed)
    rings, size = 2, 60
    neighbors = [[ring * size + (at + 1) % size] for ring in range(rings) for at in range(size)]
    spectators = [rng.choice(rings * size, 3, replace=False).tolist() for _ in range(150)]
    tables = [np.eye(3, dtype=int)] * (rings * size) + [rng.permutation(81) for _ in spectators]
    game = make_game([3] * len(tables), neighbors + spectators, tables)
    factors = factors_of(constraints_of(game))
    chosen = forecast(factors, plan_from_order(game_graph(factors), factors.variables.copy()), Model.RANDOM)
    assert lay_out(chosen).kept.shape[1] > 2
    listed = list(Calibration(game, finished(chosen, Keep.CIRCUIT)).profiles())
    assert len(set(listed)) == 3**rings
    assert all(is_equilibrium(game, profile) for profile in listed)
    assert finished(chosen, Keep.COUNT, threads=2, large_rows=1).count == 3**rings


def test_joins_compare_every_word():
    # Both halves copy the same 40 leaders, who copy each other but for the last two: their tables meet in a join.
    leaders = 40
    neighbors = [[max(p - 1, 0)] if 0 < p < leaders - 2 else [] for p in range(leaders)]
    tables = [np.eye(3, dtype=int) if row else np.zeros(3, dtype=int) for row in neighbors]
    for half in (1, 2):
        for at in range(leaders):
            neighbors.append([at, *([half * leaders + at - 1] if at else [])])
            tables.append(np.eye(3, dtype=int)[:, :, None].repeat(3, axis=2) if at else np.eye(3, dtype=int))
    game = make_game([3] * 3 * leaders, neighbors, tables)
    factors = factors_of(constraints_of(game))
    order = factors.variables[[*range(leaders, 3 * leaders), *range(leaders)]]
    chosen = forecast(factors, plan_from_order(game_graph(factors), order), Model.RANDOM)
    assert lay_out(chosen).kept.shape[1] > 1
    assert finished(chosen, Keep.COUNT).count == 27


@pytest.mark.parametrize("threads", [2, 3])
@settings(max_examples=30)
@given(game=small_games())
def test_threads_give_the_same_equilibria(threads, game):
    chosen, expected = in_random_order(game, 2), equilibria(game)
    assert (
        sorted(Calibration(game, finished(chosen, Keep.CIRCUIT, threads=threads, large_rows=1)).profiles()) == expected
    )
    found = finished(chosen, Keep.WITNESS, threads=threads, large_rows=1)
    assert not expected if found.empty else tuple(witness(found.circuit, chosen.factors)) in expected


def test_threads_share_the_large_tables_of_a_parity_game():
    game = generate("grid", players=16 * 17, width=16, strategies=2, payoffs="parity")
    answer = solve(game, "jt:threads=2", "count")
    assert answer.statistics["peak_rows"] > 2**15
    assert answer.count == parity_count(game)


@pytest.mark.parametrize("keep", [Keep.WITNESS, Keep.CIRCUIT])
def test_dropping_dead_arcs_midway_loses_nothing(monkeypatch, keep):
    game = generate("bounded-treewidth", players=400, width=4, strategies=3, payoffs="planted")
    chosen = planned(game)
    whole = finished(chosen, keep)
    monkeypatch.setattr(passing_module, "_PRUNE_FROM", 100)
    pruned = finished(chosen, keep, memory_limit=10**6)
    assert pruned.circuit.ends[-1] < whole.circuit.ends[-1] / 2
    if keep is Keep.WITNESS:
        assert is_equilibrium(game, witness(pruned.circuit, chosen.factors))
    else:
        assert Calibration(game, pruned).count == finished(chosen, Keep.COUNT).count > 0


def test_a_step_that_needs_more_arcs_than_pruning_frees_goes_on(monkeypatch):
    # Pruning leaves under half of the arcs, and the second table still does not fit beside them.
    monkeypatch.setattr(passing_module, "_PRUNE_FROM", 1000)
    game = make_game([12, 10, 300, 10], [[1], [], [3], []], [np.zeros(size, dtype=int) for size in (120, 10, 3000, 10)])
    factors = factors_of(constraints_of(game))
    chosen = forecast(factors, plan_from_order(game_graph(factors), factors.variables.copy()), Model.RANDOM)
    passing = Passing(chosen, Keep.CIRCUIT, Resources(Clock(time_limit=60), memory_limit=10**6))
    monkeypatch.setattr(passing, "_prune_from", 100)
    assert passing.run(math.inf)
    assert Calibration(game, passing).count == 12 * 10 * 300 * 10


def test_the_memory_limit_changes_neither_the_work_nor_the_samples():
    # On this game, work that a tight limit wasted would lead to another tree, and so to other samples.
    game = generate("bounded-treewidth", players=200, width=7, strategies=2, payoffs="ties", density=0.7, seed=11)
    tight, loose = (solve(game, "jt", "sample", limit=5, memory_limit=limit) for limit in (2 * 10**8, 10**10))
    assert len(set(tight.profiles)) == 5
    assert tight.profiles == loose.profiles
    assert tight.statistics["rows_joined"] == loose.statistics["rows_joined"]


def test_small_arrays_count_towards_the_memory_limit():
    chosen = planned(generate("grid", players=300, width=6, strategies=3, payoffs="parity"))
    assert 12 * finished(chosen, Keep.CIRCUIT).circuit.ends[-1] > 2 * 10**6
    with pytest.raises(MemoryError):
        finished(chosen, Keep.CIRCUIT, memory_limit=2 * 10**6)


def with_scores(chosen, scores):
    scores.flags.writeable = False
    return replace(chosen, factors=chosen.factors._replace(scores=scores))


@settings(max_examples=60)
@given(small_games())
def test_the_best_arcs_lead_to_the_equilibrium_with_the_highest_score(game):
    chosen = in_random_order(game, 3)
    factors = chosen.factors
    scores = np.random.default_rng(0).integers(-(2**57), 2**57, size=len(factors.masks))

    def score(profile):
        values = np.array(profile)[np.argsort(factors.variables)]
        scopes = map(factors.scope, range(game.players))
        entries = [np.ravel_multi_index(values[scope], factors.domains[scope]) for scope in scopes]
        return sum(scores[factors.mask_offsets[:-1] + entries].tolist())

    best, expected = finished(with_scores(chosen, scores), Keep.BEST), equilibria(game)
    assert best.empty == (not expected)
    if expected:
        profile = tuple(witness(best.circuit, factors))
        assert profile in expected
        assert best.score == score(profile) == max(map(score, expected))


def test_only_the_masks_of_players_may_be_violated():
    # The hubs' masks are split, and the classes must stay true to the players that they stand for.
    chosen = planned(two_hubs(3))
    factors, plan = merge_rows(chosen.factors, chosen.plan)
    masks = factors.masks.copy()
    masks[factors.mask_offsets[-2] :] = 0
    masks.flags.writeable = False
    passing = Passing(forecast(factors._replace(masks=masks), plan, Model.DENSE), Keep.CHEAPEST, Resources(Clock()), 9)
    assert passing.run(math.inf)
    assert passing.empty


@pytest.mark.parametrize(("payoffs", "options"), [("parity", {}), ("ties", {"density": 0.55})])
def test_no_table_holds_a_row_twice(payoffs, options):
    # Parity masks decide what a step forgets, so that large steps skip the search for repeats. Masks with ties do not.
    game = generate("grid", players=11 * 14, width=11, payoffs=payoffs, **options)
    passing = Passing(planned(game), Keep.WITNESS, Resources(Clock()))
    while not passing.run(1.2 * passing.work):
        space = passing._space
        top = space.keys[0, space.cursor[TOP] - space.rows[passing.step - 1] : space.cursor[TOP]]
        assert len(np.unique(top)) == len(top)
    assert passing.peak_rows > 1000


def test_a_pass_can_be_paused_anywhere():
    chosen = planned(generate("grid", players=60, width=5, payoffs="best-shot"))
    passing, pauses = Passing(chosen, Keep.COUNT, Resources(Clock())), 0
    while not passing.run(passing.work):
        pauses += 1
    assert pauses > 10
    assert passing.count == finished(chosen, Keep.COUNT).count


def test_a_player_whom_thousands_watch():
    watchers = 5000
    game = make_game([2] * (watchers + 1), [[]] + [[0]] * watchers, [[0, 0]] + [[1, 0, 0, 1]] * watchers)
    assert solve(game, "jt", "count").count == 2


@pytest.mark.parametrize("players", [300, 20_000])
def test_a_game_that_is_too_wide_says_so(players):
    game = generate("bounded-degree", players=players, degree=4, strategies=3, payoffs="planted")
    answer = solve(game, "jt", memory_limit=100 * 2**20)
    assert answer.status == "memout"
    assert f"primal width {answer.statistics['primal_width']}" in answer.message
    assert "try the solver sat" in answer.message


def test_the_time_limit_stops_it():
    game = generate("grid", players=12 * 2000, width=12, strategies=3, payoffs="parity")
    assert solve(game, "jt", "count", time_limit=0.2).status == "timeout"
