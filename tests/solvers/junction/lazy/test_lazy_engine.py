"""The lazy search, against brute force on small games and against the bottom-up pass on larger ones."""

import numpy as np
import pytest
from algebra import parity_count
from compact_games import random_case
from hypothesis import given, settings
from oracles import equilibria, make_game, small_games

from pnebench.games import is_equilibrium
from pnebench.generators import generate
from pnebench.solvers import Clock, Request, solve
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.junction.lazy import engine
from pnebench.solvers.junction.lazy.forest import forest_of
from pnebench.solvers.junction.sparse.passing import Resources


def lazily(game, clock=None, **resources):
    return engine.answer(constraints_of(game), Request(), Resources(clock or Clock(), **resources))


def assert_right(game, answer, exists):
    assert answer.status == ("equilibrium" if exists else "none")
    assert is_equilibrium(game, answer.profile) if exists else answer.profile is None


@settings(max_examples=150)
@given(small_games())
def test_it_agrees_with_brute_force(game):
    assert_right(game, lazily(game), equilibria(game))


def test_it_agrees_with_brute_force_on_forests_and_on_what_nearly_are():
    verdicts = set()
    for seed in range(150):
        rng = np.random.default_rng(seed)
        players, one_way = rng.permutation(6).tolist(), seed % 3 == 0
        neighbors = [[] for _ in players]
        for at in range(1, 6):
            if rng.random() < 0.85:
                child, parent = players[at], players[rng.integers(at)]
                neighbors[child].append(parent)
                neighbors[players[rng.integers(6)] if one_way else parent].append(child)
        neighbors = [rng.permutation(sorted({*row} - {own})).tolist() for own, row in enumerate(neighbors)]
        strategies = rng.integers(1, 4, size=6)
        tables = [rng.integers(9, size=strategies[[own, *row]].prod()) for own, row in enumerate(neighbors)]
        game = make_game(strategies.tolist(), neighbors, tables)
        mutual = all(own in neighbors[other] for own, row in enumerate(neighbors) for other in row)
        is_forest = forest_of(constraints_of(game)) is not None
        assert (mutual or not is_forest) if one_way else is_forest
        answer = lazily(game)
        assert_right(game, answer, equilibria(game))
        verdicts.add((is_forest, answer.status))
    assert len(verdicts) == 4


def test_it_takes_compact_players_with_small_tables():
    for seed in range(40):
        case = random_case(seed, degree=3)
        assert_right(case.game, lazily(case.game), case.equilibria)


@pytest.mark.parametrize(
    ("family", "options"),
    [
        ("tree", {"players": 700, "strategies": 3, "density": 0.45}),
        ("bounded-degree", {"players": 40, "degree": 3, "density": 0.52}),
        ("grid", {"players": 600, "width": 3, "strategies": 3, "density": 0.355}),
        ("bounded-treewidth", {"players": 600, "width": 3, "strategies": 2, "density": 0.57}),
        ("tree", {"players": 60, "degree": 3, "strategies": 8, "density": 0.13}),
    ],
)
def test_jumps_and_remembered_rows_lose_no_equilibrium(monkeypatch, family, options):
    # The densities are where some games have an equilibrium and others have none.
    monkeypatch.setattr(engine, "_FREE_WORK", 10**6)
    verdicts = set()
    for seed in range(12):
        game = generate(family, payoffs="ties", seed=seed, **options)
        if (answer := lazily(game)) is not None:
            assert_right(game, answer, solve(game, "jt", "count").count)
            verdicts.add(answer.status)
    assert verdicts == {"equilibrium", "none"}


def test_it_finds_a_planted_equilibrium_in_few_of_the_rows():
    game, clock = generate("grid", players=450, width=9, strategies=3, payoffs="planted", seed=3), Clock()
    assert_right(game, lazily(game, clock), True)
    assert clock.statistics["primal_width"] == 18
    assert 5 * clock.statistics["table_rows"] < solve(game, "jt", "count").statistics["table_rows"]


def test_the_bottom_up_pass_takes_over_where_no_row_dies_early():
    game = generate("grid", players=7 * 40, width=7, strategies=3, payoffs="parity", seed=1)
    assert lazily(game) is None
    assert_right(game, solve(game, "jt"), parity_count(game))


@pytest.mark.parametrize(("width", "fits"), [(31, True), (33, False)])
def test_a_row_must_fit_in_one_word(width, fits):
    game = generate("grid", players=width * 40, width=width, payoffs="ties", density=0.9)
    answer = lazily(game)
    assert is_equilibrium(game, answer.profile) if fits else answer is None


def test_it_declines_many_strategies_and_too_little_memory():
    for family in ("tree", "grid"):
        assert lazily(generate(family, players=1000), memory_limit=20_000) is None
        assert lazily(generate(family, players=9, strategies=9)) is None


def test_the_time_limit_stops_it():
    with pytest.raises(TimeoutError):
        lazily(generate("tree", players=10), Clock(time_limit=-1))
