"""Taking out unavoidable costs keeps the optimum."""

import random

import pytest
from formulas import make_cnf
from rival_games import models

from pnebench.solvers.encodings.cliques import reduced_costs


def least_cost(variables, clauses, costs):
    rows = models(variables, clauses)
    return min(
        (sum(c for literal, c in costs.items() if row[abs(literal)] == (literal > 0)) for row in rows), default=None
    )


@pytest.mark.parametrize("scale", [1, 10**30])
def test_the_least_cost_is_the_unavoidable_part_and_the_least_of_the_rest(scale):
    rng = random.Random(0)
    for _ in range(40):
        clauses = [
            [v * rng.choice([1, 1, 1, -1]) for v in rng.sample(range(1, 6), 2)] for _ in range(rng.randint(1, 8))
        ]
        costs = {literal: scale * rng.randint(1, 3) for literal in [1, 2, 3, 4, 5, -1, -2] if rng.random() < 0.8}
        reduced = reduced_costs(make_cnf(5, clauses), costs)
        rest = least_cost(reduced.variables, clauses + reduced.clauses, reduced.costs)
        assert least_cost(5, clauses, costs) == (None if rest is None else reduced.unavoidable + rest)


def test_a_clique_pays_for_all_but_one():
    reduced = reduced_costs(
        make_cnf(4, [[a, b] for a in range(1, 5) for b in range(1, a)]), dict.fromkeys(range(1, 5), 2)
    )
    assert (reduced.unavoidable, reduced.costs) == (6, {5: 2})
