"""Orders of the players that come from the scopes alone.

Clause learning that branches along the graph behaves like a junction tree which stops at the first equilibrium: what
it learns speaks only of the players on the current front.
"""

import numpy as np

from ...core.incidence import group, kernel_arrays
from ...core.ragged import Indices, owners
from ...widths.forest import subtree_intervals
from ..constraints.model import Constraints


def local_order(constraints: Constraints) -> Indices:
    """The players, with neighbours close together: reverse Cuthill–McKee. Each component starts at a far end.

    Solvers lay out their memory, and make their first decisions, in the order of the variables.
    """
    from scipy.sparse import csgraph, csr_array

    shape = (constraints.players, constraints.players)
    depends = csr_array(
        (np.ones(len(constraints.scopes), dtype=np.int8), constraints.scopes, constraints.scope_offsets),
        shape,
        copy=True,
    )
    return np.array(csgraph.reverse_cuthill_mckee(depends), dtype=np.int32)


def static_order(constraints: Constraints) -> Indices:
    """The players, starting with the one to branch on first.

    A sweep from a far end completes scopes as early as it can, which on a band keeps the front narrow. Where the
    players that are left fall apart, as on a tree or at a fork, each part is finished before the next. The smaller
    parts come first, so that little work is undone when a later part sends the search back.
    """
    from .sweeping import branching_forest, greedy_sweep

    scopes = kernel_arrays(constraints.scope_offsets, constraints.scopes)
    holders = group(constraints.players, constraints.scopes, owners(constraints.scope_offsets))
    sweep = greedy_sweep(*scopes, *holders, local_order(constraints))
    parents, sizes = branching_forest(*holders, sweep)
    return _preorder(parents, sweep[np.argsort(sizes[sweep], kind="stable")])


def _preorder(parents: Indices, ranked: Indices) -> Indices:
    """Depth first down a forest, with siblings in the order of `ranked`."""
    ranks = np.full(len(ranked) + 1, -1, dtype=np.int32)  # The last entry keeps -1 as a root's parent.
    ranks[ranked] = np.arange(len(ranked))
    order = np.empty_like(ranked)
    order[subtree_intervals(ranks[parents[ranked]])[0]] = ranked
    return order
