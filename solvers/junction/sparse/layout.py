"""Where each variable sits in a bit-packed key."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.compiled import inlined, lean_kernel
from ....core.ragged import Indices, Offsets
from ..factors import Factors
from ..planning.forecast import Forecast
from ..planning.plan import JOIN, UNIT, Plan

Words = NDArray[np.uint64]


class Layout(NamedTuple):
    """Variable v takes `bits[v]` bits of one word, from bit `slots[v]` of the key, in every table that holds it.

    So joining two rows is an OR, and forgetting is an AND with `kept[t]`, the bits in use after step t.
    `forgets[t]` says whether step t forgets anything, and so can make a row twice.
    """

    slots: Indices
    bits: NDArray[np.uint8]
    kept: Words
    forgets: NDArray[np.bool_]
    separator_offsets: Offsets
    separators: Indices


def lay_out(forecast: Forecast) -> Layout:
    """The layout with the fewest words a key that first fit finds."""
    factors, steps = forecast.factors, len(forecast.plan.factor)
    bits = np.frexp(factors.domains - 1)[1].astype(np.uint8)
    words = 1
    while True:
        slots = np.full(len(bits), -1, dtype=np.int32)
        kept, forgets = np.zeros((steps, words), dtype=np.uint64), np.zeros(steps, dtype=np.bool_)
        layout = Layout(slots, bits, kept, forgets, forecast.offsets, forecast.separators)
        if _allocate(factors, forecast.plan, layout, np.empty(words, dtype=np.uint64)):
            return layout
        words += 1


@lean_kernel
def _allocate(factors: Factors, plan: Plan, layout: Layout, used: Words) -> bool:
    """From the root down, a variable is first met where it is forgotten, beside all that can ever clash with it."""
    offsets = layout.separator_offsets
    for step in range(len(plan.factor) - 1, -1, -1):
        factor, left = plan.factor[step], plan.left[step]
        for word in range(len(used)):
            used[word] = layout.kept[step, word]
        if factor != JOIN:
            for at in range(factors.scope_offsets[factor], factors.scope_offsets[factor + 1]):
                if not _place(factors.scopes[at], layout, step, used):
                    return False
        for side in range(2):
            below = left if side else step - 1 if factor == JOIN else UNIT
            if below == UNIT:
                continue
            for at in range(offsets[below], offsets[below + 1]):
                variable = layout.separators[at]
                if not _place(variable, layout, step, used):
                    return False
                field = np.uint64((1 << layout.bits[variable]) - 1) << np.uint64(layout.slots[variable] & 63)
                layout.kept[below, layout.slots[variable] >> 6] |= field
    return True


@inlined
def _place(variable: int, layout: Layout, step: int, used: Words) -> bool:
    if layout.slots[variable] >= 0:
        return True
    layout.forgets[step] = True
    bits = np.int64(layout.bits[variable])
    field = np.uint64((1 << bits) - 1)
    for word in range(len(used)):
        for shift in range(65 - bits):
            if not used[word] & (field << np.uint64(shift)):
                used[word] |= field << np.uint64(shift)
                layout.slots[variable] = 64 * word + shift
                return True
    return False
