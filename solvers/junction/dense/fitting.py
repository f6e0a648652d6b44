"""Fit a plan to the memory and the threads, by slicing it and by choosing the size of its arenas."""

from typing import NamedTuple

from ....core.memory import format_bytes
from ..memory import Memory
from .arena import MAX_ROWS, ROW_BYTES, given_rows
from .planning import Plan
from .schedule import LIVE, SIZE

# The share of the memory limit that arenas may take.
_ARENAS = 0.8
# Where the limit allows, an arena is so many times its forecast. What stays untouched costs nothing.
_SPARE = 8
# Slicing repeats the steps that do not hold the fixed players. It is given up at this many times the work.
_MOST_REPEATS = 30
# Below these seconds, sharing out costs more than it saves.
_WORTH_THREADS = 0.02


class Fit(NamedTuple):
    """Each of `threads` threads has an arena of `rows` rows."""

    plan: Plan
    threads: int
    rows: int


def fitted(plan: Plan, keep: bool, memory: Memory, threads: int, surprise: float = 1.0) -> Fit | None:
    """The fit that is forecast to end first, if the tables have `surprise` times the rows of their forecast."""
    threads = threads if plan.seconds > _WORTH_THREADS else 1
    totals = keep * len(plan.order) * plan.states.arc_weights.shape[1] * plan.groups  # the rows of the marginals
    best, least, slicing = None, _MOST_REPEATS * plan.seconds + 1, plan
    while slicing.seconds / threads < 0.9 * least:
        expected = _arena_rows(slicing, keep, surprise)
        most = _SPARE * expected
        wanted = min(threads, slicing.passes)
        room = max(_room(memory, wanted * most + totals) - totals, 0)
        busy = min(wanted, room // expected) if expected < MAX_ROWS else 0
        if busy and (seconds := slicing.seconds / slicing.passes * -(-slicing.passes // busy)) < least:
            best, least = Fit(slicing, busy, min(room // busy, most, MAX_ROWS)), seconds
        if slicing.seconds / threads >= 0.9 * least or (further := slicing.sliced_further()) is None:
            break
        slicing = further
    return best


def fitted_whole(plan: Plan, memory: Memory, threads: int, surprise: float) -> Fit:
    """Room for every table of every group of primes at once, as drawing samples needs.

    Raises MemoryError if there is none: another way to draw them would give other samples for the same seed.
    """
    wanted = _SPARE * _arena_rows(plan, True, surprise)
    room = min(_room(memory, plan.groups * wanted) // plan.groups, MAX_ROWS)
    if room <= given_rows(plan.network) or (surprise > 1 and room <= _SPARE * _arena_rows(plan, True, surprise / 2)):
        raise MemoryError(f"the tables to draw samples from need more than {format_bytes(memory.limit)}")
    return Fit(plan, min(threads, plan.groups) if plan.seconds > _WORTH_THREADS else 1, min(room, wanted))


def _room(memory: Memory, rows: int) -> int:
    """As many of these rows as fit."""
    return int(_ARENAS * memory.granted(int((rows + 2) * ROW_BYTES / _ARENAS)) / ROW_BYTES)


def _arena_rows(plan: Plan, keep: bool, surprise: float) -> int:
    """The rows that an arena is expected to need."""
    forecast = plan.schedule.forecast
    return given_rows(plan.network) + int(surprise * (forecast[:, LIVE].max() + keep * forecast[:, SIZE].sum()))
