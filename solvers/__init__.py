"""The junction tree, its rivals, and the contract that a user's own solver fulfils."""

from .clock import Clock
from .contract import Answer, Request, Solver, Status, Task, Unsupported, count_to_text
from .in_process import solve
from .junction.calibrated import CalibratedTree, calibrate

__all__ = [
    "Answer",
    "CalibratedTree",
    "Clock",
    "Request",
    "Solver",
    "Status",
    "Task",
    "Unsupported",
    "calibrate",
    "count_to_text",
    "solve",
]
