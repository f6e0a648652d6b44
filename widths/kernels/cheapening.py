"""Simulated annealing on an elimination tree, for the least total size of its tables. The moves are in rotations.py."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import inlined, kernel
from ...core.ragged import Indices, Offsets
from ...core.splitmix import Stream, below, uniform
from . import index
from .rotations import CHILD, NEXT, PARENT, bag_after_swap, hang, swap

Floats = NDArray[np.float64]

NEAR = 4
# The work that a move may take on average. Moves near a hub are slow.
_WORK = 60


class Landscape(NamedTuple):
    """A bag's energy is the product of its vertices' `factors`, times `discounts[k]` if it has k ends of edges.

    Those are the edges that stay among the neighbours of the bag's vertex, as far as `near` lists them: it has NEAR
    neighbours of each vertex, or the number of vertices for none.
    """

    offsets: Offsets
    targets: Indices
    near: Indices
    factors: Floats
    discounts: Floats


@inlined
def _energy(landscape: Landscape, bag: Indices, size: int, marks: Indices, stamp: int) -> float:
    energy, ends = 1.0, 0
    for place in range(size):
        energy, marks[np.uint32(bag[place])] = energy * landscape.factors[np.uint32(bag[place])], stamp
    for place in range(size):
        for at in range(NEAR):
            ends += marks[np.uint32(landscape.near[np.uint32(bag[place]), at])] == stamp
    return float(energy * landscape.discounts[min(ends, 2 * size)])


@kernel
def cheapen(
    landscape: Landscape,
    bag_offsets: Offsets,
    members: Indices,
    parents: Indices,
    heats: Floats,
    moves: int,
    stream: Stream,
    order: Indices,
    energies: Floats,
) -> None:
    """Try `moves` swaps at each of `heats`, which are shares of the mean energy, from the tree of `elimination_bags`.

    Writes the order reached, and each vertex's energy without its own factor.
    """
    offsets, targets, _, factors, _ = landscape
    n, room = len(factors), 0
    for bag in range(n):
        room = max(room, bag_offsets[bag + 1] - bag_offsets[bag] + 3)
    tree, bags = np.full((n, 4), -1, np.int32), np.full((n + 1, room), -1, np.int32)
    sizes, marks, fresh, stamp = np.full(n, 0, np.int32), np.full(n + 1, 0, np.int32), bags[n], index(0)
    for bag in range(n):
        vertex, stamp = index(members[bag_offsets[bag]]), stamp + 1
        sizes[vertex] = bag_offsets[bag + 1] - bag_offsets[bag] - 1
        for place in range(sizes[vertex]):
            bags[vertex, place] = members[bag_offsets[bag] + 1 + place]
        hang(tree, vertex, index(members[bag_offsets[parents[bag]]] if parents[bag] >= 0 else -1))
        energies[vertex] = _energy(landscape, bags[vertex], index(sizes[vertex]), marks, stamp)
    for heat in heats:
        total, work = 0.0, 0
        for vertex in range(n):
            total += energies[vertex] * factors[vertex]
        for _ in range(moves):
            vertex, stamp = index(below(stream, n)), stamp + 2
            parent = index(tree[vertex, PARENT])
            if parent < 0 or work > _WORK * moves:
                continue
            size, looks = bag_after_swap(offsets, targets, tree, bags, sizes, vertex, fresh, marks, stamp - 1)
            work += looks
            if size >= room:
                continue
            energy = _energy(landscape, fresh, size, marks, stamp)
            before = energies[vertex] * factors[vertex] + energies[parent] * factors[parent]
            rise = (energy * factors[parent] + energies[parent] * factors[vertex] - before) * n / (heat * total)
            if rise <= 0 or (rise < 12 and uniform(stream) < math.exp(-rise)):
                swap(tree, bags, sizes, vertex, fresh, size)
                energies[vertex], energies[parent] = energies[parent], energy
    end = n
    for vertex in range(n):
        if tree[vertex, PARENT] < 0:
            end -= 1
            order[end] = vertex
    for at in range(n - 1, -1, -1):
        child = index(tree[order[at], CHILD])
        while child >= 0:
            end -= 1
            order[end], child = child, index(tree[child, NEXT])
