"""CP-SAT's parameters for each task and search, in the text format of its protocol buffers."""

from typing import Literal

from ..contract import Task
from ..steps import objective_sign

Search = Literal["default", "static", "core", "lp"]

# Without welfare, presolve, probing, symmetry detection and the LP cost more than they save.
_CLAUSE_LEARNING = (
    "cp_model_presolve:false cp_model_probing_level:0 linearization_level:0 symmetry_level:0 "
    "use_sat_inprocessing:false "
)
# Cores win on grids and on payoffs by the edge, and the LP on large networks. They take turns, and share bounds.
_IN_TURN = (
    'interleave_search:true interleave_batch_size:1 subsolvers:["core","max_lp"] '
    "use_lns:false use_rins_lns:false use_feasibility_jump:false use_feasibility_pump:false"
)
_SEARCHES: dict[Search, str] = {
    "default": "",
    "static": "search_branching:FIXED_SEARCH",
    "core": "optimize_with_core:true linearization_level:0",
    "lp": "linearization_level:2",
}


def settings(task: Task, search: Search, *, tuned: bool, workers: int) -> list[str]:
    """A later one overrides an earlier."""
    chosen = []
    if tuned and not objective_sign(task):
        chosen.append(_CLAUSE_LEARNING)
    if tuned and search == "default" and workers == 1:
        chosen.append(_IN_TURN if objective_sign(task) else _SEARCHES["core"] if task == Task.CLOSEST else "")
    return [*chosen, _SEARCHES[search]]
