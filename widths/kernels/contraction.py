"""Contract a vertex of least degree into a neighbour, again and again, for a lower bound on treewidth.

The changing graph is a hash set of edge codes, so that a hub costs no more than a leaf, with a linked list of
half-edges for each vertex: `links[h]` is (the far end, the next half-edge). Lists keep their removed vertices.
`nodes[v]` is (degree or -1 once removed, first half-edge, previous and next vertex of the same degree).
"""

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import kernel, lean_kernel
from ...core.ragged import Indices, Offsets
from . import index

DEGREE, FIRST, PREVIOUS, NEXT = range(4)
Table = NDArray[np.int64]


@lean_kernel
def _slot(table: Table, u: int, v: int) -> tuple[int, int]:
    """Where the edge is, or would go, and its code. An empty slot holds 0."""
    code = (min(u, v) << 32) + max(u, v)
    mask = len(table) - 1
    slot = ((code ^ (code >> 29)) * 0x2545F4914F6CDD1D >> 32) & mask
    while table[slot] != 0 and table[slot] != code:
        slot = (slot + 1) & mask
    return slot, code


@lean_kernel
def _connect(table: Table, links: Indices, nodes: Indices, used: int, u: int, v: int) -> int:
    """Add the edge unless it is there, and return the number of half-edges in use."""
    slot, code = _slot(table, u, v)
    if table[slot] != 0:
        return used
    table[slot] = code
    for near, far in ((u, v), (v, u)):
        links[used, 0], links[used, 1], nodes[near, FIRST] = far, nodes[near, FIRST], used
        nodes[near, DEGREE] += 1
        used += 1
    return used


@lean_kernel
def _enqueue(nodes: Indices, heads: Indices, v: int) -> None:
    head = heads[nodes[v, DEGREE]]
    nodes[v, PREVIOUS], nodes[v, NEXT], heads[nodes[v, DEGREE]] = -1, head, v
    if head >= 0:
        nodes[head, PREVIOUS] = v


@lean_kernel
def _dequeue(nodes: Indices, heads: Indices, v: int) -> None:
    previous, following = nodes[v, PREVIOUS], nodes[v, NEXT]
    if previous >= 0:
        nodes[previous, NEXT] = following
    else:
        heads[nodes[v, DEGREE]] = following
    if following >= 0:
        nodes[following, PREVIOUS] = previous


@lean_kernel
def _partner(table: Table, nodes: Indices, around: Indices, degree: int, careful: bool) -> int:
    """The neighbour to contract into: of fewest common neighbours if `careful`, and then of least degree."""
    best, best_score = 0, 1 << 62
    for i in range(degree):
        score = index(nodes[around[i], DEGREE])
        for j in range(degree if careful else 0):
            if i != j and table[_slot(table, index(around[i]), index(around[j]))[0]] != 0:
                score += 1 << 32
        if score < best_score:
            best, best_score = i, score
    return best


@kernel
def contract(offsets: Offsets, targets: Indices, shuffled: Indices, table: Table, work_limit: int) -> int:
    """The largest degree at removal. `shuffled` breaks ties.

    `table` is zeroed and its size is a power of two. The run ends early when it is three quarters full. Past
    `work_limit` pairs of neighbours looked at, it turns to the cheaper choice.
    """
    n = len(shuffled)
    links = np.empty((len(table) * 3 // 2, 2), np.int32)
    nodes = np.full((n, 4), -1, np.int32)
    heads, around = np.full(n + 1, -1, np.int32), np.empty(n, np.int32)
    used = index(0)
    for v in range(n):
        nodes[v, DEGREE] = 0
    for v in range(n):
        for place in range(offsets[v], offsets[v + 1]):
            if targets[place] > v:
                used = _connect(table, links, nodes, used, v, index(targets[place]))
    for v in shuffled:
        _enqueue(nodes, heads, index(v))
    degree, largest, work = index(0), 0, 0
    for _ in range(n):
        while heads[degree] < 0:
            degree += 1
        pairs = degree * (degree - 1) // 2
        careful = work + pairs <= work_limit
        if used + 2 * degree > len(links):
            break
        v = index(heads[degree])
        _dequeue(nodes, heads, v)
        nodes[v, DEGREE], largest = -1, max(largest, degree)
        work += pairs if careful else 0
        link, found = nodes[v, FIRST], 0
        while found < degree:
            u, link = index(links[link, 0]), links[link, 1]
            if nodes[u, DEGREE] >= 0:
                _dequeue(nodes, heads, u)
                nodes[u, DEGREE] -= 1
                around[found] = u
                found += 1
        if degree > 1:
            best = _partner(table, nodes, around, degree, careful)
            around[0], around[best] = around[best], around[0]
        for j in range(1, degree):
            used = _connect(table, links, nodes, used, index(around[0]), index(around[j]))
        for i in range(degree):
            _enqueue(nodes, heads, index(around[i]))
        degree = max(degree - 1, 0)
    return largest
