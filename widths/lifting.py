"""From a decomposition of the game graph to one of the primal graph: the paper's Lemma 4.5."""

import numpy as np

from ..core.errors import InputError
from ..core.incidence import unions
from ..core.ragged import owners
from .decomposition import HypertreeDecomposition, TreeDecomposition
from .graph import Graph, Hypergraph

MAX_LIFTED_ENTRIES = 2**28


def lift(td: TreeDecomposition, hypergraph: Hypergraph) -> TreeDecomposition:
    """Replace each player in each bag by its scope, which is hyperedge p for player p.

    If `td` decomposes the game graph with width k, the result decomposes the primal graph with width at most
    (k + 1) * (the largest scope) - 1.
    """
    if hypergraph.edge_count != hypergraph.vertices:
        raise InputError(
            f"the lift needs one hyperedge a vertex, not {hypergraph.edge_count} for {hypergraph.vertices} vertices"
        )
    if len(td.members) and not 0 <= td.members.min() <= td.members.max() < hypergraph.vertices:
        raise InputError(f"a bag names a vertex outside 0 to {hypergraph.vertices - 1}")
    if (entries := lifted_entries(td, hypergraph)) > MAX_LIFTED_ENTRIES:
        raise MemoryError(f"lifting a decomposition of width {td.width} needs {entries:,} entries")
    return TreeDecomposition(*unions(td.offsets, td.members, hypergraph.offsets, hypergraph.members), td.parents)


def lifted_entries(td: TreeDecomposition, hypergraph: Hypergraph) -> int:
    """The total size of the lifted bags, before repeats are dropped."""
    return int(np.diff(hypergraph.offsets)[td.members].sum())


def lift_with_covers(td: TreeDecomposition, hypergraph: Hypergraph) -> HypertreeDecomposition:
    """The lift, with each bag covered by the scopes that it is made of: hypertree width is at most treewidth + 1.

    Condition 4 holds because each bag is the whole union of its cover.
    """
    return HypertreeDecomposition(lift(td, hypergraph), td.offsets, td.members)


def scope_graph(hypergraph: Hypergraph) -> Graph | None:
    """The game graph, if each hyperedge p holds the vertex p and so can be a player's scope. Else None."""
    players = owners(hypergraph.offsets)
    if not hypergraph.vertices == hypergraph.edge_count == np.count_nonzero(players == hypergraph.members):
        return None
    return Graph.from_edges(hypergraph.vertices, np.column_stack([players, hypergraph.members]))
