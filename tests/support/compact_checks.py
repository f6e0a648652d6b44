"""Holds a solver to the oracle of `compact_games`."""

from pnebench.solvers import Request
from pnebench.solvers.in_process import timed_solve


def assert_agrees(case, solver, task, seed=0):
    answer = timed_solve(solver, case.game, Request(task=task, seed=seed))
    assert answer.status == ("equilibrium" if case.equilibria else "none"), answer.message
    if task == "closest":
        assert answer.unsatisfied == len(case.unsatisfied(answer.profile)) == case.closest
    elif task == "count":
        assert answer.count == len(case.equilibria)
    elif task == "enumerate":
        assert sorted(answer.profiles) == case.equilibria
    elif task == "sample":
        assert set(answer.profiles) <= set(case.equilibria)
    elif task == "marginals":
        sizes = enumerate(case.strategies)
        assert answer.marginals == [[sum(e[p] == s for e in case.equilibria) for s in range(size)] for p, size in sizes]
    elif case.equilibria:
        assert answer.profile in case.equilibria
        if task != "exists":
            assert answer.welfare == answer.bound == case.welfare(answer.profile) == getattr(case, task)
