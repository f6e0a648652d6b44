"""The general path of `jt` on compact payoffs, against the oracle and closed forms."""

import csv
import math
import random
from collections import Counter

import numpy as np
import pytest
from compact_games import random_case

from pnebench.games import Aggregate, InputError, Pairwise, game_from_tables, read_game
from pnebench.generators import generate
from pnebench.solvers import Request, Task, calibrate, solve
from pnebench.solvers.clock import Clock
from pnebench.solvers.constraints.lowering import rules
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.contract import Unsupported
from pnebench.solvers.junction import choosing, search, tasks
from pnebench.solvers.junction.factors import factors_of
from pnebench.solvers.junction.hubs import weaving
from pnebench.solvers.junction.planning.forecast import Model
from pnebench.solvers.junction.planning.planner import Planner
from pnebench.solvers.junction.sparse.passing import Keep, Resources
from pnebench.solvers.steps import objective_sign
from pnebench.widths import Graph

# Settings under which small games take the paths of large ones.
WAYS = {
    "masks": [],
    "handed over": [(search, "first_budget", lambda plan: 1), (choosing, "NETWORK_PRICE", 0)],
    "network": [(choosing, "_ENTRIES_A_MEMBER", -1)],
    "probed": [
        (choosing, "_ENTRIES_A_MEMBER", -1),
        (choosing, "NETWORK_PRICE", 0),
        (choosing, "_REVISION_PRICE", 1e-9),
    ],
    "split": [(choosing, "_ENTRIES_A_MEMBER", -1), (weaving, "_FUSED", 1), (rules, "_SMALL_SUPPORT", 1)],
    "lift": [(tasks, "_FEW_ENTRIES", -1), (rules, "_SMALL_SUPPORT", 1)],
}


def general(game, task, route="auto", **options):
    request = Request(task=Task(task), **options)
    return tasks.answer(game, constraints_of(game, objective_sign(task)), request, Resources(Clock()), route)


def check_tasks(case, route="auto"):
    game, expected = case.game, case.equilibria
    assert general(game, "exists", route).profile in (expected or [None])
    assert general(game, "count", route).count == len(expected)
    assert sorted(general(game, "enumerate", route).profiles) == expected
    samples = general(game, "sample", route, limit=3).profiles
    assert (len(samples), set(samples) - set(expected)) == (3 * bool(expected), set())
    assert general(game, "marginals", route).marginals == [
        [sum(profile[player] == strategy for profile in expected) for strategy in range(count)]
        for player, count in enumerate(case.strategies)
    ]
    closest = general(game, "closest", route)
    assert closest.unsatisfied == len(case.unsatisfied(closest.profile)) == case.closest
    for task, welfare in (("best", case.best), ("worst", case.worst)):
        if constraints_of(game, objective_sign(task)).objective.ceiling >= 2**62:
            with pytest.raises(Unsupported, match="bits"):
                general(game, task, route)
            continue
        found = general(game, task, route)
        assert (found.welfare, found.bound) == (welfare, welfare)
        assert found.profile in ([p for p in expected if case.welfare(p) == welfare] or [None])


def check_calibration(case, rng):
    player, fixed = rng.choices(range(case.game.players), k=2)
    strategy = rng.randrange(case.strategies[fixed])
    tree, scope = calibrate(case.game), case.game.scope(player).tolist()
    for found, expected in (
        (tree, case.equilibria),
        (tree.given({fixed: strategy}), [profile for profile in case.equilibria if profile[fixed] == strategy]),
    ):
        assert (found.count, sorted(found)) == (len(expected), expected)
        counts = {cell: count for cell, count in np.ndenumerate(found.neighborhood_marginal(player)) if count}
        assert counts == Counter(tuple(profile[member] for member in scope) for profile in expected)


@pytest.mark.parametrize("way", WAYS)
def test_every_task_equals_the_oracle(way, monkeypatch):
    for setting in WAYS[way]:
        monkeypatch.setattr(*setting)
    for seed in range(12 * list(WAYS).index(way), 12 * list(WAYS).index(way) + 12):
        case = random_case(seed)
        check_tasks(case, "lift" if way == "lift" else "auto")
        check_calibration(case, random.Random(seed))


