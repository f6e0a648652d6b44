"""Core-guided MaxSAT, by PySAT's RC2. Importing this module imports PySAT."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import WCNF

from ..clock import Clock
from ..contract import Unsupported
from ..encodings.cliques import reduced_costs
from ..encodings.cnf import Assignment
from .pysat_backends import WITHOUT_BUDGETS, PySatOracle, full_name

_GLANCING_SHARE = 0.02


@dataclass(frozen=True)
class Cheapest:
    """The cheapest model that was found, and a cost that no model is below. If `proved`, that is the model's cost."""

    values: Assignment
    bound: int
    proved: bool


def require_cores(backend: str, task: str) -> None:
    if full_name(backend).startswith(WITHOUT_BUDGETS):
        advice = "choose a CaDiCaL, Glucose or MiniSat back end"
        raise Unsupported(f"RC2 cannot use {full_name(backend)}; for {task}, {advice}")


def fewest_true(oracle: PySatOracle, literals: Sequence[int]) -> tuple[Assignment, int]:
    """A model with the fewest of `literals` true, and their number. The formula must have a model."""
    rc2 = _rc2(_Watched(oracle), oracle.cnf.variables, dict.fromkeys(literals, 1))
    return oracle.run(lambda: (oracle.cnf.assignment(rc2.compute()), rc2.cost))


def cheapest(oracle: PySatOracle, costs: dict[int, int]) -> Cheapest | None:
    """The model whose true literals cost least, or None if there is no model.

    Just before the time limit it is the cheapest so far. Raises TimeoutError if there is none by the limit.
    """
    reduced = reduced_costs(oracle.cnf, costs)
    for clause in reduced.clauses:
        oracle.add(clause)
    with suppress(NotImplementedError):
        oracle.solver.set_phases([-literal for literal in reduced.costs])
    if not oracle.run(oracle.decide):
        return None
    best = _Incumbent(oracle, costs)
    if best.cost == reduced.unavoidable:
        return Cheapest(best.values, best.cost, proved=True)
    oracle.deadline = Clock(oracle.clock.to_spare())
    rc2 = _rc2(_Watched(oracle, best.glance), reduced.variables, reduced.costs)
    try:
        values = oracle.cnf.assignment(oracle.run(rc2.compute))
    except TimeoutError:
        return Cheapest(best.values, reduced.unavoidable + rc2.cost, proved=best.cost == reduced.unavoidable + rc2.cost)
    return Cheapest(values, reduced.unavoidable + rc2.cost, proved=True)


class _Incumbent:
    """The cheapest of the models that the search has passed, starting with the oracle's present one."""

    def __init__(self, oracle: PySatOracle, costs: dict[int, int]):
        self._oracle, self._next_glance = oracle, 0.0
        self._literals = np.fromiter(costs, dtype=np.int64)
        self._costs = np.array(list(costs.values()), dtype=np.int64 if sum(costs.values()) < 2**63 else object)
        self.values = oracle.model()
        self.cost = self._cost_of(self.values)

    def glance(self) -> None:
        """Look at the oracle's model, unless that would take more than a small share of the time."""
        if (began := time.perf_counter()) < self._next_glance:
            return
        values = self._oracle.model()
        if (cost := self._cost_of(values)) < self.cost:
            self.values, self.cost = values, cost
        self._next_glance = began + (time.perf_counter() - began) / _GLANCING_SHARE

    def _cost_of(self, values: Assignment) -> int:
        return int(self._costs[values[np.abs(self._literals)] == (self._literals > 0)].sum())


def _rc2(watched: "_Watched", variables: int, costs: dict[int, int]) -> Any:
    """RC2 on a solver that holds the hard clauses already. Soft clauses of one literal add nothing to that solver."""
    soft = WCNF()
    soft.nv, soft.soft, soft.wght = max(variables, 1), [[-literal] for literal in costs], list(costs.values())
    kind = RC2Stratified if len(set(costs.values())) > 1 else RC2
    rc2 = kind(soft, exhaust=True, minz=True)
    rc2.oracle.delete()
    rc2.oracle = watched
    return rc2


class _Watched:
    """The oracle's solver as RC2 sees it.

    A search that is stopped raises TimeoutError. RC2 would take it for a refutation, and raise its bound.
    """

    def __init__(self, oracle: PySatOracle, on_model: Callable[[], None] = lambda: None):
        self._oracle, self._on_model, self._budget = oracle, on_model, -1

    def __getattr__(self, name: str) -> Any:
        self._oracle.deadline.check()
        return getattr(self._oracle.solver, name)

    def conf_budget(self, budget: int = -1) -> None:
        self._budget = budget
        self._oracle.solver.conf_budget(budget)

    def solve_limited(self, assumptions: Sequence[int] = (), expect_interrupt: bool = False) -> bool | None:
        satisfiable: bool | None
        if self._budget < 0:
            satisfiable = self._oracle.decide(assumptions)
        else:
            self._oracle.deadline.check()
            self._oracle.solver.conf_budget(self._budget)  # CaDiCaL forgets it after each search.
            satisfiable = self._oracle.solver.solve_limited(assumptions)
        if satisfiable:
            self._on_model()
        return satisfiable

    solve = solve_limited

    def supports_atmost(self) -> bool:
        return False

    def delete(self) -> None:
        """The solver belongs to the oracle."""
