"""Costs that cannot be avoided together, which MaxSAT would otherwise have to find core by core."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .cnf import Cnf


class Reduced(NamedTuple):
    """With `clauses` added, the least cost of a model is `unavoidable` more than its least under `costs`."""

    costs: dict[int, int]
    unavoidable: int
    clauses: list[list[int]]
    variables: int


def reduced_costs(cnf: Cnf, costs: dict[int, int]) -> Reduced:
    """Take out what is paid in any case. `costs[literal]` is paid when that literal is true.

    Where binary clauses let at most one of k literals be false, k - 1 are paid for, and a new variable pays for the
    last. RC2 can find such cliques too, but takes quadratic time.
    """
    left = {literal: cost - min(cost, costs.get(-literal, 0)) for literal, cost in costs.items()}
    unavoidable = (sum(costs.values()) - sum(left.values())) // 2
    partners = _partners(cnf, [literal for literal, cost in left.items() if cost])
    clauses: list[list[int]] = []
    # Literals with few partners have few cliques to choose from, so they choose first.
    for literal in sorted(partners, key=lambda literal: len(partners[literal])):
        while left[literal] and len(clique := _clique(literal, partners, left)) > 1:
            least = min(left[member] for member in clique)
            for member in clique:
                left[member] -= least
            unavoidable += (len(clique) - 1) * least
            clauses.append([cnf.variables + len(clauses) + 1, *(-member for member in clique)])
            left[clauses[-1][0]] = least
    left = {literal: cost for literal, cost in left.items() if cost}
    return Reduced(left, unavoidable, clauses, cnf.variables + len(clauses))


def _partners(cnf: Cnf, literals: list[int]) -> dict[int, set[int]]:
    """For each of `literals`, the others with which it forms a clause."""
    pairs = cnf.literals[cnf.offsets[:-1][np.diff(cnf.offsets) == 2, None] + np.arange(2)]
    partners = defaultdict(set)
    for one, other in pairs[np.isin(pairs, literals).all(axis=1)].tolist():
        partners[one].add(other)
        partners[other].add(one)
    return partners


def _clique(literal: int, partners: dict[int, set[int]], left: dict[int, int]) -> list[int]:
    """A maximal clique of the literals that still have a cost."""
    clique = [literal]
    for other in sorted(filter(left.__getitem__, partners[literal]), key=lambda other: len(partners[other])):
        if partners[other].issuperset(clique):
            clique.append(other)
    return clique
