"""Statistics, charts and pages from a DataFrame of runs. Nothing here runs a solver."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .benchmark_json import read_benchmark_json
    from .pages.sentences import findings
    from .pages.writing import write_report
    from .statistics.comparison import Comparison, compare
    from .statistics.summary import summary_table

__all__ = ["Comparison", "compare", "findings", "read_benchmark_json", "summary_table", "write_report"]

# Every module needs pandas, which takes too long to import for a command that may not use it.
_MODULES = {
    "Comparison": ".statistics.comparison",
    "compare": ".statistics.comparison",
    "findings": ".pages.sentences",
    "read_benchmark_json": ".benchmark_json",
    "summary_table": ".statistics.summary",
    "write_report": ".pages.writing",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_MODULES[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
