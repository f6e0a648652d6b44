import networkx as nx
import pytest
from compact_checks import assert_agrees
from compact_games import random_case
from oracles import make_game
from ortools.sat.python.cp_model import CpSolver

from pnebench.games import InputError, Pairwise, game_from_aggregate, game_from_tables
from pnebench.generators import generate
from pnebench.solvers import solve
from pnebench.solvers.adapters import cpsat
from pnebench.solvers.registry import make_solver


@pytest.mark.parametrize("spec", ["cpsat", "cpsat:encoding=table,search=lp", "cpsat:encoding=table,search=static"])
def test_every_task_is_right_on_linear_constraints(spec, monkeypatch):
    for limits in ("_TABLES", "_WELFARE_TABLES"):
        monkeypatch.setattr(cpsat, limits, {"plain": 0, "intricate": 0})
    solver = make_solver(spec)
    for seed in range(10):
        case = random_case(seed + len(spec), players=4, huge=False)
        for task in sorted(solver.tasks):
            assert_agrees(case, solver, task)


@pytest.mark.parametrize("spec", ["cpsat", "cpsat:search=core"])
@pytest.mark.parametrize("payoffs", ["majority", "cut", "threshold"])
def test_both_optima_are_those_of_the_junction_tree(spec, payoffs):
    game = generate("grid", players=20, width=4, payoffs=payoffs)
    for task in ("best", "worst"):
        answer = solve(game, spec, task)
        assert (answer.status, answer.welfare) == ("equilibrium", solve(game, "jt", task).welfare)


def test_a_public_goods_hub_takes_a_clause_and_its_implications():
    star = game_from_aggregate(nx.star_graph(500), [[0, 2], [1, 1]])
    assert solve(star, "cpsat", "count").count == 2
    answer = solve(star, "cpsat", "worst")
    assert (answer.welfare, answer.statistics["variables"], answer.statistics["constraints"]) == (502, 501, 1002)


def test_the_static_search_meets_far_fewer_conflicts_on_a_long_grid():
    game = generate("grid", players=200, width=5, strategies=3, payoffs="planted")
    static, default = (solve(game, spec) for spec in ("cpsat:search=static", "cpsat"))
    assert static.status == default.status == "equilibrium"
    assert 2 * static.statistics["conflicts"] < default.statistics["conflicts"]


@pytest.mark.parametrize(("task", "last"), [("best", 1), ("worst", 0)])
def test_welfare_that_floats_cannot_tell_apart_is_exact(task, last):
    # Two pairs each want to match. The first pair's two equilibria lie far apart, and the second's next to each other.
    far = 2**55
    game = make_game([2] * 4, [[1], [0], [3], [2]], [[1, 0, 0, far], [1, 0, 0, 1], [1, 0, 0, 2], [1, 0, 0, 1]])
    answer = solve(game, "cpsat", task)
    assert (answer.status, answer.profile) == ("equilibrium", (last,) * 4)
    assert answer.welfare == answer.bound == (far + 4 if last else 4)


def test_an_objective_beyond_its_integers_is_refused():
    game = make_game([2] * 4, [[1], [0], [3], [2]], [[1, 0, 0, 10**30], [1, 0, 0, 1], [1, 0, 0, 2], [1, 0, 0, 1]])
    answer = solve(game, "cpsat", "best")
    assert answer.status == "unsupported"
    assert "100 bits" in answer.message


@pytest.mark.parametrize(("leaves", "status"), [(5, "equilibrium"), (40, "unsupported")])
def test_weights_beyond_its_integers_become_a_table_or_are_refused(leaves, status):
    hub = Pairwise([[[10**20 + leaf, 0], [0, 10**20]] for leaf in range(leaves)])
    game = game_from_tables([hub, *[[0, 1]] * leaves], [list(range(1, leaves + 1)), *[[]] * leaves])
    answer = solve(game, "cpsat")
    assert answer.status == status
    assert ("player number 0" in answer.message) == (status == "unsupported")


@pytest.mark.parametrize(("task", "sign"), [("best", 1), ("worst", -1)])
def test_a_search_that_is_cut_short_gives_an_equilibrium_and_a_true_bound(task, sign, monkeypatch):
    game = generate("grid", players=90, width=6, payoffs="best-shot")
    optimum, search = solve(game, "jt", task).welfare, CpSolver.solve

    def first_solution(self, *arguments):
        self.parameters.stop_after_first_solution, self.parameters.linearization_level = True, 0
        return search(self, *arguments)

    monkeypatch.setattr(CpSolver, "solve", first_solution)
    answer = solve(game, "cpsat:search=lp", task)
    assert answer.status == "unknown"
    assert sign * answer.welfare <= sign * optimum <= sign * answer.bound


@pytest.mark.parametrize(
    ("spec", "message"), [("cpsat:workers=0", "workers must be"), ("cpsat:search=static,workers=2", "needs workers=1")]
)
def test_bad_options_are_refused(spec, message):
    with pytest.raises(InputError, match=message):
        make_solver(spec)
