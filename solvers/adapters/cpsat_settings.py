"""CP-SAT's parameters for each task and search."""

from typing import Any

from ..contract import Task
from ..steps import objective_sign

TABLES = {"plain": 2**6, "intricate": 2**10}
WELFARE_TABLES = {"plain": 0, "intricate": 2**8}

# Without welfare, presolve, probing, symmetry detection and the LP cost more than they save.
_CLAUSE_LEARNING = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "linearization_level": 0,
    "symmetry_level": 0,
    "use_sat_inprocessing": False,
}
_WELFARE = {"linearization_level": 2}


def settings(task: Task, search: str, encoding: str, tuned: bool, workers: int) -> dict[str, Any]:
    from ortools.sat.python.cp_model import FIXED_SEARCH

    chosen: dict[str, Any] = {}
    if tuned and objective_sign(task):
        chosen |= _WELFARE
    elif tuned:
        chosen |= _CLAUSE_LEARNING | {"optimize_with_core": task == Task.CLOSEST and workers == 1}
    if search == "static":
        chosen["search_branching"] = FIXED_SEARCH
    return chosen
