import subprocess
import sys

import networkx as nx
import pytest
from hypothesis import given, settings
from oracles import make_game, small_games, violations

from pnebench.games import InputError, game_from_aggregate
from pnebench.generators import generate
from pnebench.solvers import Clock, Request, Status, solve
from pnebench.solvers.registry import make_solver

NAMES = ["mcmc", "anneal", "bp", "sp"]
VARIANTS = [
    "mcmc:move=gibbs",
    "anneal:move=sweep",
    "anneal:move=gibbs,start=0.5,stop=0.1",
    "bp:epsilon=0,damping=0",
    "sp:rho=0,encoding=direct",
    "sp:rho=1,encoding=compact",
]
BRIEF = ["mcmc:sweeps=50", "anneal:rounds=2", "bp:rounds=1", "sp:rounds=1"]


class CountingClock(Clock):
    """Every reading takes ten milliseconds, so that a test of the time limit does not depend on the machine."""

    readings = 0

    def elapsed(self):
        self.readings += 1
        return self.readings / 100


@pytest.fixture(scope="module")
def frustrated():
    """A game that is far from having an equilibrium."""
    return generate("bounded-degree", players=600, degree=3)


@pytest.mark.parametrize("spec", NAMES + VARIANTS)
@settings(max_examples=12)
@given(small_games())
def test_small_games_get_their_closest_profile_and_never_none(spec, game):
    answer = solve(game, spec, "closest")
    fewest = violations(game).min()
    assert (answer.status, answer.unsatisfied) == (Status.UNKNOWN if fewest else Status.EQUILIBRIUM, fewest)


@pytest.mark.parametrize("spec", NAMES)
@pytest.mark.parametrize(("payoffs", "strategies"), [("best-shot", 2), ("coordination", 3), ("ties", 2)])
def test_wide_games_with_many_equilibria_are_solved(spec, payoffs, strategies):
    options = {"density": 0.75} if payoffs == "ties" else {}
    game = generate("bounded-degree", players=300, degree=3, strategies=strategies, payoffs=payoffs, **options)
    assert solve(game, spec).status == Status.EQUILIBRIUM


@pytest.mark.parametrize(("spec", "density"), [("bp", 0.38), ("sp", 0.55)])
def test_decimation_finds_equilibria_without_any_local_search(spec, density):
    game = generate("bounded-degree", players=200, degree=3, strategies=3, payoffs="ties", density=density)
    answer = solve(game, f"{spec}:finish=false,rounds=6")
    assert answer.status == Status.EQUILIBRIUM
    assert (answer.statistics["moves"], answer.statistics["stage"]) == (0, "decimation")


@pytest.mark.parametrize("spec", NAMES)
@pytest.mark.parametrize("payoffs", [[[0, 2], [1, 1]], [[0, 0, 2], [-1, 1, 1]]], ids=["best-shot", "threshold"])
def test_games_with_hubs_are_solved(spec, payoffs):
    game = game_from_aggregate(nx.barabasi_albert_graph(80, 1, seed=0), payoffs)
    assert max(len(game.scope(player)) for player in range(game.players)) > 12
    assert solve(game, spec).status == Status.EQUILIBRIUM


@pytest.mark.parametrize("spec", NAMES)
@pytest.mark.parametrize("task", ["best", "worst"])
def test_welfare_is_unsupported(spec, task, frustrated):
    assert solve(frustrated, spec, task).status == Status.UNSUPPORTED


def test_bp_says_whether_it_converged():
    tree = generate("tree", players=200, payoffs="best-shot")
    assert solve(tree, "bp:rounds=1").statistics["converged"] is True
    assert solve(tree, "bp:rounds=1,damping=0.99").statistics["converged"] is False


@pytest.mark.parametrize("spec", BRIEF)
def test_the_seed_decides_the_answer(spec, frustrated):
    first, again, other = (solve(frustrated, spec, seed=seed) for seed in (1, 1, 2))
    assert first.status == Status.UNKNOWN
    assert first.profile == again.profile != other.profile


@pytest.mark.parametrize("spec", [*NAMES, "bp:finish=false", "sp:finish=false"])
def test_the_search_uses_its_time_and_stops_before_the_limit(spec, frustrated):
    clock = CountingClock(time_limit=2.0)
    answer = make_solver(spec).solve(frustrated, Request(time_limit=2.0), clock)
    assert 0 < clock.remaining() < 0.2
    assert answer.status == Status.UNKNOWN
    assert "time limit" in answer.message
    # A random profile leaves half of the players unsatisfied.
    assert answer.unsatisfied < 150


@pytest.mark.parametrize("spec", NAMES)
def test_a_limit_too_short_for_any_search_still_gives_a_checked_profile(spec, frustrated):
    answer = solve(frustrated, spec, "closest", time_limit=1e-9)
    assert (answer.status, len(answer.profile)) == (Status.UNKNOWN, 600)


@pytest.mark.parametrize("spec", NAMES)
def test_a_tiny_game_does_not_use_up_a_long_limit(spec):
    pennies = make_game([2, 2], [[1], [0]], [[1, 0, 0, 1], [0, 1, 1, 0]])
    answer = solve(pennies, spec, time_limit=30)
    assert (answer.status, answer.unsatisfied) == (Status.UNKNOWN, 1)
    assert "effort" in answer.message


def test_the_warm_up_leaves_nothing_to_compile_or_load():
    # In a new process, since other tests have loaded the kernels in this one.
    code = f"""
from pnebench.generators import generate
from pnebench.solvers import Clock, Request, registry, in_process as running
from pnebench.solvers.heuristics import belief_sweep, beliefs, moves, residual, surveys, walksat

def loaded():
    modules = belief_sweep, beliefs, moves, residual, surveys, walksat
    items = [item for module in modules for item in vars(module).values()]
    return [len(item.signatures) for item in items if hasattr(item, "signatures")]

for solver in map(registry.make_solver, {BRIEF}):
    running.warm_up(solver)
    before = loaded()
    solver.solve(generate("bounded-degree", players=600, degree=3, payoffs="ties", density=0.8), Request(), Clock())
    solver.solve(generate("bounded-degree", players=60, degree=3, strategies=3), Request(), Clock())
    solver.solve(generate("bounded-degree", players=30, degree=12, payoffs="influence"), Request(), Clock())
    assert loaded() == before, solver
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_making_the_solvers_does_not_import_numba():
    code = (
        f"import sys, pnebench.solvers.registry as r; [*map(r.make_solver, {NAMES})]; sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("mcmc:epsilon=0", "epsilon must be above 0 and below 1"),
        ("mcmc:epsilon=nan", "epsilon must be above 0"),
        ("mcmc:sweeps=0", "sweeps must be at least 1"),
        ("mcmc:move=focused", "move cannot be 'focused'"),
        ("anneal:start=0.1,stop=0.2", "stop must be at most start"),
        ("bp:damping=1", "damping must be at least 0 and below 1"),
        ("bp:rounds=-1", "rounds must be at least 1"),
        ("sp:rho=1.5", "rho must be at least 0 and at most 1"),
    ],
)
def test_bad_options_are_refused(spec, cause):
    with pytest.raises(InputError, match=cause):
        make_solver(spec)
