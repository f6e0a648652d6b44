"""The general path of `jt` on compact payoffs, against the oracle and closed forms."""

import random
from collections import Counter

import numpy as np
import pytest
from compact_games import random_case

from pnebench.solvers import Request, Task, calibrate
from pnebench.solvers.clock import Clock
from pnebench.solvers.constraints.lowering import rules
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.contract import Unsupported
from pnebench.solvers.junction import choosing, tasks
from pnebench.solvers.junction.hubs import weaving
from pnebench.solvers.junction.sparse.passing import Resources
from pnebench.solvers.steps import objective_sign

# Settings under which small games take the paths of large ones.
WAYS = {
    "masks": [],
    "network": [(choosing, "_ENTRIES_A_MEMBER", -1)],
    "probed": [
        (choosing, "_ENTRIES_A_MEMBER", -1),
        (choosing, "NETWORK_PRICE", 0),
        (choosing, "_REVISION_PRICE", 1e-9),
    ],
    "split": [(choosing, "_ENTRIES_A_MEMBER", -1), (weaving, "_FUSED", 1), (rules, "_SMALL_SUPPORT", 1)],
    "lift": [(tasks, "_FEW_ENTRIES", -1), (rules, "_SMALL_SUPPORT", 1)],
}


def general(game, task, route="auto", **options):
    request = Request(task=Task(task), **options)
    return tasks.answer(game, constraints_of(game, objective_sign(task)), request, Resources(Clock()), route)


def check_tasks(case, route="auto"):
    game, expected = case.game, case.equilibria
    assert general(game, "exists", route).profile in (expected or [None])
    assert general(game, "count", route).count == len(expected)
    assert sorted(general(game, "enumerate", route).profiles) == expected
    samples = general(game, "sample", route, limit=3).profiles
    assert (len(samples), set(samples) - set(expected)) == (3 * bool(expected), set())
    assert general(game, "marginals", route).marginals == [
        [sum(profile[player] == strategy for profile in expected) for strategy in range(count)]
        for player, count in enumerate(case.strategies)
    ]
    closest = general(game, "closest", route)
    assert closest.unsatisfied == len(case.unsatisfied(closest.profile)) == case.closest
    for task, welfare in (("best", case.best), ("worst", case.worst)):
        if constraints_of(game, objective_sign(task)).objective.ceiling >= 2**62:
            with pytest.raises(Unsupported, match="bits"):
                general(game, task, route)
            continue
        found = general(game, task, route)
        assert (found.welfare, found.bound) == (welfare, welfare)
        assert found.profile in ([p for p in expected if case.welfare(p) == welfare] or [None])


def check_calibration(case, rng):
    player, fixed = rng.choices(range(case.game.players), k=2)
    strategy = rng.randrange(case.strategies[fixed])
    tree, scope = calibrate(case.game), case.game.scope(player).tolist()
    for found, expected in (
        (tree, case.equilibria),
        (tree.given({fixed: strategy}), [profile for profile in case.equilibria if profile[fixed] == strategy]),
    ):
        assert (found.count, sorted(found)) == (len(expected), expected)
        counts = {cell: count for cell, count in np.ndenumerate(found.neighborhood_marginal(player)) if count}
        assert counts == Counter(tuple(profile[member] for member in scope) for profile in expected)


@pytest.mark.parametrize("way", WAYS)
def test_every_task_equals_the_oracle(way, monkeypatch):
    for setting in WAYS[way]:
        monkeypatch.setattr(*setting)
    for seed in range(30 * list(WAYS).index(way), 30 * list(WAYS).index(way) + 30):
        case = random_case(seed)
        check_tasks(case, "lift" if way == "lift" else "auto")
        check_calibration(case, random.Random(seed))
