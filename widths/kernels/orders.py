"""Breadth-first orders, and the bags that an elimination order gives."""

import numpy as np

from ...core.compiled import kernel, lean_kernel
from ...core.ragged import Indices, Offsets
from . import index


@lean_kernel
def _visit(offsets: Offsets, targets: Indices, order: Indices, begin: int, visits: Indices, distances: Indices) -> int:
    """Write the component of `order[begin]` from there on, breadth first, and return where it ends."""
    visits[order[begin]] += 1
    visit, end, distances[order[begin]] = visits[order[begin]], begin + 1, 0
    while begin < end:
        for place in range(offsets[order[begin]], offsets[order[begin] + 1]):
            if visits[targets[place]] != visit:
                visits[targets[place]], order[end] = visit, targets[place]
                distances[targets[place]] = distances[order[begin]] + 1
                end += 1
        begin += 1
    return end


@kernel
def breadth_first(offsets: Offsets, targets: Indices, starts: Indices) -> tuple[Indices, Indices, int, int]:
    """Each component in turn, from a far end; the distances from it; and where the largest begins and ends."""
    order, distances, visits = starts.copy(), starts.copy(), np.full(len(starts), 0, np.int32)
    begin, largest_begin, largest_end = index(0), 0, 0
    for start in starts:
        if visits[start] == 0:
            end = begin
            for sweep in range(3):
                order[begin] = order[end - 1] if sweep else start
                end = _visit(offsets, targets, order, begin, visits, distances)
            if end - begin > largest_end - largest_begin:
                largest_begin, largest_end = begin, end
            begin = end
    return order, distances, largest_begin, largest_end


@kernel
def elimination_bags(
    offsets: Offsets, targets: Indices, order: Indices, places: Indices, largest: int, members: Indices
) -> tuple[Offsets, Indices, bool]:
    """Fill `members` with bag i: `order[i]`, then its neighbours when it is eliminated.

    Returns the bags' offsets and parents, and False if a bag exceeds `largest` or `members` is too short.
    `places[v]` is v's place in `order`; for a vertex that `order` leaves out, it is `len(order)`.
    """
    count = len(order)
    bounds, parents = np.zeros(count + 1, np.int64), np.full(count, -1, np.int32)
    first_child, sibling = np.full(count + 1, -1, np.int32), np.full(count, -1, np.int32)
    seen = np.full(len(places), -1, np.int32)
    end = 0
    for bag in range(count):
        if end + largest > len(members):
            return bounds, parents, False
        vertex, parent, child = order[bag], count + 1, first_child[bag]
        members[end] = vertex
        end += 1
        source = targets[offsets[vertex] : offsets[vertex + 1]]
        while True:
            for other in source:
                if places[other] > bag and seen[other] != bag:
                    if end - bounds[bag] >= largest:
                        return bounds, parents, False
                    seen[other], members[end], parent = bag, other, min(parent, places[other])
                    end += 1
            if child < 0:
                break
            source, child = members[bounds[child] : bounds[child + 1]], sibling[child]
        bounds[bag + 1] = end
        if parent <= count:
            parents[bag], sibling[bag], first_child[parent] = parent, first_child[parent], bag
    return bounds, parents, True
