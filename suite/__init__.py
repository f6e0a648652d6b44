"""Suites of runs under hard limits, their store, and the command line."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .results import load_results
    from .running import run_suite
    from .solving import solve_isolated

__all__ = ["load_results", "run_suite", "solve_isolated"]

# `pnebench --help` and each supervisor import this package, and neither can afford NumPy.
_HOMES = {"load_results": "results", "run_suite": "running", "solve_isolated": "solving"}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"{__name__} offers {', '.join(__all__)}, not {name!r}")
