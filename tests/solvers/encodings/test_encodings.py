"""The encodings, apart from any solver."""

import io
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import equilibria, make_game, small_games, violations
from rival_games import best_shot, cycle, indifferent, models

from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.encodings.clauses import Encoding, encode
from pnebench.solvers.encodings.cnf import Cnf
from pnebench.solvers.encodings.text import write_dimacs

every_encoding = pytest.mark.parametrize("encoding", get_args(Encoding))


def formula_of(game, encoding, **options):
    return encode(constraints_of(game), encoding, **options)


def models_of(formula):
    return models(formula.cnf.variables, formula.cnf)


@every_encoding
@given(game=st.one_of(small_games(), small_games(max_players=3, max_strategies=11)))
def test_the_models_are_the_equilibria_once_each(encoding, game):
    formula = formula_of(game, encoding)
    assert sorted(map(formula.booleans.decode, models_of(formula))) == equilibria(game)


@every_encoding
@settings(max_examples=20)
@given(game=small_games(max_players=4))
def test_a_profile_needs_one_excuse_for_each_unsatisfied_player(encoding, game):
    formula = formula_of(game, encoding, relaxed=True)
    fewest = np.full(game.strategies.tolist(), game.players + 1)
    for values in models_of(formula):
        profile = formula.booleans.decode(values)
        fewest[profile] = min(fewest[profile], values[formula.excuses].sum())
    assert (fewest == violations(game)).all()


@every_encoding
@pytest.mark.parametrize("strategies", [1, 2, 3, 5, 8, 9, 11, 18])
def test_a_blocking_clause_rules_out_one_profile(encoding, strategies):
    formula = formula_of(indifferent([strategies, 2]), encoding)
    rows = models_of(formula)
    assert len(rows) == 2 * strategies
    for blocked, values in enumerate(rows):
        cnf = formula.cnf.with_clause(formula.booleans.blocking_clause(values))
        assert [index for index, row in enumerate(rows) if not cnf.holds(row)] == [blocked]


@every_encoding
def test_a_best_shot_player_with_14_neighbours_takes_15_clauses(encoding):
    hub = best_shot([list(range(1, 15))] + [[]] * 14).table(0)
    game = make_game([2] * 15, [list(range(1, 15))] + [[]] * 14, [hub] + [[0, 0]] * 14)
    cnf = formula_of(game, encoding).cnf
    assert cnf.variables == 15
    assert sorted(map(len, cnf)) == [2] * 14 + [15]


@every_encoding
def test_a_neighbour_who_makes_no_difference_is_in_no_best_response_clause(encoding):
    table = np.random.default_rng(0).random((3, 3))
    with_neighbour = make_game([3] * 3, [[1, 2], [], []], [np.dstack([table] * 3), [0] * 3, [0] * 3])
    without = make_game([3] * 3, [[1], [], []], [table, [0] * 3, [0] * 3])
    lengths = [sorted(map(len, formula_of(game, encoding).cnf)) for game in (with_neighbour, without)]
    assert lengths[0] == lengths[1]


def test_many_strategies_take_linearly_many_clauses():
    assert len(formula_of(indifferent([500]), "direct").cnf) < 4 * 500


def test_clauses_survive_batching_and_dimacs():
    cnf = formula_of(best_shot(cycle(6000)), "log").cnf
    assert len(list(cnf.batches())) > 1
    listed = [tuple(clause.tolist()) for clause in np.split(cnf.literals, cnf.offsets[1:-1])]
    assert sorted(cnf) == sorted(listed)
    write_dimacs(cnf, file := io.BytesIO())
    lines = file.getvalue().decode().splitlines()
    assert lines == ["p cnf 6000 18000", *(" ".join(map(str, (*clause, 0))) for clause in listed)]


def test_a_model_may_leave_out_variables_or_add_its_own():
    assert Cnf.of(3, [([1], [2])]).assignment([-1, 2, 9, 0]).tolist() == [False, False, True, False]
