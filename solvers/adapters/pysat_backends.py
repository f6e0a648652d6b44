"""The SAT solvers inside PySAT. Importing this module imports PySAT."""

import math
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from pysat import solvers as pysat

from ...core.errors import InputError, suggestion
from ..clock import Clock
from ..contract import Unsupported
from ..encodings.cnf import Assignment, Cnf
from ..steps import import_extra
from .feeding import feed
from .forking import CAN_FORK, stoppable
from .interrupts import T, reclaim_ctrl_c, supervised

# MiniSat's descendants release the GIL, and stop when another thread asks them to. The others do neither.
_INTERRUPTIBLE = ("glucose", "gluecard", "maple", "mergesat", "minicard", "minisat")

# Kissat aborts the process if it is asked to solve a second time.
_SINGLE_USE = ("kissat",)
WITHOUT_BUDGETS = (*_SINGLE_USE, "lingeling", "cryptominisat")

# With these options CaDiCaL branches on the first variable that has no value, and keeps all that it learns.
_STATIC = {
    **dict.fromkeys(("score", "bump", "restart", "stabilize", "rephase", "lucky", "inprocessing", "reduce"), 0),
    "reverse": 1,
    # These two cost time and spare almost no conflict.
    **dict.fromkeys(("shrink", "eagersubsume"), 0),
}

# Under the harness the process ends with the run, so freeing a solver clause by clause would only add to its time.
_KEPT_UNTIL_EXIT: list["PySatOracle"] = []

_FIRST_SLICE = 1000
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
    """One of PySAT's solvers, loaded with a formula.

    If `static`, it is a CaDiCaL that branches in the order of the variables. If `anytime`, the work that it runs stays
    in this process, so that what it has found is not lost when `deadline`, which may be set earlier, runs out.
    """

    def __init__(
        self,
        backend: str,
        cnf: Cnf,
        clock: Clock,
        *,
        static: bool = False,
        anytime: bool = False,
        with_proof: bool = False,
    ):
        self.backend, self.cnf, self.clock = full_name(backend), cnf, clock
        self.deadline = clock
        self._static, self._anytime, self._with_proof = static, anytime, with_proof
        self._interruptible = self.backend.startswith(_INTERRUPTIBLE)
        ended_from_outside = not anytime and (clock.enforced or CAN_FORK)
        self._sliced = not (ended_from_outside or self.backend.startswith(WITHOUT_BUDGETS))
        self._slice = _FIRST_SLICE
        self.solver = self._loaded()
        if clock.enforced:
            _KEPT_UNTIL_EXIT.append(self)

    def run(self, work: Callable[[], T]) -> T:
        """Do `work`, stop it on Ctrl-C or at the time limit, and note the solver's statistics."""
        if self._interruptible:
            return self._noting(lambda: supervised(work, self.solver.interrupt, self.deadline))
        return self._noting(work) if self._anytime else stoppable(lambda: self._noting(work), self.clock)

    def solve(self) -> Assignment | None:
        return self.model() if self.decide() else None

    def model(self) -> Assignment:
        return self.cnf.assignment(self.solver.get_model() or [])

    def decide(self, assumptions: Sequence[int] = ()) -> bool:
        """Whether there is a model in which the assumptions hold."""
        self.deadline.check()
        if self._interruptible:
            satisfiable = self.solver.solve_limited(assumptions, expect_interrupt=True)
        elif self._sliced and self.deadline.remaining() < math.inf:
            satisfiable = self._search_in_slices(assumptions)
        else:
            satisfiable = self.solver.solve(assumptions)
        if satisfiable is None:
            self.deadline.check()
            raise RuntimeError(f"{self.backend} stopped without an answer")
        return bool(satisfiable)

    def add(self, clause: list[int]) -> None:
        if self.backend.startswith(_SINGLE_USE):
            self.cnf = self.cnf.with_clause(clause)
            self.solver = self._loaded()
        else:
            self.solver.add_clause(clause)

    def _search_in_slices(self, assumptions: Sequence[int]) -> bool:
        """Give budgets of conflicts that, at the pace of the last one, take a quarter of the time that is left."""
        while True:
            began = time.perf_counter()
            self.solver.conf_budget(self._slice)
            if (satisfiable := self.solver.solve_limited(assumptions)) is not None:
                return bool(satisfiable)
            self.deadline.check()
            growth = min(self.deadline.remaining() / 4 / (time.perf_counter() - began), 2)
            self._slice = int(min(max(self._slice * growth, _FIRST_SLICE // 10), 2**30))

    def _loaded(self) -> Any:
        try:
            solver = pysat.Solver(name=self.backend, with_proof=self._with_proof)
        except (AssertionError, ImportError, NotImplementedError) as error:
            raise Unsupported(f"the back end {self.backend} cannot run here: {error}") from None
        if self._static:
            solver.configure(_STATIC)
        if not len(self.cnf):
            solver.add_clause([1, -1])  # MapleSAT crashes on a formula without variables.
        feed(self.backend, solver, self.cnf, self.clock)
        return solver

    def _noting(self, work: Callable[[], T]) -> T:
        try:
            result = work()
        except TimeoutError:
            self._note_statistics()
            raise
        except Exception as error:
            # On the main thread PySAT jumps out of its own SIGINT handler. The solver must not be asked anything more.
            if "keyboard interrupt" not in str(error).lower():
                raise
            reclaim_ctrl_c()
            raise KeyboardInterrupt from None
        self._note_statistics()
        return result

    def _note_statistics(self) -> None:
        with suppress(NotImplementedError):
            found = self.solver.accum_stats() or {}
            self.clock.note(**{name: int(found[name]) for name in _STATISTICS if name in found})


def has_checked_refutation(backend: str, cnf: Cnf, *, static: bool) -> bool:
    """Whether `backend` finds `cnf` unsatisfiable, with a DRAT proof that dratify accepts."""
    dratify = import_extra("dratify", "certify")
    oracle = PySatOracle(backend, cnf, Clock(), static=static, with_proof=True)
    if oracle.run(oracle.solve) is not None:
        return False
    formula = dratify.CNF(cnf.variables)
    for clause in cnf:
        formula.add([dratify.from_dimacs(literal) for literal in clause])
    # A solver that meets the conflict while loading may log no empty clause. The checker tests this one like any other.
    return bool(dratify.check_proof(formula, "\n".join([*oracle.solver.get_proof(), "0"])).ok)
