"""The arrays in which messages are passed. The kernels allocate nothing: they ask for more and are called again."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.ragged import Indices, Offsets
from ..factors import Factors
from ..memory import Memory
from .layout import Layout, Words

Rows = NDArray[np.uint32]
# Row numbers and sizes in kernels. Unsigned, they spare numba's check for a negative index.
U = np.uint64

# Pairs are handled in batches that stay in the first-level cache.
BATCH = 512
MAX_FILTERS = 24
MAX_AXES = 40
PROJECTION_SPACE = 1 << 16

# The modes: of the pairs of rows that give a row, keep any one, the one with the fewest violations, or all.
ONE_ARC, CHEAPEST_ARC, EVERY_ARC = range(3)
# The cells of `Workspace.cursor`.
STEP, TOP, WORK, VIOLATIONS, WANTED = range(5)
# What the kernel returns. After NEEDS_…, `cursor[WANTED]` is the least length that would help.
DONE, EMPTY, PAUSED, LARGE, NEEDS_KEYS, NEEDS_ARCS, NEEDS_LOOKUP, NEEDS_BUCKETS = range(8)


class Limits(NamedTuple):
    """After its `allowance` of rows joined, the kernel pauses between steps, and within one that alone takes more."""

    stop_step: int
    allowance: int
    large_rows: int
    violations: int


class Workspace(NamedTuple):
    """The tables that are alive are a stack in `keys[word, :cursor[TOP]]`. The table of step t has `rows[t]` rows.

    The arcs of step t are `ends[t]` to `ends[t + 1]`. Arc a says that the left row `pairs[a] & 0xFFFFFFFF` and the
    right row or mask entry `pairs[a] >> 32` give the row `outs[a]` in the mode EVERY_ARC, and otherwise the row
    `a - ends[t]`. In the mode CHEAPEST_ARC, `costs` holds each row's violations above the least in its table.
    """

    mode: int
    keys: Words
    costs: Rows
    pairs: Words
    outs: Rows
    lookup: Rows
    buckets: Rows
    rows: Offsets
    ends: Offsets
    cursor: Offsets


class Scratch(NamedTuple):
    """Space for one step. Slot 0 of `fields` and `filters` describes the step's own mask, the others its filters.

    A field is (word, shift, bit mask, stride, domain). A slot's known axes fill it from the front and its unknown
    ones from the back. A filter is (known axes, unknown axes, start in `projections`).
    The first seven arrays describe a batch: `homes` are its rows' slots in the lookup, and `fetched` is never read.
    """

    pairs: Words
    keys: Words
    costs: Rows
    entries: Rows
    alive: NDArray[np.uint8]
    homes: Rows
    fetched: NDArray[np.uint8]
    candidates: Rows
    shared: Words
    offsets: Words
    fields: Words
    filters: Words
    projections: NDArray[np.uint8]
    marks: Indices


def make_workspace(layout: Layout, mode: int, *, rows: int, arcs: int) -> Workspace:
    steps, words = layout.kept.shape
    return Workspace(
        mode=mode,
        keys=np.empty((words, rows), dtype=np.uint64),
        costs=np.empty(rows if mode == CHEAPEST_ARC else 0, dtype=np.uint32),
        pairs=np.empty(arcs, dtype=np.uint64),
        outs=np.empty(arcs if mode == EVERY_ARC else 0, dtype=np.uint32),
        lookup=np.empty(rows, dtype=np.uint32),
        buckets=np.empty(rows, dtype=np.uint32),
        rows=np.zeros(steps, dtype=np.int64),
        ends=np.zeros(steps + 1, dtype=np.int64),
        cursor=np.zeros(5, dtype=np.int64),
    )


def make_scratch(factors: Factors, layout: Layout) -> Scratch:
    words = layout.kept.shape[1]
    largest = int(np.diff(factors.mask_offsets).max())
    return Scratch(
        pairs=np.empty(BATCH + 1, dtype=np.uint64),
        keys=np.empty((words, BATCH), dtype=np.uint64),
        costs=np.empty(BATCH, dtype=np.uint32),
        entries=np.empty(BATCH, dtype=np.uint32),
        alive=np.empty(BATCH, dtype=np.uint8),
        homes=np.empty(BATCH, dtype=np.uint32),
        fetched=np.empty(BATCH, dtype=np.uint8),
        candidates=np.empty(4 * MAX_FILTERS, dtype=np.uint32),
        shared=np.empty(words, dtype=np.uint64),
        offsets=np.empty(largest + 2 * PROJECTION_SPACE, dtype=np.uint64),
        fields=np.empty((MAX_FILTERS + 1, MAX_AXES, 5), dtype=np.uint64),
        filters=np.zeros((MAX_FILTERS + 1, 3), dtype=np.uint64),
        projections=np.empty(PROJECTION_SPACE, dtype=np.uint8),
        marks=np.full(len(factors.domains), -1, dtype=np.int32),
    )


def with_room(space: Workspace, status: int, memory: Memory) -> Workspace:
    """The workspace with what the kernel asked for, if it asked."""
    step, top, wanted = space.cursor[[STEP, TOP, WANTED]].tolist()
    names, used = {
        NEEDS_KEYS: (("keys", "costs"), top),
        NEEDS_ARCS: (("pairs", "outs"), int(space.ends[step])),
        NEEDS_LOOKUP: (("lookup",), 0),
        NEEDS_BUCKETS: (("buckets",), 0),
    }.get(status, ((), 0))
    arrays = {name: memory.grow(array, wanted, used) for name in names if len(array := getattr(space, name))}
    # The kernel checks the length of the first of two arrays that grow together.
    if len(arrays) == 2 and arrays[names[1]].shape[-1] < arrays[names[0]].shape[-1]:
        arrays[names[1]] = memory.grow(arrays[names[1]], arrays[names[0]].shape[-1], used)
    return space._replace(**arrays)
