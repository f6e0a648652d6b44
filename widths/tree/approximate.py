"""Robertson and Seymour's approximation of treewidth, for the paper's Theorems 4.8 and 4.9 and section 5.1.

A *region* is a connected set of vertices that no bag holds yet; its *border*, their other neighbours, never has more
than 3k + 4 vertices. The region's bag is its border and some of its own vertices. While the border is smaller, any
one vertex will do. At 3k + 4, a graph of treewidth k has k + 1 vertices that cut the border into sides of at most
2k + 2. They join the bag, which then has at most 4k + 5 vertices, and every new border has at most 3k + 3.
"""

from itertools import count, pairwise

import numpy as np

from ...core.errors import InputError
from ...core.incidence import kernel_arrays
from ..decomposition import TreeDecomposition
from ..graph import Graph


def approximate_decomposition(graph: Graph, k: int | None = None) -> TreeDecomposition | None:
    """A decomposition of width at most 4k + 4, or None, which proves that the treewidth exceeds k.

    Without k, it tries k = 0, 1, ... and so returns a width of at most 4 * treewidth + 4.
    The time is O(8^k * n * (n + m)).
    """
    if k is None:
        return next(td for k in count() if (td := approximate_decomposition(graph, k)))
    if k < 0:
        raise InputError(f"k must be 0 or more, not {k}")
    from ..kernels.separators import balanced_separator, border_of, split_region

    arrays = kernel_arrays(graph.offsets, graph.targets)
    local = np.full(graph.vertices, -1, dtype=np.int32)
    bags: list[list[int]] = []
    parents = []
    waiting = [(np.arange(graph.vertices, dtype=np.int32), -1)] if graph.vertices else []
    while waiting:
        region, parent = waiting.pop()
        border, choice = border_of(*arrays, region, local)
        if len(border) < 3 * k + 4:
            added = choice
        else:
            added, found = balanced_separator(*arrays, np.concatenate([border, region]), k, local)
            if not found:
                return None
        members, bounds = split_region(*arrays, region, added, local)
        waiting.extend((members[begin:end].copy(), len(bags)) for begin, end in pairwise(bounds.tolist()))
        bags.append(sorted({*border.tolist(), *added.tolist()}))
        parents.append(parent)
    return TreeDecomposition.from_bags(bags, parents)
