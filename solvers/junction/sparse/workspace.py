"""The arrays in which messages are passed. The kernels allocate nothing: they ask for more and are called again."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.ragged import Indices, Offsets
from ..factors import Factors
from ..memory import Memory
from .layout import Layout, Words

Rows = NDArray[np.uint32]
Costs = NDArray[np.int64]
Flags = NDArray[np.uint8]

# Row numbers and sizes in kernels. Unsigned, they spare numba's check for a negative index.
U = np.uint64
ZERO, ONE = U(0), U(1)
# A pair of row numbers is one word: `left | right << HALF`, so that `pair & LOW` is the left one.
HALF, LOW = U(32), U(0xFFFFFFFF)

# Pairs are handled in batches that stay in the first-level cache.
BATCH = 512
MAX_FILTERS = 24
MAX_AXES = 40
# The pairs formed between two looks at the clock: about a tenth of a second.
SLICE = 1 << 23

# The modes. Of the pairs that give a row, keep any one, all, the one with the fewest violations, or the one with the
# highest score. In the modes from COSTED on, each row has a cost: its violations, or minus its score.
ONE_ARC, EVERY_ARC, CHEAPEST_ARC, BEST_ARC = range(4)
COSTED = CHEAPEST_ARC
# The cells of `Workspace.cursor`. Those from ROW on are 0 between steps. Within one, they are where the next batch
# starts (a left row, and how many of its partners to skip), the rows and arcs made, and the lookup's size.
STEP, TOP, WORK, COST, WANTED, ROW, SKIP, MADE_ROWS, MADE_ARCS, SLOTS = range(10)
# What the kernel returns. After NEEDS_…, `cursor[WANTED]` is the least length that lets it go on.
DONE, EMPTY, PAUSED, LARGE, NEEDS_KEYS, NEEDS_ARCS, NEEDS_LOOKUP, NEEDS_BUCKETS = range(8)
# The columns of `Axes.fields`, and those of `Axes.slots`.
WORD, SHIFT, FIELD, STRIDE, DOMAIN = range(5)
KNOWN, UNKNOWN, START = range(3)


class Limits(NamedTuple):
    """The kernel stops before `stop_step`, before a left table of `large_rows`, and once its work is above `work`.

    The first `soft_factors` factors may be violated, `violations` of them at most.
    """

    stop_step: int
    work: int
    large_rows: int
    soft_factors: int = 0
    violations: int = 0


class Workspace(NamedTuple):
    """The tables that are alive are a stack in `keys[word, :cursor[TOP]]`. The table of step t has `rows[t]` rows.

    The arcs of step t are `ends[t]` to `ends[t + 1]`. Arc a says that `pairs[a]`, a left row and a right row or mask
    entry, gives the row `outs[a]` in the mode EVERY_ARC, and otherwise the row `a - ends[t]`. `costs` lies beside
    `keys`, less the least cost in each table. Those add up in `cursor[COST]`.
    """

    mode: int
    keys: Words
    costs: Costs
    pairs: Words
    outs: Rows
    lookup: Rows
    buckets: Rows
    rows: Offsets
    ends: Offsets
    cursor: Offsets


class Batch(NamedTuple):
    """Pairs on their way to the output, with their keys, costs, offsets in a mask, and slots in the lookup."""

    pairs: Words
    keys: Words
    costs: Costs
    entries: Rows
    homes: Rows
    alive: Flags


class Axes(NamedTuple):
    """How keys index masks during one step. Slot 0 describes the step's own mask, and the others its filters.

    A slot's KNOWN axes fill `fields[slot]` from the front, and its UNKNOWN ones from the back. A filter's table lies
    in `projections` from its START. `offsets` lists the mask offsets of combinations of axes. A variable's mark is
    2t if step t finds it in its left table, and 2t + 1 once it is known to be in the output.
    """

    fields: Words
    slots: Words
    offsets: Rows
    projections: Flags
    candidates: Indices
    marks: Indices


class Scratch(NamedTuple):
    """Space for one step. `shared` has the bits that both tables of a join use."""

    batch: Batch
    axes: Axes
    shared: Words


def make_workspace(layout: Layout, mode: int, memory: Memory, *, rows: int, arcs: int) -> Workspace:
    steps, words = layout.kept.shape
    return Workspace(
        mode=mode,
        keys=memory.empty((words, rows), np.uint64),
        costs=memory.empty(rows if mode >= COSTED else 0, np.int64),
        pairs=memory.empty(arcs, np.uint64),
        outs=memory.empty(arcs if mode == EVERY_ARC else 0, np.uint32),
        lookup=memory.empty(rows, np.uint32),
        buckets=memory.empty(rows, np.uint32),
        rows=memory.full(steps, 0, np.int64),
        ends=memory.full(steps + 1, 0, np.int64),
        cursor=np.zeros(SLOTS + 1, dtype=np.int64),
    )


def make_scratch(factors: Factors, layout: Layout, memory: Memory) -> Scratch:
    words = layout.kept.shape[1]
    largest = int(np.diff(factors.mask_offsets).max())
    projected = min(MAX_FILTERS * largest, 1 << 16)
    batch = Batch(
        pairs=np.empty(BATCH + 1, dtype=np.uint64),
        keys=np.empty((words, BATCH), dtype=np.uint64),
        costs=np.empty(BATCH, dtype=np.int64),
        entries=np.empty(BATCH, dtype=np.uint32),
        homes=np.empty(BATCH, dtype=np.uint32),
        alive=np.empty(BATCH, dtype=np.uint8),
    )
    axes = Axes(
        fields=np.empty((MAX_FILTERS + 1, MAX_AXES, DOMAIN + 1), dtype=np.uint64),
        slots=np.zeros((MAX_FILTERS + 1, START + 1), dtype=np.uint64),
        offsets=memory.empty(largest + 2 * projected, np.uint32),
        projections=memory.empty(projected, np.uint8),
        candidates=np.empty(4 * MAX_FILTERS, dtype=np.int32),
        marks=memory.full(len(factors.domains), -1, np.int32),
    )
    return Scratch(batch, axes, np.empty(words, dtype=np.uint64))


def with_room(space: Workspace, status: int, memory: Memory) -> Workspace:
    """The workspace with what the kernel asked for, if it asked. All that the step has made so far is kept."""
    step, wanted, arcs = space.cursor[[STEP, WANTED, MADE_ARCS]].tolist()
    if status == NEEDS_LOOKUP:
        return space._replace(lookup=memory.grow(space.lookup, wanted, 0))
    if status == NEEDS_BUCKETS:
        return space._replace(buckets=memory.grow(space.buckets, wanted, 0))
    # Of two arrays that grow together, the kernel checks the first, so the second takes its length.
    if status == NEEDS_KEYS:
        used = min(wanted, space.keys.shape[1])
        keys = memory.grow(space.keys, wanted, used, space.costs.itemsize * (space.mode >= COSTED))
        costs = memory.grow(space.costs, keys.shape[1], used) if space.mode >= COSTED else space.costs
        return space._replace(keys=keys, costs=costs)
    if status == NEEDS_ARCS:
        used = int(space.ends[step]) + arcs
        pairs = memory.grow(space.pairs, wanted, used, space.outs.itemsize * (space.mode == EVERY_ARC))
        outs = memory.grow(space.outs, len(pairs), used) if space.mode == EVERY_ARC else space.outs
        return space._replace(pairs=pairs, outs=outs)
    return space
