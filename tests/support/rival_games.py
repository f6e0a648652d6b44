"""Games with known answers, a plain model lister, and the checks that every rival must pass."""

import importlib.util
from fractions import Fraction

import numpy as np
import pytest
from oracles import equilibria, make_game, violations

from pnebench.solvers import Request, Task
from pnebench.solvers.checking import fault_in
from pnebench.solvers.in_process import timed_solve


def needs(module):
    return pytest.mark.skipif(importlib.util.find_spec(module) is None, reason=f"{module} is not installed")


def best_shot(neighbors):
    tables = []
    for others in neighbors:
        alone = np.arange(2 ** len(others)) == 0
        tables.append(np.array([~alone, alone], dtype=int))
    return make_game([2] * len(neighbors), neighbors, tables)


def cycle(players):
    return [[(p - 1) % players, (p + 1) % players] for p in range(players)]


def indifferent(strategies):
    """Every profile is an equilibrium."""
    return make_game(strategies, [[]] * len(strategies), [[0] * count for count in strategies])


def pennies():
    return make_game([2, 2], [[1], [0]], [[1, 0, 0, 1], [0, 1, 1, 0]])


def parity(players, seed=0):
    """Random equations modulo 3. At 300 players, no rival solves them in minutes."""
    rng = np.random.default_rng(seed)
    neighbors = [((p + 1 + rng.permutation(players - 1)[:4]) % players).tolist() for p in range(players)]
    sums = np.indices([3] * 5).sum(axis=0) % 3
    return make_game([3] * players, neighbors, [(sums == rng.integers(3)).astype(int) for _ in neighbors])


def models(variables, clauses):
    """Every model, as a row whose column v is variable v. Each clause is applied once its last variable is set."""
    rows = np.zeros((1, variables + 1), dtype=bool)
    due = {}
    for clause in clauses:
        due.setdefault(max(map(abs, clause)), []).append(np.array(clause))
    assert all(1 <= last <= variables for last in due)
    for variable in range(1, variables + 1):
        rows = np.repeat(rows, 2, axis=0)
        rows[1::2, variable] = True
        for clause in due.get(variable, ()):
            rows = rows[(rows[:, abs(clause)] == (clause > 0)).any(axis=1)]
    return rows


def checked(game, solver, task):
    """Like `solve`, without its warm-up, which costs more than these games do."""
    request = Request(task=Task(task))
    answer = timed_solve(solver, game, request)
    assert fault_in(game, request, answer) is None
    return answer


def assert_right(game, solver, task):
    expected = equilibria(game)
    answer = checked(game, solver, task)
    assert answer.status == ("equilibrium" if expected else "none"), answer.message
    if task == "count":
        assert answer.count == len(expected)
    if task == "enumerate":
        assert sorted(answer.profiles) == expected
    if task == "closest":
        assert answer.unsatisfied == violations(game).min()
    if task in ("best", "worst") and expected:
        totals = [plain_welfare(game, profile) for profile in expected]
        assert answer.welfare == answer.bound == (max if task == "best" else min)(totals)
    if task == "marginals":
        sizes = enumerate(game.strategies.tolist())
        assert answer.marginals == [[sum(e[p] == s for e in expected) for s in range(size)] for p, size in sizes]


def plain_welfare(game, profile):
    entries = (game.table(p)[tuple(profile[q] for q in game.scope(p))] for p in range(game.players))
    return sum(Fraction(entry.item() if isinstance(entry, np.generic) else entry) for entry in entries)
