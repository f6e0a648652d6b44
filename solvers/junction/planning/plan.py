"""A plan: the binary tree in which the factors are joined, written in postorder."""

from typing import NamedTuple

import numpy as np

from ....core.compiled import kernel
from ....core.ragged import Indices, Offsets, owners
from ....widths import TreeDecomposition
from ....widths.forest import depths
from ..factors import Factors
from .orders import Adjacency

JOIN = -1
UNIT = -1


class Plan(NamedTuple):
    """Step t makes a table from that of step `left[t]`, or from the table of one empty row if that is UNIT.

    It joins in the mask of `factor[t]`, or the table of step t - 1 if that is JOIN, and then forgets the variables
    that no other factor holds. Its subtree is the steps `first[t]` to t. Factor f is joined at `position[f]`.
    """

    factor: Indices
    left: Indices
    first: Indices
    position: Indices


def plan_from_order(graph: Adjacency, order: Indices) -> Plan:
    """Join each player's mask when an elimination order of the game graph reaches the player.

    The bags lie within those of Lemma 4.5. Without ties a mask fixes its player's strategy, so that the rows
    grow with the width of this order, and not with that of the bags.
    """
    return plan_from_tree(*_elimination_tree(*graph, order), order)


def elimination_parents(graph: Adjacency, order: Indices) -> Indices:
    """The elimination tree, whose nodes are places in the order. Its root is `len(order)`."""
    return _elimination_tree(*graph, order)[0]


def plan_from_tree(parents: Indices, homes: Indices, factors: Indices) -> Plan:
    """Join `factors[i]` at the node `homes[i]`. Nodes come before their parents, below the root `len(parents)`."""
    return Plan(*_schedule(parents, homes, factors))


def plan_from_clique_tree(factors: Factors, tree: TreeDecomposition) -> Plan:
    """Join each mask in the highest bag that holds its scope. `tree` decomposes the primal graph."""
    deepest_first = np.argsort(-depths(tree.parents), kind="stable")
    nodes = np.full(tree.bag_count + 1, tree.bag_count, dtype=np.int32)
    nodes[deepest_first] = np.arange(tree.bag_count)
    highest = np.zeros(len(factors.domains), dtype=np.int32)
    np.maximum.at(highest, tree.members, nodes[owners(tree.offsets)])
    homes = np.minimum.reduceat(highest[factors.scopes], factors.scope_offsets[:-1])
    return plan_from_tree(nodes[tree.parents[deepest_first]], homes, np.arange(len(homes), dtype=np.int32))


@kernel
def _elimination_tree(offsets: Offsets, targets: Indices, order: Indices) -> tuple[Indices, Indices]:
    """Liu's algorithm. Nodes are places in the order. Returns their parents, and the home of each place's mask."""
    nodes = len(order)
    places = np.empty(nodes, dtype=np.int32)
    for place in range(nodes):
        places[order[place]] = place
    parents = np.full(nodes, nodes, dtype=np.int32)
    shortcuts = parents.copy()
    inner = np.zeros(nodes, dtype=np.bool_)
    for place in range(nodes):
        for at in range(offsets[order[place]], offsets[order[place] + 1]):
            node = places[targets[at]]
            while node < place:
                above, shortcuts[node] = shortcuts[node], place
                if above == nodes:
                    parents[node], inner[place] = place, True
                node = above
    # A leaf's mask goes straight into its parent's table, which saves a join.
    homes = places
    for place in range(nodes):
        homes[place] = place if inner[place] else parents[place]
    return parents, homes


@kernel
def _schedule(parents: Indices, homes: Indices, factors: Indices) -> tuple[Indices, Indices, Indices, Indices]:
    """Lay out a tree whose nodes come before their parents, below the root `len(parents)`.

    `factors[i]` belongs to the node `homes[i]`. A node's steps are its largest subtree, each other subtree with a
    join, and then its factors. With the largest first, few tables are alive at once.
    """
    root = len(parents)
    sizes = np.zeros(root + 1, dtype=np.int32)
    largest = np.full(root + 1, -1, dtype=np.int32)
    for home in homes:
        sizes[home] += 1
    for node in range(root):
        parent = parents[node]
        if sizes[node]:
            sizes[parent] += sizes[node] + (largest[parent] >= 0)
            if largest[parent] < 0 or sizes[node] > sizes[largest[parent]]:
                largest[parent] = node
    factor = np.full(sizes[root], JOIN, dtype=np.int32)
    left, first = factor.copy(), factor.copy()
    starts = np.zeros(root + 1, dtype=np.int32)
    free = starts.copy()
    for node in range(root, -1, -1):
        if node < root and sizes[node]:
            parent = parents[node]
            starts[node] = starts[parent] if node == largest[parent] else free[parent]
            if node != largest[parent]:
                join = starts[node] + sizes[node]
                left[join], first[join], free[parent] = starts[node] - 1, starts[parent], join + 1
        free[node] = starts[node] + (sizes[largest[node]] if largest[node] >= 0 else 0)
    position = np.empty(len(factors), dtype=np.int32)
    for at in range(len(factors)):
        step, start = free[homes[at]], starts[homes[at]]
        factor[step], left[step], first[step] = factors[at], step - 1 if step > start else UNIT, start
        position[factors[at]], free[homes[at]] = step, step + 1
    return factor, left, first, position
