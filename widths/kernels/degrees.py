"""The minimum-degree order, at a fraction of a microsecond a vertex on sparse graphs."""

import numpy as np

from ...core.compiled import kernel
from ...core.ragged import Indices, Offsets

# A list this long gets spare room and is appended to, since rewriting it at each change would take quadratic time.
_LONG = 64


@kernel
def min_degree(offsets: Offsets, targets: Indices, ties: Indices, below: int, work_limit: int) -> tuple[Indices, int]:
    """The vertices eliminated before the least degree reached `below` or the work its limit; and that work, in pairs.

    Vertex v's list is `pool[starts[v]:ends[v]]`, and may grow to `rooms[v]`. It may still name eliminated vertices,
    whose degree is -1. A long list may name a vertex twice, and its degree is then too high.
    `heads[d]` starts a linked stack of (vertex, next) entries for the degree d. Stale entries are skipped.
    """
    vertices = len(ties)
    pool, used = np.concatenate((targets, targets)), len(targets)
    starts, ends, rooms = offsets[:-1].copy(), offsets[1:].copy(), offsets[1:].copy()
    degrees, order = np.empty(vertices, dtype=np.int32), np.empty(vertices, dtype=np.int32)
    heads, clique = np.full(below + 1, -1, dtype=np.int32), np.empty(below + 1, dtype=np.int32)
    queue, queued = np.empty(4 * vertices + 4 * below, dtype=np.int32), 0
    for vertex in ties:
        degrees[vertex] = ends[vertex] - starts[vertex]
        degree = min(degrees[vertex], below)
        queue[queued], queue[queued + 1], heads[degree] = vertex, heads[degree], queued
        queued += 2
    seen, visit = np.full(vertices, -1, dtype=np.int32), 0
    done = least = work = 0
    while least < below and work + least * (least - 1) // 2 <= work_limit:
        if heads[least] < 0:
            least += 1
            continue
        vertex, heads[least] = queue[heads[least]], queue[heads[least] + 1]
        if degrees[vertex] != least:
            continue
        order[done], degrees[vertex], size = vertex, -1, 0
        done, visit, work = done + 1, visit + 1, work + least * (least - 1) // 2
        for at in range(starts[vertex], ends[vertex]):
            clique[size] = pool[at]
            size += (degrees[pool[at]] >= 0) & (seen[pool[at]] != visit)
            seen[pool[at]] = visit
        if queued + 2 * size > len(queue):
            queue = np.concatenate((queue, queue))
        for member in range(size):
            other = clique[member]
            if size == 1 or (degrees[other] >= _LONG and ends[other] + size <= rooms[other]):
                for at in range(size if size > 1 else 0):
                    pool[ends[other]] = clique[at]
                    ends[other] += at != member
                degrees[other] += size - 2
            else:
                while used + 2 * (degrees[other] + size) > len(pool):
                    pool = np.concatenate((pool, pool))
                start, visit = used, visit + 1
                for at in range(size):
                    pool[used], seen[clique[at]] = clique[at], visit
                    used += at != member
                for at in range(starts[other], ends[other]):
                    pool[used] = pool[at]
                    used += (degrees[pool[at]] >= 0) & (seen[pool[at]] != visit)
                    seen[pool[at]] = visit
                length = degrees[other] = used - start
                used += length // 4 if length >= _LONG else 0
                if used - start <= rooms[other] - starts[other] <= 2 * length + _LONG:
                    for at in range(length):
                        pool[starts[other] + at] = pool[start + at]
                    start, used = starts[other], start
                else:
                    rooms[other] = used
                starts[other], ends[other] = start, start + length
            degree = min(degrees[other], below)
            queue[queued], queue[queued + 1], heads[degree] = other, heads[degree], queued
            queued += 2
            least = min(least, degree)
    return order[:done], work
