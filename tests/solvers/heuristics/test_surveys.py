import itertools
import math

import numpy as np
import pytest
from formulas import drain, false_clauses, make_cnf, random_3_sat

from pnebench.core.ragged import unflatten
from pnebench.solvers.heuristics.residual import FALSE, FREE, TRUE, Residual
from pnebench.solvers.heuristics.sp import SurveySearch
from pnebench.solvers.heuristics.surveys import Surveys
from pnebench.solvers.heuristics.walksat import walksat


def residual_of(cnf):
    residual = Residual(cnf)
    residual.reset(np.random.default_rng(0))
    return residual


def open_clauses(residual):
    return [[-(code // 2) if code % 2 else code // 2 for code in row] for row in unflatten(*residual.clauses)]


@pytest.mark.parametrize("seed", range(5))
def test_at_rho_zero_the_biases_of_a_tree_formula_are_those_of_its_models(seed):
    rng = np.random.default_rng(seed)
    clauses, variables = [], 1
    for fresh in (2, 1, 3, 1, 2):
        members = [rng.integers(variables) + 1, *range(variables + 1, variables + fresh + 1)]
        clauses.append((members * rng.choice([-1, 1], size=fresh + 1)).tolist())
        variables += fresh
    cnf = make_cnf(variables, clauses)
    assignments = np.array([(False, *bits) for bits in itertools.product([False, True], repeat=variables)])
    models = np.array([values for values in assignments if not false_clauses(cnf, values)])
    surveys = Surveys(residual_of(cnf), 0.0)
    assert drain(surveys.propagate(0.0, 1e-12, 100))
    assert surveys.biases()[1:] == pytest.approx(2 * models.mean(axis=0)[1:] - 1, abs=1e-9)


@pytest.mark.parametrize("rho", [0.0, 0.5, 0.9, 1.0])
def test_converged_surveys_satisfy_the_equations_of_sp_rho(rho):
    residual = residual_of(random_3_sat(400, 4.2 if rho > 0.8 else 3.0, seed=1))
    surveys = Surveys(residual, rho)
    assert drain(surveys.propagate(0.2, 1e-9, 3000))
    assert surveys.largest() > 0.3
    clauses = open_clauses(residual)
    edges = [(number, literal) for number, clause in enumerate(clauses) for literal in clause]
    eta = dict(zip(edges, residual.surveys, strict=True))

    def forced_false(clause, literal):
        same = math.prod(1 - eta[edge] for edge in edges if edge[1] == literal and edge[0] != clause)
        opposite = math.prod(1 - eta[edge] for edge in edges if edge[1] == -literal)
        unsatisfying, satisfying, free = (1 - rho * opposite) * same, (1 - same) * opposite, same * opposite
        return unsatisfying / (unsatisfying + satisfying + free)

    for clause, literal in edges[:60]:
        expected = math.prod(forced_false(clause, other) for other in clauses[clause] if other != literal)
        assert eta[clause, literal] == pytest.approx(expected, abs=1e-6)


def test_unit_clauses_propagate_and_the_rest_shrinks():
    residual = residual_of(make_cnf(5, [[1], [-1, -2], [2, 3, -4], [1, 5], [4, 5]]))
    assert residual.values[1:].tolist() == [TRUE, FALSE, FREE, FREE, FREE]
    assert open_clauses(residual) == [[3, -4], [4, 5]]


def test_a_decision_that_fails_is_reversed():
    residual = residual_of(make_cnf(4, [[-1, 2], [-1, -2], [1, 3], [2, 4]]))
    residual.fix(np.array([2], np.uint32))
    assert residual.values[1:].tolist() == [FALSE, FREE, TRUE, FREE]


def test_a_contradiction_drops_its_clause_and_leaves_the_others_open():
    residual = residual_of(make_cnf(4, [[1, 2], [1, -2], [-1, 2], [-1, -2], [3, 4]]))
    residual.fix(np.array([2], np.uint32))
    assert open_clauses(residual) == [[3, 4]]


def test_walksat_satisfies_an_easy_formula():
    cnf = random_3_sat(500, 3.5, seed=0)
    values = np.zeros(501, dtype=bool)
    drain(walksat(residual_of(cnf).clauses, values, 10**6, 0.5, np.random.default_rng(0)))
    assert false_clauses(cnf, values) == 0


def test_decimation_and_walksat_solve_a_formula_with_nontrivial_surveys():
    cnf, notes = random_3_sat(2000, 4.1, seed=1), {}
    search = SurveySearch(cnf, 1.0, 0.0, np.random.default_rng(0), notes)
    drain(search.decimate(4))
    drain(search.finish(7))
    assert notes["converged"]
    assert notes["fixed_variables"] > 200
    assert false_clauses(cnf, search.values) == 0