def sparse_game(seed, players=16):
    """Wide enough for joins of partial sums and for looking ahead, with leaves that simplify."""
    rng = random.Random(seed)
    edges = [(player, rng.randrange(player)) for player in range(1, players) for _ in range(rng.choice([1, 1, 2, 3]))]
    model = ("best-shot", "threshold", "majority", "cut", "influence", "parity")[seed % 6]
    return generate("graph", graph=Graph.from_edges(players, edges), payoffs=model, seed=seed)


def check_against_brute_force(game):
    assert general(game, "marginals").marginals == solve(game, "brute", "marginals").marginals
    assert general(game, "count").count == solve(game, "brute", "count").count
    assert general(game, "worst").welfare == solve(game, "brute", "worst").welfare
    assert general(game, "closest").unsatisfied == solve(game, "brute", "closest").unsatisfied


@pytest.mark.parametrize("way", ["network", "probed"])
def test_networks_of_sums_equal_brute_force(way, monkeypatch):
    for setting in WAYS[way]:
        monkeypatch.setattr(*setting)
    for seed in range(6):
        check_against_brute_force(sparse_game(seed))


def with_free_leaves(hub, leaves):
    return game_from_tables([hub, *[[0, 0]] * leaves], [range(1, leaves + 1), *[[]] * leaves])


def test_a_hub_counts_binomially_in_tables_that_do_not_grow_with_its_degree():
    # The hub plays 1 when at least 3 of its 300 indifferent leaves do.
    game = with_free_leaves(Aggregate([[1, 1, 1, 0], [0, 0, 0, 1]]), 300)
    answer, few = solve(game, "jt", "marginals"), sum(math.comb(300, ones) for ones in range(3))
    assert answer.marginals[0] == [few, 2**300 - few]
    assert answer.statistics["peak_rows"] <= 8
    assert calibrate(game).given({0: 0, 1: 1}).count == 300


def test_what_cannot_be_tabulated_is_refused_with_its_size():
    weights = [random.Random(seed).getrandbits(40) for seed in range(60)]
    game = with_free_leaves(Pairwise([[[0, 0], [-weight, weight]] for weight in weights]), 60)
    answer = solve(game, "jt", "marginals")
    assert answer.status == "unsupported"
    assert "60 neighbours" in answer.message
    game = with_free_leaves(Aggregate([[0, 2], [1, 1]]), 60)
    assert "2.31e+18 entries; use tree=auto" in solve(game, "jt:tree=join").message
    assert solve(game, "jt:tree=lift", "count").count == 2**60
    with pytest.raises(InputError, match=r"player 0 .* 2\.31e\+18 payoffs"):
        calibrate(game).neighborhood_marginal(0)


def test_partial_sums_keep_to_the_memory_limit():
    game = with_free_leaves(Pairwise([[[1, 0], [0, 1]]] * 401), 401)
    answer = solve(game, "jt", "marginals", memory_limit="16MB")
    assert (answer.status, "over 2,000,000 entries" in answer.message) == ("memout", True)


@pytest.mark.parametrize("task", ["best", "worst"])
def test_merged_rows_keep_their_welfare(task):
    game = generate("grid", players=20, width=4, payoffs="cut")
    constraints = constraints_of(game, objective_sign(task)).tabulated(math.inf)
    planner = Planner(factors_of(constraints), model=Model.MERGED)
    passing = search.Search(planner, Resources(Clock())).run(Keep.BEST)
    assert len(passing.forecast.factors.domains) > game.players
    assert constraints.objective.welfare(passing.score) == solve(game, "brute", task).welfare


def rows_of(path):
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def test_published_values_of_networks(reference_data):
    rows = {row["file"]: row for row in rows_of(reference_data / "networks" / "networks.tsv")}
    for name in ("karate.edges", "dolphins.edges", "ulaknet.edges"):
        row, graph = rows[name], reference_data / "networks" / name
        for model, column in (("majority", "majority"), ("threshold", "threshold2"), ("best-shot", "best_shot")):
            game = generate("graph", graph=graph, payoffs=model)
            assert general(game, "count").count == int(row[f"{column}_count"]), (name, model)
        for task, column in (("best", "fewest_providers"), ("worst", "most_providers")):
            assert general(game, task).welfare == 2 * game.players - int(row[column]), (name, task)


def test_published_fixed_points(reference_data):
    for row in [row for row in rows_of(reference_data / "boolean" / "models.tsv") if row["fixed_points"]][::12]:
        assert general(read_game(reference_data / "boolean" / row["file"]), "count").count == int(row["fixed_points"])
