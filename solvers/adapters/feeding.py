"""Handing clauses to PySAT's solvers. Importing this module imports PySAT and numba.

PySAT takes one clause a call, as Python integers. On a formula that is solved with few conflicts, that takes longer
than the search. Where its library exports CaDiCaL's own `add`, a compiled loop calls that instead.
"""

import ctypes
from collections import deque
from collections.abc import Callable
from functools import cache
from itertools import repeat
from typing import Any, NamedTuple

import pysolvers  # type: ignore[import-not-found]
from pysat import solvers as pysat

from ...core.compiled import lean_kernel
from ...core.ragged import Indices, Offsets
from ..clock import Clock
from ..encodings.cnf import Cnf
from .forking import in_fork

# For each back end: the attribute with its handle, and the function that `add_clause` only wraps.
_UNWRAPPED = {
    "cadical153": ("cadical", "cadical153_add_cl"),
    "cadical195": ("cadical", "cadical195_add_cl"),
    "glucose42": ("glucose", "glucose421_add_cl"),
    "kissat404": ("kissat", "kissat404_add_cl"),
}
_NATIVE_BACKEND = "cadical195"
_TRIAL_SECONDS = 10

# A method of a C++ object that takes an integer.
Method = Callable[[int, int], None]


class _Native(NamedTuple):
    address_in: Callable[[object, None], int]
    reserve: Method
    add: Method


def feed(backend: str, solver: Any, cnf: Cnf, clock: Clock) -> None:
    """Add the clauses to `solver`, a `pysat.solvers.Solver` of that back end."""
    if backend == _NATIVE_BACKEND and (native := _native()):
        _feed_natively(native, solver, cnf, clock)
        return
    attribute, name = _UNWRAPPED.get(backend, ("", ""))
    handle, add = getattr(solver.solver, attribute, None), getattr(pysolvers, name, None)
    for batch in cnf.batches():
        clock.check()
        deque(map(add, repeat(handle), batch) if handle and add else map(solver.solver.add_clause, batch), maxlen=0)


@cache
def _native() -> _Native | None:
    """CaDiCaL's methods, if they work in this build. PySAT does not promise them, so a fork takes the first risk."""
    try:
        library = ctypes.CDLL(pysolvers.__file__)
        method = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int)
        unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
        native = _Native(
            unwrap(("PyCapsule_GetPointer", ctypes.pythonapi)),
            method(("_ZN10CaDiCaL1956Solver7reserveEi", library)),
            method(("_ZN10CaDiCaL1956Solver3addEi", library)),
        )
        return native if in_fork(lambda: _works(native), _TRIAL_SECONDS) else None
    except (OSError, AttributeError, ValueError, RuntimeError):
        return None


def _works(native: _Native) -> bool:
    solver = pysat.Solver(name=_NATIVE_BACKEND)
    address = native.address_in(solver.solver.cadical, None)
    native.reserve(address, 2)
    for literal in (1, 2, 0, -1, 0):
        native.add(address, literal)
    return bool(solver.solve() and solver.get_model() == [-1, 2])


def _feed_natively(native: _Native, solver: Any, cnf: Cnf, clock: Clock) -> None:
    address = native.address_in(solver.solver.cadical, None)
    native.reserve(address, cnf.variables)
    for batch in cnf.batches():
        clock.check()
        _add_all(native.add, address, batch.offsets, batch.literals)


@lean_kernel
def _add_all(add: Method, address: int, offsets: Offsets, literals: Indices) -> None:
    for clause in range(len(offsets) - 1):
        for at in range(offsets[clause], offsets[clause + 1]):
            add(address, literals[at])
        add(address, 0)
