"""Components and balanced vertex separators inside a region of a graph.

The kernels take `local`, scratch space with -1 for each vertex of the graph, and leave it as they found it.
"""

import numpy as np

from ...core.compiled import kernel, lean_kernel
from ...core.ragged import Indices, Offsets

_FREE, _SOURCE = -1, -2


@kernel
def border_of(offsets: Offsets, targets: Indices, region: Indices, local: Indices) -> tuple[Indices, Indices]:
    """The region's neighbours outside it; and one vertex of the region that is likely to keep them few.

    That is a neighbour of the border vertex with the fewest edges into the region, or else one of least degree.
    """
    arcs, choice = 0, region[0]
    for vertex in region:
        local[vertex] = -2
        arcs += offsets[vertex + 1] - offsets[vertex]
        if offsets[vertex + 1] - offsets[vertex] < offsets[choice + 1] - offsets[choice]:
            choice = vertex
    border, contacts, inside = np.empty(arcs, np.int32), np.empty(arcs, np.int32), np.empty(arcs, np.int32)
    size = 0
    for vertex in region:
        for place in range(offsets[vertex], offsets[vertex + 1]):
            other = targets[place]
            if local[other] == -1:
                local[other], border[size], contacts[size], inside[size] = size, other, 0, vertex
                size += 1
            if local[other] >= 0:
                contacts[local[other]] += 1
    fewest = arcs + 1
    for i in range(size):
        local[border[i]] = -1
        if contacts[i] < fewest:
            fewest, choice = contacts[i], inside[i]
    for vertex in region:
        local[vertex] = -1
    return border[:size], np.full(1, choice, np.int32)


@kernel
def split_region(
    offsets: Offsets, targets: Indices, region: Indices, removed: Indices, local: Indices
) -> tuple[Indices, Offsets]:
    """The components of `region` without `removed`, one after another, and their offsets."""
    for vertex in region:
        local[vertex] = 0
    for vertex in removed:
        local[vertex] = -1
    found, bounds = np.empty(len(region), np.int32), np.zeros(len(region) + 1, np.int64)
    done, end, count = 0, 0, 0
    for start in region:
        if local[start] < 0:
            continue
        found[end], local[start] = start, -1
        end += 1
        while done < end:
            for place in range(offsets[found[done]], offsets[found[done] + 1]):
                if local[targets[place]] == 0:
                    found[end], local[targets[place]] = targets[place], -1
                    end += 1
            done += 1
        count += 1
        bounds[count] = end
    return found, bounds[: count + 1]


@lean_kernel
def _augment(
    offsets: Offsets, targets: Indices, sides: Indices, terminals: int, feeds: Indices, came: Indices, queue: Indices
) -> bool:
    """Add one vertex-disjoint path from side 0 to side 1 of the first `terminals` vertices, if there is one.

    `feeds[v]` is the vertex before v on its path. Node 2v is the way into v and node 2v + 1 the way out;
    `came[node]` is left as the node that the search reached it from, or _FREE.
    """
    for node in range(len(came)):
        came[node] = _FREE
    done, end = 0, 0
    for vertex in range(terminals):
        if sides[vertex] == 0:
            queue[end], came[2 * vertex] = 2 * vertex, _SOURCE
            end += 1
    while done < end:
        node = queue[done]
        vertex = node >> 1
        done += 1
        if node & 1 and vertex < terminals and sides[vertex] == 1:
            while node != _SOURCE:
                if not node & 1:
                    before = _SOURCE if came[node] == _SOURCE else came[node] >> 1
                    feeds[node >> 1] = _FREE if before == node >> 1 else before
                node = came[node]
            return True
        if node & 1:
            for place in range(offsets[vertex], offsets[vertex + 1]):
                if came[2 * targets[place]] == _FREE:
                    queue[end], came[2 * targets[place]] = 2 * targets[place], node
                    end += 1
            step = node - 1 if feeds[vertex] != _FREE else -1
        else:
            step = node + 1 if feeds[vertex] == _FREE else 2 * feeds[vertex] + 1
        if step >= 0 and came[step] == _FREE:
            queue[end], came[step] = step, node
            end += 1
    return False


@kernel
def balanced_separator(
    offsets: Offsets, targets: Indices, vertices: Indices, k: int, local: Indices
) -> tuple[Indices, bool]:
    """At most k + 1 of `vertices` that part the first 3k + 4, the border, into two sides of at most 2k + 2.

    Edges within the border are ignored. Sides are chosen one vertex at a time. Each choice adds at most one path
    between them, and a branch ends when there are more than k + 1.
    """
    n, border = len(vertices), 3 * k + 4
    arcs = 0
    for i in range(n):
        local[vertices[i]] = i
        arcs += offsets[vertices[i] + 1] - offsets[vertices[i]]
    bounds, ends = np.zeros(n + 1, np.int64), np.empty(arcs, np.int32)
    for i in range(n):
        bounds[i + 1] = bounds[i]
        for other in targets[offsets[vertices[i]] : offsets[vertices[i] + 1]]:
            if local[other] >= (border if i < border else 0):
                ends[bounds[i + 1]] = local[other]
                bounds[i + 1] += 1
    for vertex in vertices:
        local[vertex] = -1
    feeds, paths = np.full((border + 1, n), _FREE, np.int32), np.zeros(border + 1, np.int64)
    sides, came, queue = np.full(border, -1, np.int32), np.empty(2 * n, np.int32), np.empty(2 * n, np.int32)
    depth = 0
    while depth < border:
        sides[depth] += 1
        if sides[depth] > min(depth, 1):  # by symmetry, the first vertex stays on side 0
            if depth == 0:
                return queue[:0], False
            sides[depth] = -1
            depth -= 1
            continue
        alike = 0
        for side in sides[: depth + 1]:
            alike += side == sides[depth]
        if alike <= 2 * k + 2:
            for i in range(n):
                feeds[depth + 1, i] = feeds[depth, i]
            paths[depth + 1] = paths[depth] + _augment(bounds, ends, sides, depth + 1, feeds[depth + 1], came, queue)
            if paths[depth + 1] <= k + 1:
                depth += 1
    _augment(bounds, ends, sides, border, feeds[border], came, queue)
    size = 0
    for i in range(n):
        if came[2 * i] != _FREE and came[2 * i + 1] == _FREE:
            queue[size] = vertices[i]
            size += 1
    return queue[:size], True
