"""Check a decomposition against its definition, in near-linear time.

Everything rests on a vertex's *top*: the bag that holds it while that bag's parent does not. A vertex's bags are
connected when it has one top, and then vertices that share any bag share the deepest of their tops.
"""

import numpy as np
from numpy.typing import NDArray

from ..core.errors import InputError
from ..core.incidence import Integers, holds, pair_codes, unions
from ..core.ragged import Indices, Offsets, owners
from .decomposition import HypertreeDecomposition, TreeDecomposition
from .forest import depths, subtree_intervals
from .graph import Graph, Hypergraph


def validate_tree_decomposition(td: TreeDecomposition, graph: Graph) -> None:
    """Raise InputError, naming the fault, unless `td` is a tree decomposition of `graph`."""
    bags = _Bags(td, graph.vertices)
    if len(absent := np.flatnonzero(bags.tops < 0)):
        raise InputError(f"vertex {absent[0]} is in no bag")
    if len(split := np.flatnonzero(bags.top_counts > 1)):
        raise InputError(f"the bags that hold vertex {split[0]} are not connected")
    u, v = graph.edges().T
    meeting = np.where(bags.top_depths[u] > bags.top_depths[v], bags.tops[u], bags.tops[v])
    if len(missed := np.flatnonzero(~(bags.hold(meeting, u) & bags.hold(meeting, v)))):
        raise InputError(f"no bag holds both ends of the edge ({u[missed[0]]}, {v[missed[0]]})")


def validate_hypertree_decomposition(hd: HypertreeDecomposition, hypergraph: Hypergraph) -> None:
    """Raise InputError, naming the fault, unless `hd` meets all four conditions of the paper's Definition A.1."""
    bags = _Bags(hd.tree, hypergraph.vertices)
    _check_lists(hd.cover_offsets, hd.covers, hd.tree.bag_count, hypergraph.edge_count, "cover", "hyperedge")
    if len(split := np.flatnonzero(bags.top_counts > 1)):
        raise InputError(f"condition 2 fails: the bags that hold vertex {split[0]} are not connected")
    _check_hyperedges_are_held(bags, hypergraph)
    offsets, covered = unions(hd.cover_offsets, hd.covers, hypergraph.offsets, hypergraph.members)
    nodes = owners(offsets)
    if len(bare := np.flatnonzero(~holds(pair_codes(nodes, covered), bags.holders, hd.tree.members))):
        bag, vertex = bags.holders[bare[0]], hd.tree.members[bare[0]]
        raise InputError(f"condition 3 fails: vertex {vertex} of bag {bag} is in no hyperedge of the bag's cover")
    left_out = ~bags.hold(nodes, covered)
    nodes, covered = nodes[left_out], covered[left_out]
    first, end = subtree_intervals(hd.tree.parents)
    places = first[bags.tops[covered]]
    if len(below := np.flatnonzero((first[nodes] < places) & (places < end[nodes]))):
        raise InputError(
            f"condition 4 fails: vertex {covered[below[0]]} is in the cover of bag {nodes[below[0]]} "
            "and in a bag below it, but not in the bag itself"
        )


class _Bags:
    """The bags of a well-formed forest, indexed for look-up. `tops[v]` is -1 for a vertex in no bag."""

    def __init__(self, td: TreeDecomposition, vertices: int):
        parents = td.parents
        if parents.ndim != 1 or parents.dtype.kind != "i":
            raise InputError("the parents must be a flat array of signed integers")
        if len(stray := np.flatnonzero((parents < -1) | (parents >= td.bag_count))):
            raise InputError(f"bag {stray[0]} has the unknown parent {parents[stray[0]]}")
        self._codes = _check_lists(td.offsets, td.members, td.bag_count, vertices, "bag", "vertex")
        self.holders = owners(td.offsets)
        is_top = ~self.hold(parents[self.holders], td.members)
        self.top_counts = np.bincount(td.members[is_top], minlength=vertices)
        self.tops = np.full(vertices, -1, dtype=np.int32)
        self.tops[td.members[is_top]] = self.holders[is_top]
        self.top_depths = np.append(depths(parents), -1)[self.tops]

    def hold(self, bags: Integers, vertices: Integers) -> NDArray[np.bool_]:
        return holds(self._codes, bags, vertices)


def _check_lists(offsets: Offsets, members: Indices, count: int, limit: int, kind: str, member: str) -> Offsets:
    """The sorted pair codes of `count` lists, once they are seen to hold distinct numbers below `limit`."""
    if any(array.ndim != 1 or array.dtype.kind != "i" for array in (offsets, members)):
        raise InputError(f"the {kind}s must be flat arrays of signed integers")
    if len(offsets) != count + 1 or offsets[0] != 0 or offsets[-1] != len(members) or (np.diff(offsets) < 0).any():
        raise InputError(f"the offsets of {count} {kind}s must be {count + 1} numbers rising from 0 to {len(members)}")
    holders = owners(offsets)
    if len(stray := np.flatnonzero((members < 0) | (members >= limit))):
        raise InputError(f"{kind} {holders[stray[0]]} holds the unknown {member} {members[stray[0]]}")
    codes = np.sort(pair_codes(holders, members))
    if len(repeats := codes[1:][codes[1:] == codes[:-1]]):
        raise InputError(f"{kind} {repeats[0] >> 32} holds {member} {repeats[0] & 0xFFFFFFFF} twice")
    return codes


def _check_hyperedges_are_held(bags: _Bags, hypergraph: Hypergraph) -> None:
    edges, members = owners(hypergraph.offsets), hypergraph.members
    deepest = np.full(hypergraph.edge_count, -1, dtype=np.int64)
    np.maximum.at(deepest, edges, pair_codes(bags.top_depths[members], bags.tops[members]))
    meeting = np.where(deepest < 0, -1, deepest & 0xFFFFFFFF)
    if len(missed := np.flatnonzero(~bags.hold(meeting[edges], members))):
        raise InputError(f"condition 1 fails: no bag holds all of hyperedge {edges[missed[0]]}")
