"""Narrow a tree decomposition by simulated annealing on its elimination tree."""

import numpy as np

from ...core.incidence import kernel_arrays
from ...core.ragged import owners
from ..budget import Budget
from ..decomposition import TreeDecomposition
from ..forest import depths
from ..graph import Graph
from .elimination import decomposition_from_order, elimination_tree, order_from_decomposition

_SLACK = 3  # how much wider than at the start a bag may become on the way
_COLDEST = 3.0
_BATCH = 20_000


def anneal_decomposition(
    graph: Graph, td: TreeDecomposition, moves: int, heat: float, rng: np.random.Generator, budget: Budget
) -> TreeDecomposition | None:
    """A decomposition narrower than `td`, or None. It cools from `heat` over `moves`, or sooner to meet the budget."""
    from ..kernels.rotations import anneal

    n, seconds = graph.vertices, budget.left
    order = order_from_decomposition(td, n)
    tree = elimination_tree(graph, order, td.width + 1)
    if tree is None:
        return None
    parents, sizes = np.empty(n, dtype=np.int32), np.empty(n, dtype=np.int32)
    parents[order], sizes[order] = np.append(order, -1)[tree.parents], np.diff(tree.offsets) - 1
    bags = np.zeros((n, tree.width + _SLACK + 1), dtype=np.int32)
    holders = owners(tree.offsets)
    columns = np.arange(len(holders)) - tree.offsets[holders] - 1
    bags[order[holders[columns >= 0]], columns[columns >= 0]] = tree.members[columns >= 0]
    best, best_parents = tree.width, parents.copy()
    arrays = kernel_arrays(graph.offsets, graph.targets)
    batch, done, progress = max(min(_BATCH, moves // 20), n), 0, 0.0
    while progress < 1:
        # Near the best width, one more vertex in a bag costs about 1; in a small bag it is nearly free.
        costs = np.arange(bags.shape[1] + 1.0) ** 5 / (5 * max(best, 1) ** 4)
        allowances = rng.standard_exponential(batch) * heat ** (1 - progress) / _COLDEST**progress
        picks = rng.integers(n, size=batch, dtype=np.int32)
        best = anneal(*arrays, parents, bags, sizes, costs, picks, allowances, best_parents, best)
        done += batch
        progress = max(done / moves, 1 - budget.left / seconds if seconds else 1)
    if best >= td.width:
        return None
    return decomposition_from_order(graph, np.argsort(-depths(best_parents), kind="stable").astype(np.int32), td.width)
