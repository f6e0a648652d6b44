"""The search: depth first down the tree, with jumps back to the player who is to blame."""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ....core.compiled import inlined, lean_kernel
from ....core.ragged import Offsets
from ...constraints.model import Masks
from ..sparse.workspace import U
from .nodes import Nodes, Records
from .ordering import NOBODY, Numbers

FOUND, NONE, PAUSED = range(3)
# The cells of the cursor: the next node, the furthest so far, and the strategies tried.
AT, REACHED, WORK = range(3)

# The search stays in one region for long, so nodes this far apart can share their place in `Dead`.
_REGION = 512
_ROW = np.dtype([("row", np.uint64), ("blame", np.uint64)])
_0, _1, _8 = U(0), U(1), U(8)


class Dead(NamedTuple):
    """The latest rows that failed at each node. So does any row that agrees with one on its own and blamed players.

    Node v has the ring `rows[v % _REGION]` while it is the `owner`, and writes next to its place in `turns`.
    """

    rows: Records
    owners: Numbers
    turns: Numbers


def no_dead_rows(nodes: int, each: int) -> Dead:
    """`each` is a power of two."""
    rings = min(nodes, _REGION)
    return Dead(np.empty((rings, each), dtype=_ROW), *np.full((2, rings), NOBODY, dtype=np.uint32))


@lean_kernel
def descend(laid_out: Nodes, masks: Masks, dead: Dead, cursor: Offsets, limit: int) -> int:
    """Go on from the cursor until the answer is known, or the work has reached `limit`."""
    nodes, checks, axes = laid_out
    at, work, each = np.uint32(cursor[AT]), cursor[WORK], U(dead.rows.shape[1])
    while at < len(nodes):
        if work >= limit:
            cursor[AT], cursor[WORK] = at, work
            return PAUSED
        work += 1
        node = nodes[at]
        key = nodes[node.parent].row & node.separator
        if not (node.solved and node.row & node.separator == key):
            if not node.visits:
                cursor[REACHED] += 1
            node.solved = False
            node.visits += 1

            # Which strategies are left, and whose fault is it that the others are not?
            untried, blame, link = U(node.strategies), _0, node.completes
            while link != NOBODY:
                check = checks[link]
                field, shift, link = U(check.reader_field), U(check.reader_shift), check.next_completed
                allowed = check.pairs >> (key >> shift & field) * _8
                untried, blame = _narrowed(U(node.strategies), untried, blame, allowed, check.context | field << shift)
            link = node.reads
            while link != NOBODY:
                check = checks[link]
                allowed, link = _read(check, axes, masks, key, U(node.strategies)), check.next_read
                untried, blame = _narrowed(U(node.strategies), untried, blame, allowed, check.context)
            ring = U(at) % U(_REGION)
            if untried and dead.owners[ring] == at:
                for number in range(each):
                    old = dead.rows[ring, number]
                    if not (old.row ^ key) & old.blame:
                        bit = _1 << (old.row >> U(node.shift) & U(node.field))
                        blame |= old.blame if untried & bit else _0
                        untried &= ~bit

            # With no strategy left, the last player to blame must change, for the sake of the others to blame.
            while not untried:
                if not blame:
                    cursor[WORK] = work
                    return NONE
                own = _0
                while not own & blame:
                    at = node.parent
                    node = nodes[at]
                    own = U(node.field) << U(node.shift)
                blame &= ~own
                _remember(dead, at, node.row, blame)
                key, untried, blame = node.row & node.separator, U(node.untried), blame | node.blame
                work += 1
            node.row = key | U(trailing_zeros(untried)) << U(node.shift)
            node.untried, node.blame = untried & (untried - _1), blame
            if node.end > at + 1:
                at = np.uint32(at + 1)
                continue

        # This subtree is solved, and so is each that ends with it.
        at = node.end
        while node.end == at:
            node.solved = True
            node = nodes[node.parent]
    cursor[WORK] = work
    return FOUND


@inlined
def _read(check: Any, axes: Records, masks: Masks, key: U, strategies: U) -> U:
    """Fill in the check's pairs, and return the reader's strategies that are in one.

    The loops run over bits. If they counted, LLVM would prepare them for hundreds of turns, and they have three.
    """
    start, rest, number = U(check.start), check.context, check.first_axis
    while rest:
        axis = axes[number]
        start += (key >> U(axis.shift) & U(axis.field)) * U(axis.stride)
        rest, number = rest ^ U(axis.field) << U(axis.shift), np.uint32(number + 1)
    pairs, allowed, own, byte = _0, _0, _1, _0
    while own & strategies:
        entry, partners, last = start, _0, _1
        while last & U(check.last_strategies):
            partners |= U(masks[entry]) * last
            entry, last = entry + U(check.last_stride), last + last
        pairs, allowed = pairs | partners << byte, allowed | (own if partners else _0)
        start, own, byte = start + U(check.reader_stride), own + own, byte + _8
    check.pairs = pairs
    return allowed


@inlined
def _narrowed(strategies: U, untried: U, blame: U, allowed: U, players: U) -> tuple[U, U]:
    """A mask is blamed if it forbids something new, and alone if it also forbids all that the earlier ones did."""
    earlier = blame if strategies & ~untried & allowed else _0
    return untried & allowed, earlier | players if untried & ~allowed else blame


@inlined
def _remember(dead: Dead, at: np.uint32, row: U, blame: U) -> None:
    """A new owner fills the whole ring, so that looking through it always takes the same number of turns."""
    ring, each = U(at) % U(_REGION), U(dead.rows.shape[1])
    turn = U(dead.turns[ring]) & (each - _1)
    if dead.owners[ring] != at:
        dead.owners[ring] = at
        for number in range(each):
            dead.rows[ring, number].row, dead.rows[ring, number].blame = row, blame
    dead.rows[ring, turn].row, dead.rows[ring, turn].blame, dead.turns[ring] = row, blame, turn + _1
