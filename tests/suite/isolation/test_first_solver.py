"""A worker may try a solver that is quick to warm up before the one that was asked for."""

import pytest
from algebra import parity_count

from pnebench.generators import generate
from pnebench.solvers import Request, solve
from pnebench.suite.isolation.attempt import Question
from pnebench.suite.isolation.pool import Pool

HARD_FOR_SEARCH = {"players": 7 * 40, "width": 7, "strategies": 3, "payoffs": "parity", "seed": 1}


@pytest.mark.parametrize(
    ("options", "full_pass"), [({"players": 30, "payoffs": "planted"}, False), (HARD_FOR_SEARCH, True)]
)
def test_the_solver_runs_only_if_the_first_leaves_the_question_open(options, full_pass):
    game = generate("grid", **options)
    with Pool([]) as pool:
        pool.prepare("jt:lazy=never", "exists", "jt:lazy=only")
        answer = pool.ask("jt:lazy=never", Question(game, Request())).answer
    assert answer.status == ("none" if full_pass and not parity_count(game) else "equilibrium")
    assert "compiled_on_the_clock" not in answer.statistics
    alone = solve(game, "jt:lazy=never" if full_pass else "jt:lazy=only")
    assert answer.statistics == alone.statistics
    assert (solve(game, "jt:lazy=only").status == "unsupported") == full_pass
