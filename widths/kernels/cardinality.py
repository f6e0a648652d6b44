"""Maximum cardinality search on a hypergraph (Tarjan and Yannakakis, 1984)."""

import numpy as np

from ...core.compiled import kernel
from ...core.ragged import Indices, Offsets


@kernel
def cardinality_search(
    offsets: Offsets, members: Indices, incident_offsets: Offsets, incident: Indices
) -> tuple[Indices, Indices]:
    """Each hyperedge's parent, and the hyperedge that first reached each vertex.

    The next hyperedge is one with the most reached vertices, and hangs below the one that reached the last of them.
    `heads[c]` starts a stack of entries for hyperedges with c reached vertices. Outdated entries are skipped.
    """
    edges = len(offsets) - 1
    parents = np.full(edges, -1, np.int32)
    tops = np.full(len(incident_offsets) - 1, -1, np.int32)
    reached = np.full(edges, 0, np.int32)  # -1 once the hyperedge is taken
    heads = np.full(len(tops) + 1, -1, np.int32)
    entry_edge, entry_next = np.empty(edges + len(members), np.int32), np.empty(edges + len(members), np.int32)
    for edge in range(edges):
        entry_edge[edge], entry_next[edge], heads[0] = edges - 1 - edge, heads[0], edge
    entries, level = edges, 0
    while level >= 0:
        entry = heads[level]
        if entry < 0:
            level -= 1
            continue
        edge, heads[level] = entry_edge[entry], entry_next[entry]
        if reached[edge] != level:
            continue
        reached[edge] = -1
        for vertex in members[offsets[edge] : offsets[edge + 1]]:
            if tops[vertex] >= 0:
                continue
            tops[vertex] = edge
            for other in incident[incident_offsets[vertex] : incident_offsets[vertex + 1]]:
                if reached[other] >= 0:
                    count = reached[other] + 1
                    reached[other], parents[other] = count, edge
                    entry_edge[entries], entry_next[entries], heads[count] = other, heads[count], entries
                    entries += 1
                    level = max(level, count)
    return parents, tops


@kernel
def has_running_intersection(offsets: Offsets, members: Indices, parents: Indices, tops: Indices) -> bool:
    """Whether each hyperedge's parent holds all its vertices that an earlier hyperedge reached."""
    first_child, sibling = np.full(len(parents), -1, np.int32), np.full(len(parents), -1, np.int32)
    for edge in range(len(parents)):
        if parents[edge] >= 0:
            sibling[edge], first_child[parents[edge]] = first_child[parents[edge]], edge
    held_by = np.full(len(tops), -1, np.int32)
    for parent in range(len(parents)):
        for vertex in members[offsets[parent] : offsets[parent + 1]]:
            held_by[vertex] = parent
        child = first_child[parent]
        while child >= 0:
            for vertex in members[offsets[child] : offsets[child + 1]]:
                if tops[vertex] != child and held_by[vertex] != parent:
                    return False
            child = sibling[child]
    return True
