"""Suites of runs under hard limits, their store, and the command line."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .execution.single_game import solve_isolated
    from .execution.whole_suite import run_suite
    from .storage.results import load_results

__all__ = ["load_results", "run_suite", "solve_isolated"]

# `pnebench --help` and each supervisor import this package, and neither can afford NumPy.
_HOMES = {
    "load_results": "storage.results",
    "run_suite": "execution.whole_suite",
    "solve_isolated": "execution.single_game",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"{__name__} offers {', '.join(__all__)}, not {name!r}")
