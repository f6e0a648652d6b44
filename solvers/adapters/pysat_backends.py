"""The SAT solvers inside PySAT. Importing this module imports PySAT."""

import math
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from pysat import solvers as pysat
from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from ...core.errors import InputError, suggestion
from ..clock import Clock
from ..contract import Unsupported
from ..encodings.clauses import Formula
from ..encodings.cnf import Assignment, Cnf
from ..steps import import_extra
from .interrupts import T, reclaim_ctrl_c, supervised

# MiniSat's descendants release the GIL, and stop when another thread asks them to.
_STOPPABLE = ("glucose", "gluecard", "maple", "mergesat", "minicard", "minisat")

# CaDiCaL does neither. It gets this many conflicts for each second that is left, and then a look at the clock, so that
# a search which ends within its first budget is not disturbed at all.
_CONFLICTS_A_SECOND = 20_000

# Kissat aborts the process if it is asked to solve a second time.
_SINGLE_USE = ("kissat",)
_WITHOUT_BUDGETS = (*_SINGLE_USE, "lingeling", "cryptominisat")

_STATISTICS = ("conflicts", "decisions", "propagations", "restarts")


def full_name(backend: str) -> str:
    """PySAT's main name for `backend`, which may be one of its abbreviations."""
    listed = [(key, names) for key, names in vars(pysat.SolverNames).items() if not key.startswith("_")]
    aliases: dict[str, tuple[str, ...]] = {key if key in names else names[-1]: names for key, names in listed}
    for name, names in aliases.items():
        if backend.lower() in names:
            return name
    raise InputError(f"PySAT has no back end {backend!r}; {suggestion(backend, aliases)}")


class PySatOracle:
    """One of PySAT's solvers, loaded with a formula."""

    def __init__(self, backend: str, cnf: Cnf, clock: Clock, *, with_proof: bool = False):
        self._backend, self._cnf, self._clock = full_name(backend), cnf, clock
        self._incremental = not self._backend.startswith(_SINGLE_USE)
        self.solver = _loaded(self._backend, cnf, clock, with_proof)

    def run(self, work: Callable[[], T]) -> T:
        return _guarded(work, self._backend, self.solver, self._clock)

    def solve(self) -> Assignment | None:
        self._clock.check()
        if self._backend.startswith(_STOPPABLE):
            satisfiable = self.solver.solve_limited(expect_interrupt=True)
        elif self._backend.startswith(_WITHOUT_BUDGETS) or self._clock.remaining() == math.inf:
            satisfiable = self.solver.solve()
        else:
            satisfiable = self._search_in_budgets()
        if satisfiable is None:
            raise RuntimeError(f"{self._backend} stopped without an answer")
        return self._cnf.assignment(self.solver.get_model() or []) if satisfiable else None

    def _search_in_budgets(self) -> bool:
        while True:
            self.solver.conf_budget(int(min(1000 + _CONFLICTS_A_SECOND * max(self._clock.remaining(), 0), 2**31 - 1)))
            if (satisfiable := self.solver.solve_limited()) is not None:
                return bool(satisfiable)
            self._clock.check()

    def add(self, clause: list[int]) -> None:
        if self._incremental:
            self.solver.add_clause(clause)
        else:
            self._cnf = self._cnf.with_clause(clause)
            self.solver = _loaded(self._backend, self._cnf, self._clock)


def fewest_excuses(backend: str, formula: Formula, clock: Clock) -> tuple[Assignment, int]:
    """A model of a relaxed formula with the fewest true excuses, by core-guided MaxSAT; and their number."""

    class Timed(RC2):  # type: ignore[misc]
        def process_core(self) -> None:
            clock.check()
            super().process_core()

    backend = full_name(backend)
    if backend.startswith(_WITHOUT_BUDGETS):
        raise Unsupported(f"RC2 cannot use {backend}; for closest, choose a CaDiCaL, Glucose or MiniSat back end")
    problem = WCNF()
    problem.nv, problem.hard = formula.cnf.variables, formula.cnf
    problem.extend([[-excuse] for excuse in formula.excuses], [1] * len(formula.excuses))
    with clock.phase("load"):
        rc2 = Timed(problem, solver=backend, exhaust=True, minz=True)
    with clock.phase("search"):
        model = _guarded(lambda: rc2.compute(backend.startswith(_STOPPABLE)), backend, rc2.oracle, clock)
    return formula.cnf.assignment(model), rc2.cost


def has_checked_refutation(backend: str, cnf: Cnf) -> bool:
    """Whether `backend` finds `cnf` unsatisfiable, with a DRAT proof that dratify accepts."""
    dratify = import_extra("dratify", "certify")
    oracle = PySatOracle(backend, cnf, Clock(), with_proof=True)
    if oracle.run(oracle.solve) is not None:
        return False
    formula = dratify.CNF(cnf.variables)
    for clause in cnf:
        formula.add([dratify.from_dimacs(literal) for literal in clause])
    # A solver that meets the conflict while loading may log no empty clause. The checker tests this one like any other.
    return bool(dratify.check_proof(formula, "\n".join([*oracle.solver.get_proof(), "0"])).ok)


def _loaded(backend: str, cnf: Cnf, clock: Clock, with_proof: bool = False) -> Any:
    try:
        solver = pysat.Solver(name=backend, with_proof=with_proof)
    except (AssertionError, ImportError, NotImplementedError) as error:
        raise Unsupported(f"the back end {backend} cannot run here: {error}") from None
    if not len(cnf):
        solver.add_clause([1, -1])  # MapleSAT crashes on a formula without variables.
    for batch in cnf.batches():
        clock.check()
        deque(map(solver.solver.add_clause, batch), maxlen=0)
    return solver


def _guarded(work: Callable[[], T], backend: str, solver: Any, clock: Clock) -> T:
    """Do `work` on `solver`, stop it on Ctrl-C or at the time limit if that can be done, and note its statistics."""
    try:
        result = supervised(work, solver.interrupt, clock) if backend.startswith(_STOPPABLE) else work()
    except TimeoutError:
        _note_statistics(solver, clock)
        raise
    except Exception as error:
        # On the main thread PySAT jumps out of its own SIGINT handler. The solver must not be asked anything more.
        if "keyboard interrupt" not in str(error).lower():
            raise
        reclaim_ctrl_c()
        raise KeyboardInterrupt from None
    _note_statistics(solver, clock)
    return result


def _note_statistics(solver: Any, clock: Clock) -> None:
    with suppress(NotImplementedError):
        found = solver.accum_stats() or {}
        clock.note(**{name: int(found[name]) for name in _STATISTICS if name in found})
