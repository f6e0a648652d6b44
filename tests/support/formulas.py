"""Formulas for the tests of survey propagation, and plain ways to judge them."""

import numpy as np

from pnebench.core.ragged import flatten
from pnebench.solvers.encodings.cnf import Cnf


def make_cnf(variables, clauses):
    return Cnf(variables, *flatten(clauses))


def random_3_sat(variables, ratio, seed):
    rng = np.random.default_rng(seed)
    clauses = round(variables * ratio)
    drawn = rng.integers(1, variables + 1, size=(3 * clauses, 3))
    distinct = drawn[np.diff(np.sort(drawn)).all(axis=1)][:clauses]
    literals = distinct * rng.choice([-1, 1], size=distinct.shape)
    return Cnf(variables, np.arange(clauses + 1) * 3, literals.astype(np.int32).ravel())


def false_clauses(cnf, values):
    true = values[np.abs(cnf.literals)] == (cnf.literals > 0)
    return int((~np.logical_or.reduceat(true, cnf.offsets[:-1])).sum())


def drain(search):
    """Run a sliced search to its end, and return what it returns."""
    while True:
        try:
            next(search)
        except StopIteration as end:
            return end.value
