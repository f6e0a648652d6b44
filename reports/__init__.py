"""Statistics, charts and pages from a DataFrame of runs. Nothing here runs a solver."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .benchmark_json import read_benchmark_json
    from .comparison import Comparison, compare
    from .sentences import findings
    from .summary import summary_table
    from .writing import write_report

__all__ = ["Comparison", "compare", "findings", "read_benchmark_json", "summary_table", "write_report"]

# Every module needs pandas, which takes too long to import for a command that may not use it.
_MODULES = {
    "Comparison": ".comparison",
    "compare": ".comparison",
    "findings": ".sentences",
    "read_benchmark_json": ".benchmark_json",
    "summary_table": ".summary",
    "write_report": ".writing",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_MODULES[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
