"""Constraints and objectives, read as their docstrings say, against the plain oracle."""

import math
import os
from fractions import Fraction

import numpy as np
import pytest
from compact_games import random_case

from pnebench.games import Aggregate, Pairwise, Rule, game_from_tables
from pnebench.solvers.constraints import tabulating
from pnebench.solvers.constraints.making import constraints_of

GAMES = int(os.environ.get("PNEBENCH_GAMES", "80"))


def _entry(constraints, scope, profile):
    place = 0
    for member in scope:
        place = place * int(constraints.strategies[member]) + profile[member]
    return place


def _runs(constraints, index):
    neighbors = constraints.scope(constraints.sums.owner[index])[1:].tolist()
    weights = iter(constraints.sums.weights_of(index).tolist())
    return {other: [next(weights) for _ in range(constraints.strategies[other])] for other in neighbors}


def _cells(constraints, profile):
    """For each sum: its segment, and its owner's strategy."""
    sums = constraints.sums
    for index, owner in enumerate(sums.owner):
        total = sum(run[profile[other]] for other, run in _runs(constraints, index).items())
        yield index, (sum(start <= total for start in sums.starts_of(index).tolist()) - 1, profile[owner])


def _unsatisfied(constraints, profile):
    formulas, sums = constraints.formulas, constraints.sums
    failed = {
        player
        for player in np.flatnonzero(constraints.has_mask)
        if not constraints.mask(player)[_entry(constraints, constraints.scope(player), profile)]
    }
    failed |= {sums.owner[index] for index, cell in _cells(constraints, profile) if not sums.allowed_of(index)[cell]}
    nodes = list(profile)
    for gate in range(formulas.gates):
        nodes.append(int(all(nodes[literal >> 1] != literal & 1 for literal in formulas.inputs_of(gate))))
    failed |= {
        p for p, root in zip(formulas.owner, formulas.root, strict=True) if profile[p] != nodes[root >> 1] ^ root & 1
    }
    return sorted(failed)


def _total(constraints, profile):
    objective, sums = constraints.objective, constraints.sums
    terms = [objective.values_of(t)[_entry(constraints, objective.scope(t), profile)] for t in range(len(objective))]
    terms += [sums.by_segment(index, objective.segment_values)[cell] for index, cell in _cells(constraints, profile)]
    return sum(map(int, terms))


def _assert_sums_are_normal(constraints):
    sums = constraints.sums
    assert sums.weights.dtype == sums.starts.dtype
    assert sums.weights.dtype in (np.int64, object)
    assert sorted(sums.owner) == list(sums.owner)
    for index in range(len(sums)):
        runs, starts = list(_runs(constraints, index).values()), sums.starts_of(index).tolist()
        assert starts[0] == 0
        assert starts == sorted(set(starts))
        assert starts[-1] <= sum(map(max, runs))
        assert all(min(run) == 0 and max(run) <= starts[-1] for run in runs)
        assert math.gcd(*sums.weights_of(index).tolist()) <= 1
        rows = sums.allowed_of(index)
        assert rows.any(axis=1).all()
        if constraints.objective is not None:
            rows = np.hstack([rows, sums.by_segment(index, constraints.objective.segment_values)])
        assert (rows[1:] != rows[:-1]).any(axis=1).all()


def _assert_gates_are_normal(constraints):
    formulas = constraints.formulas
    gates = [tuple(formulas.inputs_of(gate).tolist()) for gate in range(formulas.gates)]
    assert len(set(gates)) == len(gates) == len(formulas.gates_under(*formulas.root.tolist()))
    for gate, inputs in enumerate(gates):
        nodes = [literal >> 1 for literal in inputs]
        assert len(nodes) != 1
        assert nodes == sorted(set(nodes))
        assert all(node < formulas.players or gates[node - formulas.players] for node in nodes)
        assert all(node < formulas.players + gate for node in nodes)


def _assert_terms_are_normal(constraints):
    objective = constraints.objective
    assert (
        objective.values.dtype == objective.segment_values.dtype == (np.int64 if objective.ceiling < 2**62 else object)
    )
    assert (objective.values >= 0).all()
    assert (objective.segment_values >= 0).all()
    for term, owner in enumerate(objective.owner):
        assert objective.values_of(term).any()
        assert set() < set(objective.scope(term)) <= set(constraints.scope(owner))


@pytest.mark.parametrize("sign", [0, 1, -1])
def test_constraints_hold_where_players_best_respond_and_totals_give_the_welfare(sign, monkeypatch):
    monkeypatch.setattr(tabulating, "_BATCH", 100)
    for seed in range(sign % 3, GAMES, 3):
        case = random_case(seed)
        made = constraints_of(case.game, sign)
        assert made.tabulated(math.inf).is_tabular
        for constraints in (made, made.tabulated(12), made.tabulated(math.inf)):
            compact = [*set(constraints.sums.owner), *constraints.formulas.owner]
            assert sorted(compact) == np.flatnonzero(~constraints.has_mask).tolist()
            assert not constraints.mask_offsets.flags.writeable
            assert constraints.masks.flags.writeable
            _assert_sums_are_normal(constraints)
            _assert_gates_are_normal(constraints)
            for profile in case.profiles[:: 1 + len(case.profiles) // 23]:
                assert _unsatisfied(constraints, profile) == case.unsatisfied(profile), seed
            if sign:
                _assert_terms_are_normal(constraints)
                assert constraints.objective.unit * sign > 0
                for profile in case.equilibria[:: 1 + len(case.equilibria) // 11]:
                    total = _total(constraints, profile)
                    assert total <= constraints.objective.ceiling
                    assert constraints.objective.welfare(total) == case.welfare(profile), seed


def test_a_value_that_follows_from_the_own_strategy_is_a_unary_term():
    best_shot = [[0, 2, 2], [1, 1, 1]]
    game = game_from_tables([Aggregate(best_shot), [[0, 2], [1, 1]], [0, 1]], [[1, 2], [0], []])
    constraints = constraints_of(game, 1)
    objective = constraints.objective
    assert sorted(objective.scope(term).tolist() for term in range(len(objective))) == [[0], [1]]
    assert not objective.segment_values.any()
    assert constraints.sums.starts.tolist() == [0, 1]


def test_both_directions_of_an_edge_make_one_term():
    game = game_from_tables(
        [Pairwise([[[1, 0, 0], [0, 0, 2]]]), Pairwise([[[0, 0], [5, 0], [0, Fraction(1, 2)]]])], [[1], [0]]
    )
    objective = constraints_of(game, 1).objective
    assert objective.scopes.tolist() == [0, 1]
    assert objective.values.tolist() == [2, 10, 0, 0, 0, 5]


def test_formulas_share_their_gates_and_fold_constants():
    rules = {"a": Rule("c & (d & true) | c & !c"), "b": Rule("!(!d | !c)"), "c": [0, 0], "d": [0, 0]}
    formulas = constraints_of(game_from_tables(rules, {"a": ["c", "d"], "b": ["d", "c"]})).formulas
    assert formulas.root.tolist() == [8, 8]
    assert formulas.inputs.tolist() == [4, 6]
