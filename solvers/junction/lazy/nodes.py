"""The tree as the search reads it: a node for each player, with the masks to check there."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.compiled import lean_kernel
from ....core.ragged import Indices, Offsets
from ...contract import Profile
from ..factors import Factors
from ..memory import Memory
from ..sparse.workspace import U
from .ordering import NOBODY, Incidence, Numbers, Tree

Records = NDArray[Any]
# A set of strategies is one byte.
MAX_STRATEGIES = 8

# A row is one word, in which a player's strategy takes the bits `field << shift`. A set of players is their bits.
NODE = np.dtype(
    [
        ("separator", np.uint64),  # the players above this node who share a scope with one of its subtree
        ("row", np.uint64),  # their strategies and its own
        ("blame", np.uint64),  # those of them that rule out the strategies that have failed
        ("parent", np.uint32),
        ("end", np.uint32),  # the node after its subtree
        ("reads", np.uint32),  # the first of the linked checks that it reads
        ("completes", np.uint32),  # and of those that it completes
        ("visits", np.uint32),
        ("untried", np.uint8),  # a bit for each strategy
        ("shift", np.uint8),
        ("field", np.uint8),
        ("strategies", np.uint8),  # a bit for each
        ("solved", np.bool_),  # whether its whole subtree holds an equilibrium, given `row`
    ],
    align=True,
)
# A mask is read when all but its last two players have chosen. That gives the pairs of their strategies that it allows.
CHECK = np.dtype(
    [
        ("context", np.uint64),  # the other players
        ("pairs", np.uint64),  # a byte for each strategy of the reader, with a bit for each of the last player's
        ("start", np.uint32),  # in the masks
        ("first_axis", np.uint32),  # of the context
        ("next_read", np.uint32),
        ("next_completed", np.uint32),
        ("reader_stride", np.uint32),
        ("last_stride", np.uint32),
        ("reader_shift", np.uint8),
        ("reader_field", np.uint8),
        ("last_strategies", np.uint8),
    ],
    align=True,
)
AXIS = np.dtype([("stride", np.uint32), ("shift", np.uint8), ("field", np.uint8)], align=True)


class Nodes(NamedTuple):
    """Node 0 is a root without a player. The others are numbered by `Tree.places`."""

    nodes: Records
    checks: Records
    axes: Records


class Shape(NamedTuple):
    """The primal width, the size of the bags' full tables, and the geometric mean of that of the separators'.

    `fork_rows` adds up the square roots of the separators' sizes at the starts of side branches.
    """

    width: int
    dense: float
    typical_entries: float
    fork_rows: float


def nodes_of(factors: Factors, incidence: Incidence, tree: Tree, memory: Memory) -> tuple[Nodes, Shape] | None:
    """None if a player's strategies do not fit in a byte, a row in a word, or the nodes in memory."""
    players, axes = len(factors.domains), len(factors.scopes) - len(factors.domains)
    size = (players + 1) * (NODE.itemsize + CHECK.itemsize) + axes * AXIS.itemsize
    if len(factors.masks) >= 2**32 or memory.granted(size) < size:
        return None
    nodes, widths, entries = (
        np.empty(players + 1, NODE),
        np.empty(players + 1, np.uint8),
        np.empty(players + 1, np.float32),
    )
    shape = Shape(*_place(incidence, tree, factors.domains, nodes, widths, entries))
    if shape.width < 0:
        return None
    laid_out = Nodes(nodes, np.empty(players, CHECK), np.empty(axes, AXIS))
    _list_checks(incidence, tree, factors.domains, factors.mask_offsets, laid_out)
    return laid_out, shape


def outcome(laid_out: Nodes, places: Numbers, variables: Indices) -> tuple[Profile, int, int]:
    """After a search: each player's last strategy, the rows made, and the most at one node."""
    strategies = np.empty(len(variables), dtype=np.uint8)
    rows, peak = _read_off(laid_out.nodes, places, variables, strategies)
    return tuple(strategies.tobytes()), rows, peak


