"""Turn a tree decomposition of the primal graph into a hypertree decomposition, from the roots down."""

import numpy as np

from ...core.compiled import kernel
from ...core.ragged import Indices, Offsets

# A hub may lie in very many hyperedges. The greedy choice looks at no more than these for each vertex.
_CANDIDATES = 48


@kernel
def cover_bags(
    bag_offsets: Offsets,
    bags: Indices,
    parents: Indices,
    ends: Offsets,
    tops: Offsets,
    offsets: Offsets,
    members: Indices,
    incident_offsets: Offsets,
    incident: Indices,
    below: int,
    chi: Indices,
    covers: Indices,
) -> tuple[Offsets, Offsets, bool]:
    """Fill `chi` and `covers` and return their offsets, or False if a cover needs `below` hyperedges or room runs out.

    Bags are numbered in preorder, so b's subtree is b to `ends[b]`, and `tops[v]` is v's highest bag. Condition 4
    is met by pulling up: a covered vertex whose top lies below joins this bag, and each bag down to that top.
    """
    count = len(parents)
    chi_offsets, cover_offsets = np.zeros(count + 1, np.int64), np.zeros(count + 1, np.int64)
    held, covered = np.full(len(tops), -1, np.int32), np.full(len(tops), -1, np.int32)
    size, used = 0, 0
    for bag in range(count):
        parent = parents[bag]
        if size + len(tops) > len(chi) or used + below > len(covers):
            return chi_offsets, cover_offsets, False
        for vertex in bags[bag_offsets[bag] : bag_offsets[bag + 1]]:
            chi[size], held[vertex] = vertex, bag
            size += 1
        if parent >= 0:
            for vertex in chi[chi_offsets[parent] : chi_offsets[parent + 1]]:
                if bag <= tops[vertex] < ends[bag] and held[vertex] != bag:
                    chi[size], held[vertex] = vertex, bag
                    size += 1
        bare = chi_offsets[bag]
        while True:
            while bare < size and covered[chi[bare]] == bag:
                bare += 1
            best, best_score = -1, 0
            for vertex in chi[bare:size]:
                if covered[vertex] == bag:
                    continue
                start = incident_offsets[vertex]
                for edge in incident[start : min(start + _CANDIDATES, incident_offsets[vertex + 1])]:
                    score = 0  # the most vertices covered, and then the fewest pulled up
                    for other in members[offsets[edge] : offsets[edge + 1]]:
                        if held[other] == bag:
                            score += 0 if covered[other] == bag else 1 << 32
                        elif bag < tops[other] < ends[bag]:
                            score -= 1
                    if score > best_score:
                        best, best_score = edge, score
                if size - chi_offsets[bag] > 64:  # in a large bag, settle for the best hyperedge at one vertex
                    break
            if best < 0:
                break
            if used + 1 - cover_offsets[bag] >= below:
                return chi_offsets, cover_offsets, False
            covers[used] = best
            used += 1
            for vertex in members[offsets[best] : offsets[best + 1]]:
                covered[vertex] = bag
                if held[vertex] != bag and bag < tops[vertex] < ends[bag]:
                    chi[size], held[vertex] = vertex, bag
                    size += 1
        chi_offsets[bag + 1], cover_offsets[bag + 1] = size, used
    return chi_offsets, cover_offsets, True
