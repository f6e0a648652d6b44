"""Small games in which every player's payoff depends on one sum, and their equilibria by brute force."""

import random
from itertools import product

from pnebench.games import Aggregate, game_from_tables
from pnebench.solvers import Request, Task
from pnebench.solvers.clock import Clock
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.junction.dense.answering import answer_by
from pnebench.solvers.junction.dense.planning import plan_of, start_search
from pnebench.solvers.junction.dense.states import states_of
from pnebench.solvers.junction.sparse.passing import Resources


def aggregate_case(seed, kinds=("best-shot", "any", "periodic", "short")):
    """The game, and its equilibria. Scopes may be one-way, and payoffs have ties."""
    rng = random.Random(seed)
    players, menu = rng.randint(1, 7), rng.choice([[2], [2], [1, 2, 2, 3]])
    counts, density = [rng.choice(menu) for _ in range(players)], rng.choice([0.3, 0.6, 0.9])
    links = {(p, q) for p in range(players) for q in range(players) if p != q and rng.random() < density}
    if rng.random() < 0.5:
        links = {pair for p, q in links if p < q for pair in ((p, q), (q, p))}
    neighbors = [[q for q in range(players) if (p, q) in links] for p in range(players)]
    kinds = rng.sample(kinds, rng.randint(1, 2))
    entries = [_entry(rng, rng.choice(kinds), counts[p], [counts[q] for q in neighbors[p]]) for p in range(players)]

    def content(p, profile):
        total = sum(row[profile[q]] for row, q in zip(entries[p].weights, neighbors[p], strict=True))
        earned = [row[min(total, len(row) - 1)] for row in entries[p].payoffs]
        return earned[profile[p]] == max(earned)

    profiles = product(*map(range, counts))
    return game_from_tables(entries, neighbors), [x for x in profiles if all(content(p, x) for p in range(players))]


def _entry(rng, kind, own, others):
    indices = [list(range(count)) for count in others]
    if kind == "best-shot":
        return Aggregate([[0, 2], [1, 1], [1, 0]][:own], indices)
    weights = indices if rng.random() < 0.5 else [[rng.randrange(3) for _ in row] for row in indices]
    period = {"any": 2, "short": 3, "periodic": rng.randint(2, 4)}[kind]
    repeats = 8 if kind == "periodic" else 1
    return Aggregate([[rng.randrange(3) for _ in range(period)] * repeats for _ in range(own)], weights)


def dense_plan(constraints):
    states = states_of(constraints)
    return states and plan_of(states, start_search(states), Clock())


def dense_answer(game, task=Task.COUNT, *, tables=False, slices=0, limit=None, seed=0, **resources):
    """The answer on dense tables, even where sparse ones would be chosen, and its statistics. None if they cannot."""
    constraints = constraints_of(game).tabulated(10**6 if tables else 0)
    plan, clock = dense_plan(constraints), resources.pop("clock", None) or Clock()
    request = Request(task=task, limit=limit, seed=seed)
    for _ in range(slices):
        plan = plan and (plan.sliced_further() or plan)
    return plan and answer_by(plan, constraints, request, Resources(clock, **resources)), clock.statistics


def marginals_of(game, equilibria):
    return [[sum(x[p] == s for x in equilibria) for s in range(size)] for p, size in enumerate(game.strategies)]