@lean_kernel
def _read_off(nodes: Records, places: Numbers, variables: Indices, strategies: NDArray[np.uint8]) -> tuple[int, int]:
    rows = peak = 0
    for player in range(len(variables)):
        node = nodes[places[U(variables[player])]]
        strategies[player] = node.row >> U(node.shift) & U(node.field)
        rows, peak = rows + node.visits, node.visits if node.visits > peak else peak
    return rows, peak


@lean_kernel
def _place(
    incidence: Incidence,
    tree: Tree,
    strategies: Indices,
    nodes: Records,
    widths: NDArray[np.uint8],
    entries: NDArray[np.float32],
) -> tuple[int, float, float, float]:
    """Give each player bits that its separator leaves free, and enter it in the separators down to its scopes' ends.

    Returns the fields of a Shape, with a negative width if there are no such bits, or too many strategies.
    """
    for at in range(len(nodes)):
        node, widths[at], entries[at] = nodes[at], 0, 1.0
        node.separator, node.row, node.visits, node.solved, node.reads, node.completes = 0, 0, 0, False, NOBODY, NOBODY
    root = nodes[0]
    root.shift, root.field, root.strategies, root.parent, root.end = 0, 0, 1, 0, len(nodes) + 1
    width, dense, product, typical, fork_rows = 0, 0.0, 1.0, 1.0, 0.0
    for player in tree.order:
        place, count, field, shift = tree.places[player], strategies[player], U(1), U(0)
        if count > MAX_STRATEGIES:
            return -1, 0.0, 0.0, 0.0
        node = nodes[place]
        while field + U(1) < count:
            field += field + U(1)
        bits = field
        while node.separator & bits:
            if bits >> U(63):
                return -1, 0.0, 0.0, 0.0
            bits, shift = bits << U(1), shift + U(1)
        node.shift, node.field, node.strategies = shift, field, (1 << count) - 1
        node.parent, node.end = tree.places[tree.parents[player]], place + tree.sizes[player]
        if widths[place] > width:
            width = widths[place]
        dense, product = dense + entries[place] * count, product * entries[place]
        if node.parent and node.end != nodes[node.parent].end and tree.sizes[player] > widths[place]:
            fork_rows += entries[place] ** 0.5
        if product > 1e200:
            product, typical = 1.0, typical * product ** (1 / len(tree.order))
        for held in range(U(incidence.holder_offsets[player]), U(incidence.holder_offsets[player + 1])):
            below = tree.closers[incidence.holders[held]]
            while below != player and not nodes[tree.places[below]].separator & bits:
                place = tree.places[below]
                nodes[place].separator |= bits
                widths[place] += 1
                entries[place] *= count
                below = tree.parents[below]
    return width, dense, typical * product ** (1 / len(tree.order)), fork_rows


@lean_kernel
def _list_checks(incidence: Incidence, tree: Tree, strategies: Indices, mask_offsets: Offsets, laid_out: Nodes) -> None:
    """The root reads the mask of a player without neighbours."""
    nodes, checks, axes = laid_out
    size = U(0)
    for scope in range(len(checks)):
        check, last = checks[scope], tree.places[tree.closers[scope]]
        check.start, check.first_axis, check.context, check.reader_stride = mask_offsets[scope], size, 0, 0
        reader, stride = np.uint32(0), np.int64(1)
        for at in range(incidence.scope_offsets[scope + 1] - 1, incidence.scope_offsets[scope] - 1, -1):
            player = incidence.scopes[U(at)]
            place, place_stride = tree.places[player], stride
            stride *= strategies[player]
            if place == last:
                check.last_stride = place_stride
                continue
            if place > reader:
                reader, place = place, reader
                check.reader_stride, place_stride = place_stride, np.int64(check.reader_stride)
            if place:
                axis, node = axes[size], nodes[place]
                axis.stride, axis.shift, axis.field = place_stride, node.shift, node.field
                check.context |= U(node.field) << U(node.shift)
                size += U(1)
        check.reader_shift, check.reader_field = nodes[reader].shift, nodes[reader].field
        check.last_strategies = nodes[last].strategies
        check.next_read, nodes[reader].reads = nodes[reader].reads, scope
        check.next_completed, nodes[last].completes = nodes[last].completes, scope
