"""Exact treewidth of a small graph, by a search over the sets of vertices that can be eliminated first."""

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import kernel


@kernel
def order_within(masks: NDArray[np.int64], k: int, order: NDArray[np.int32]) -> bool:
    """Whether an elimination order has width at most k. If so, all but its last k + 1 vertices start `order`.

    Bit u of `masks[v]` says that u and v are adjacent. `rows[d]` is the graph after d eliminations, which depends
    only on the set eliminated, so no set is tried twice.
    """
    n = len(masks)
    tried = np.full(1 << n, 0, np.int8)
    rows = np.zeros((n + 1, n), np.int64)
    for v in range(n):
        rows[0, v] = masks[v]
    depth, gone, v = 0, 0, 0
    while n - depth > k + 1:
        if v == n:
            if depth == 0:
                return False
            depth -= 1
            gone ^= 1 << order[depth]
            v = order[depth]
        elif not (gone >> v & 1 or tried[gone | 1 << v]):
            around = rest = rows[depth, v]
            for _ in range(k):
                rest &= rest - 1
            if rest == 0:
                for u in range(n):
                    joined = rows[depth, u] | around if around >> u & 1 else rows[depth, u]
                    rows[depth + 1, u] = joined & ~(1 << u | 1 << v)
                order[depth], gone = v, gone | 1 << v
                tried[gone] = 1
                depth, v = depth + 1, -1
        v += 1
    return True
