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
from pnebench.widths import TreeDecomposition, validate_tree_decomposition


def planned(game):
    return Planner(factors_of(constraints_of(game))).best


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


@settings(max_examples=150)
@given(small_games())
def test_merging_keeps_every_equilibrium(game):
    chosen = in_random_order(game, 1)
    merged = merge_rows(chosen.factors, chosen.plan) or (chosen.factors, chosen.plan)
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
    pruned = finished(replace(chosen, work=np.full(1, 500.0)), keep, memory_limit=6400)
    assert pruned.circuit.ends[-1] < whole.circuit.ends[-1] / 2
    if keep is Keep.WITNESS:
        assert is_equilibrium(game, witness(pruned.circuit, chosen.factors))
    else:
        assert Calibration(game, pruned).count == finished(chosen, Keep.COUNT).count > 0


def test_a_pass_can_be_paused_anywhere():
    chosen = planned(generate("grid", players=60, width=5, payoffs="best-shot"))
    passing, pauses = Passing(chosen, Keep.COUNT, Resources(Clock())), 0
    while not passing.run(passing.work + 40 * pauses):
        pauses += 1
    assert pauses > 10
    assert passing.count == finished(chosen, Keep.COUNT).count


def test_a_player_whom_thousands_watch():
    watchers = 5000
    game = make_game([2] * (watchers + 1), [[]] + [[0]] * watchers, [[0, 0]] + [[1, 0, 0, 1]] * watchers)
    assert solve(game, "jt", "count").count == 2


@pytest.mark.parametrize("players", [300, 20_000])
def test_a_game_that_is_too_wide_says_so(players):
    game = generate("bounded-degree", players=players, degree=4, strategies=3, payoffs="parity")
    answer = solve(game, "jt", memory_limit=100 * 2**20)
    assert answer.status == "memout"
    assert f"primal width {answer.statistics['primal_width']}" in answer.message
    assert "try the solver sat" in answer.message


def test_the_time_limit_stops_it():
    game = generate("grid", players=12 * 2000, width=12, strategies=3, payoffs="parity")
    assert solve(game, "jt", "count", time_limit=0.2).status == "timeout"
