"""Simulated annealing on an elimination tree.

A move swaps a vertex with its parent. The vertex takes over the parent's bag and the parent gets a new one, so a
move changes a single bag. `bags[v, :sizes[v]]` holds v's neighbours when it is eliminated.
"""

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import inlined, kernel, lean_kernel
from ...core.ragged import Indices, Offsets
from . import index

PARENT, CHILD, PREVIOUS, NEXT = range(4)


@lean_kernel
def hang(tree: Indices, vertex: int, parent: int) -> None:
    """Move the vertex to the children of `parent`."""
    old, previous, following = tree[vertex, PARENT], tree[vertex, PREVIOUS], tree[vertex, NEXT]
    if previous >= 0:
        tree[previous, NEXT] = following
    elif old >= 0:
        tree[old, CHILD] = following
    if following >= 0:
        tree[following, PREVIOUS] = previous
    following = tree[parent, CHILD] if parent >= 0 else -1
    tree[vertex, PARENT], tree[vertex, PREVIOUS], tree[vertex, NEXT] = parent, -1, following
    if following >= 0:
        tree[following, PREVIOUS] = vertex
    if parent >= 0:
        tree[parent, CHILD] = vertex


@inlined
def _has(bags: Indices, sizes: Indices, bag: int, vertex: int) -> bool:
    found = False
    for place in range(sizes[bag]):
        found |= bags[np.uint64(bag), place] == vertex
    return found


@lean_kernel
def bag_after_swap(
    offsets: Offsets,
    targets: Indices,
    tree: Indices,
    bags: Indices,
    sizes: Indices,
    vertex: int,
    fresh: Indices,
    marks: Indices,
    stamp: int,
) -> tuple[int, int]:
    """Write the parent's new bag into `fresh`; return its size and the work done. No mark may equal `stamp` yet.

    The parent keeps those of its bag that it touches itself, or through a child that it has after the swap.
    """
    parent = index(tree[vertex, PARENT])
    for at in range(np.uint64(offsets[parent]), np.uint64(offsets[parent + 1])):
        marks[np.uint32(targets[at])] = stamp
    work = offsets[parent + 1] - offsets[parent]
    for holder in (parent, vertex):
        child = index(tree[holder, CHILD])
        while child >= 0:
            if child != vertex and (holder == parent or _has(bags, sizes, child, parent)):
                for place in range(sizes[child]):
                    marks[np.uint32(bags[child, place])] = stamp
            child, work = index(tree[child, NEXT]), work + 4
    fresh[0], size = vertex, 1
    for place in range(sizes[parent]):
        fresh[np.uint64(size)] = bags[np.uint64(parent), place]
        size += marks[np.uint32(bags[np.uint64(parent), place])] == stamp
    return size, work


@lean_kernel
def swap(tree: Indices, bags: Indices, sizes: Indices, vertex: int, fresh: Indices, size: int) -> None:
    """Make the move that `bag_after_swap` has prepared."""
    parent, child = index(tree[vertex, PARENT]), index(tree[vertex, CHILD])
    while child >= 0:
        following = index(tree[child, NEXT])
        if _has(bags, sizes, child, parent):
            hang(tree, child, parent)
        child = following
    hang(tree, vertex, index(tree[parent, PARENT]))
    hang(tree, parent, vertex)
    sizes[vertex], sizes[parent] = sizes[parent], size
    for place in range(sizes[vertex]):
        bags[np.uint64(vertex), place] = bags[np.uint64(parent), place]
    for place in range(size):
        bags[np.uint64(parent), place] = fresh[place]


@kernel
def anneal(
    offsets: Offsets,
    targets: Indices,
    parents: Indices,
    bags: Indices,
    sizes: Indices,
    costs: NDArray[np.float64],
    picks: Indices,
    allowances: NDArray[np.float64],
    best_parents: Indices,
    best: int,
) -> int:
    """Try to swap each of `picks` with its parent, if that adds no more than its allowance to the bags' costs.

    `parents`, `bags` and `sizes` are updated in place. A tree narrower than `best` is copied to `best_parents`.
    Returns the width of the narrowest.
    """
    n, room = bags.shape
    tree = np.full((n, 4), -1, np.int32)
    marks, fresh, counts = np.full(n, -1, np.int32), np.empty(room + 1, np.int32), np.full(room + 1, 0, np.int32)
    width = 0
    for vertex in range(n):
        hang(tree, vertex, index(parents[vertex]))
        counts[sizes[vertex]] += 1
        width = max(width, sizes[vertex])
    effort = 0
    for step in range(len(picks)):
        if effort > 200 * len(picks):  # moves near a hub are slow, and the caller must get back to its clock
            break
        vertex = index(picks[step])
        if tree[vertex, PARENT] < 0:
            continue
        size, looks = bag_after_swap(offsets, targets, tree, bags, sizes, vertex, fresh, marks, index(step))
        effort += looks
        if size >= room or costs[size] - costs[sizes[vertex]] > allowances[step]:
            continue
        counts[sizes[vertex]] -= 1
        counts[size] += 1
        swap(tree, bags, sizes, vertex, fresh, size)
        width = max(width, size)
        while counts[width] == 0:
            width -= 1
        if width < best:
            best = width
            for other in range(n):
                best_parents[other] = tree[other, PARENT]
    for vertex in range(n):
        parents[vertex] = tree[vertex, PARENT]
    return best
