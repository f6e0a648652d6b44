"""Sums and rules as circuits: each profile extends to one model or none."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest
from compact_games import random_case
from pysat.solvers import Solver

from pnebench.games import Aggregate, Pairwise, game_from_aggregate, game_from_tables
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.encodings import clauses
from pnebench.solvers.encodings.circuits import totals
from pnebench.solvers.encodings.circuits.gates import FALSE, TRUE, Circuit
from pnebench.solvers.encodings.cnf import Cnf


@pytest.fixture(params=["diagrams", "sorters", "adders"])
def form(request, monkeypatch):
    monkeypatch.setattr(clauses, "TABLE_ENTRIES", 0)
    monkeypatch.setattr(totals, "NODES_PER_ADDER", 10**6 if request.param == "diagrams" else 0)
    monkeypatch.setattr(totals, "COMPARATORS_PER_ADDER", 100 if request.param == "sorters" else 0)


def profiles_of(game, encoding="log"):
    """The profile of every model over all the variables, so that a gate which is not a function gives a repeat."""
    formula = clauses.encode(constraints_of(game), encoding)
    assert all(len({abs(literal) for literal in clause}) == len(clause) > 0 for clause in formula.cnf)
    last = formula.cnf.variables + 1
    with Solver(name="minisat22", bootstrap_with=[*formula.cnf, [last]]) as solver:
        return sorted(formula.booleans.decode(formula.cnf.assignment(model)) for model in solver.enum_models())


def hub_game(entry, sizes):
    """Player 0 reads all the others, who are indifferent."""
    return game_from_tables(
        [entry, *([0] * size for size in sizes)], [list(range(1, len(sizes) + 1)), *[[]] * len(sizes)]
    )


def formula_size(game):
    cnf = clauses.encode(constraints_of(game), "log").cnf
    return cnf.variables, len(cnf)


@pytest.mark.usefixtures("form")
@pytest.mark.parametrize("encoding", ["log", "direct"])
def test_the_models_of_a_compact_game_are_its_equilibria_once_each(encoding):
    for case in map(random_case, range(100, 125)):
        assert profiles_of(case.game, encoding) == case.equilibria


@pytest.mark.usefixtures("form")
@pytest.mark.parametrize("scale", [3, 10**6, 10**30])
def test_a_weighted_threshold_is_exact_at_any_scale(scale):
    rng = random.Random(scale)
    weights = [rng.randint(-scale, scale) for _ in range(8)]
    tie = sum(weights[:3])
    game = hub_game(Pairwise([[[0, 0], [0, weight]] for weight in weights], [tie, 0]), [2] * 8)
    gains = {others: sum(itertools.compress(weights, others)) - tie for others in itertools.product((0, 1), repeat=8)}
    assert profiles_of(game) == [
        (a, *others) for a in (0, 1) for others, gain in gains.items() if gain * (2 * a - 1) >= 0
    ]


@pytest.mark.parametrize(("modulus", "degree"), [(2, 9), (3, 6), (5, 4)])
def test_a_parity_hub_has_one_model_for_each_play_of_its_neighbours(modulus, degree, monkeypatch):
    monkeypatch.setattr(clauses, "TABLE_ENTRIES", 0)
    expected = [(-sum(others) % modulus, *others) for others in itertools.product(range(modulus), repeat=degree)]
    assert profiles_of(parity_hub(modulus, degree)) == sorted(expected)


def parity_hub(modulus, degree):
    totals = np.arange((modulus - 1) * degree + 1)
    payoffs = (np.arange(modulus)[:, None] + totals) % modulus == 0
    return hub_game(Aggregate(payoffs.astype(int).tolist()), [modulus] * degree)


@pytest.mark.parametrize(("modulus", "clauses_each"), [(2, 4), (3, 35)])
def test_a_parity_hub_takes_linearly_many_clauses(modulus, clauses_each):
    assert formula_size(parity_hub(modulus, 500))[1] <= clauses_each * 501


@pytest.mark.parametrize("payoffs", [[[0, 2], [1, 1]], [[1] * 41, [0] * 40 + [2]]], ids=["any", "all"])
def test_any_and_all_take_plain_clauses_and_no_gate(payoffs):
    assert formula_size(hub_game(Aggregate(payoffs), [2] * 40)) == (41, 41)


@pytest.mark.parametrize(("degree", "clauses_each"), [(301, 120), (5001, 20)])
def test_a_majority_hub_takes_nearly_linearly_many_clauses(degree, clauses_each):
    assert formula_size(hub_game(Pairwise([[[1, 0], [0, 1]]] * degree), [2] * degree))[1] < clauses_each * degree


@pytest.mark.usefixtures("form")
@pytest.mark.parametrize("count", [1, 2, 7, 12, 29])
def test_every_bound_on_a_count_follows_from_the_inputs(count):
    rng = random.Random(count)
    for most in {1, (count + 1) // 2, count}:
        circuit = Circuit(count)
        reached = totals.at_least(circuit, [(v, 1) for v in range(1, count + 1)], range(1, most + 1))
        cnf = Cnf.of(circuit.variables, [(circuit.lengths, circuit.literals)])
        with Solver(name="minisat22", bootstrap_with=list(cnf)) as solver:
            for ones in [*range(count + 1)] * 3:
                true = rng.sample(range(1, count + 1), ones)
                inputs = [v if v in true else -v for v in range(1, count + 1)]
                assert solver.solve(inputs)
                for bound, literal in reached.items():
                    assert not solver.solve([*inputs, -literal if ones >= bound else literal])


def test_a_best_shot_star_has_its_two_equilibria():
    assert profiles_of(game_from_aggregate(nx.star_graph(50), [[0, 2], [1, 1]])) == [(0, *[1] * 50), (1, *[0] * 50)]


def test_a_circuit_folds_constants_and_shares_gates():
    circuit = Circuit(2)
    assert (circuit.any_of([1, TRUE]), circuit.all_of([1, TRUE]), circuit.any_of([])) == (TRUE, 1, FALSE)
    assert (
        circuit.any_of([1, 2]) == circuit.any_of([2, FALSE, 1]) == -circuit.all_of([-1, -2]) == circuit.variables == 3
    )
