"""Lowered tables against the oracle, by trying every profile."""

import itertools
import random

import numpy as np
import pytest
from compact_games import random_case

from pnebench.games import Aggregate, Pairwise, Rule, game_from_tables
from pnebench.solvers.constraints.lowering import diagrams, lowered, rules
from pnebench.solvers.constraints.making import constraints_of
from pnebench.solvers.contract import Unsupported


def extensions(tables, profile, soft=0):
    """For each way to give the other variables values that meet the hard tables: (violated tables, total score)."""
    found = [(dict(enumerate(profile)), [], 0)]
    waiting = set(range(len(tables.domains)))
    while waiting and found:
        table = min(waiting, key=lambda t: (sum(v not in found[0][0] for v in tables.scope(t).tolist()), t))
        waiting.remove(table)
        scope = tables.scope(table).tolist()
        new = [variable for variable in scope if variable not in found[0][0]]
        grown = []
        for (values, violated, score), chosen in itertools.product(found, np.ndindex(*tables.domains[new])):
            known = values | dict(zip(new, chosen, strict=True))
            entry = np.ravel_multi_index([known[variable] for variable in scope], tables.domains[scope])
            if tables.mask(table)[entry]:
                grown.append((known, violated, score + sum(tables.scores_of(table)[entry : entry + 1].tolist())))
            elif table < soft:
                grown.append((known, [*violated, table], score))
        found = grown
    return [(sorted(violated), score) for _, violated, score in found]


def check(seed):
    case, rng = random_case(seed, huge=False), random.Random(seed)
    order = np.array(rng.sample(range(case.game.players), case.game.players))
    constraints = constraints_of(case.game, rng.choice([1, -1]))
    hard, relaxed = lowered(constraints, order), lowered(constraints_of(case.game), relaxed=True)
    for profile in {*case.equilibria[:3], *rng.choices(case.profiles, k=3)}:
        unsatisfied = case.unsatisfied(profile)
        welfares = [constraints.objective.welfare(score) for _, score in extensions(hard, profile)]
        assert welfares == ([] if unsatisfied else [case.welfare(profile)])
        assert extensions(relaxed, profile, case.game.players) == [(unsatisfied, 0)]


@pytest.mark.parametrize("form", ["tables", "layers", "gates"])
def test_each_equilibrium_extends_in_one_way_with_its_welfare(form, monkeypatch):
    monkeypatch.setattr(rules, "_SMALL_SUPPORT", 4 if form == "tables" else 1)
    monkeypatch.setattr(diagrams, "_MAX_WIDTH", 0 if form == "gates" else 100)
    for seed in range(len(form) * 20, len(form) * 20 + 20):
        check(seed)


def hub(entry, leaves):
    return constraints_of(game_from_tables([entry, *[[0, 0]] * leaves], [range(1, leaves + 1), *[[]] * leaves]))


@pytest.mark.parametrize(
    ("entry", "values"),
    [
        (Aggregate([[0, 2], [1, 1]]), 2),
        (Aggregate([[0, 0, 0, 2], [0, 0, 1, 1]]), 4),
        (Aggregate([[total % 2 == own for total in range(201)] for own in (0, 1)]), 2),
        (Pairwise([[[1, 0], [0, 1]]] * 200), 102),
        (Rule(" | ".join(map(str, range(1, 201)))), 2),
    ],
    ids=["saturating", "threshold", "periodic", "decided", "gate"],
)
def test_partial_sums_have_only_the_values_that_matter(entry, values):
    assert values - 1 <= lowered(hub(entry, 200)).domains.max() <= values


def test_varied_weights_are_one_table_for_few_neighbours_and_refused_for_many():
    edges = [[[0, 0], [-weight, weight]] for weight in (random.Random(seed).getrandbits(70) for seed in range(60))]
    assert len(lowered(hub(Pairwise(edges[:15]), 15)).scope(0)) == 16
    with pytest.raises(Unsupported, match=r"60 neighbours .* cannot be tabulated"):
        lowered(hub(Pairwise(edges), 60))
