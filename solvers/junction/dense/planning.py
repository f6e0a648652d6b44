"""Find a tree for the dense tables, and forecast what they cost. The same game always gets the same plan."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import prod

import numpy as np

from ....core.ragged import Indices
from ....widths import Graph, TreeDecomposition
from ....widths.tree.cheapest import CheapestOrder
from ...clock import Clock
from ..planning.orders import Adjacency, sweep_order
from .listing import MAX_BITS
from .network import Network, network_of
from .residues import groups_for
from .schedule import CELLS, ENTRIES, LIVE, ROWS, SURVIVING, Schedule, schedule_of
from .states import States

# Forecast seconds: for one row, for passing over an entry that a clash excludes, and for starting a step; for the
# first use of a row's memory; and for one move of the search.
_ROW_SECONDS, _SKIP_SECONDS, _STEP_SECONDS = 8e-9, 1.5e-9, 3e-7
_TOUCH_SECONDS, _MOVE_SECONDS = 3e-8, 2e-7
# The search may take this share of the forecast, and never more than these seconds.
_SHARE, SEARCH_SECONDS = 0.35, 8.0
# It has stalled when it has spent so many times what it had at its last gain.
_PATIENCE, _STALLED_SHARE = 6, 0.025
_BY_FAR = 30
# A small core is soon exhausted, however large its tables.
_MOVES_A_PAIR = 15
# No search rescues a tree whose tables take longer.
_HOPELESS_SECONDS = 1e6
_MOST_SLICES = 1000


@dataclass(frozen=True, eq=False)
class Plan:
    """One pass for each group of primes and each slice. A slice fixes a state for each of the players `sliced`."""

    states: States
    order: Indices
    tree: TreeDecomposition
    sliced: Indices = field(default_factory=lambda: np.zeros(0, np.int32))

    @cached_property
    def first_slice(self) -> States:
        return self.states.fixed(self.sliced, (0,) * len(self.sliced)) if len(self.sliced) else self.states

    @cached_property
    def network(self) -> Network:
        """That of the first slice. The others have the same shape."""
        return network_of(self.first_slice, self.order)

    @cached_property
    def schedule(self) -> Schedule:
        return schedule_of(self.network, self.tree, self.order)

    @property
    def groups(self) -> int:
        return groups_for(self.states.bound)

    @property
    def passes(self) -> int:
        return self.groups * prod(self.states.counts[self.sliced].tolist())

    @cached_property
    def seconds(self) -> float:
        """The forecast for a count on one thread."""
        forecast = self.schedule.forecast
        rows, cells = forecast[:, ROWS].sum(), forecast[:, CELLS].sum()
        work = rows * _ROW_SECONDS + cells * _SKIP_SECONDS + len(forecast) * _STEP_SECONDS
        return float(self.passes * work + forecast[:, LIVE].max() * _TOUCH_SECONDS)

    @property
    def fits_a_word(self) -> bool:
        """Whether the states of each bag's players do, as bits."""
        return bool(
            np.add.reduceat(self.first_slice.counts[self.tree.members], self.tree.offsets[:-1]).max() <= MAX_BITS
        )

    def sliced_further(self) -> "Plan | None":
        """The plan that also fixes the player whose bags have the most entries. None if all are fixed."""
        counts, members, offsets = self.first_slice.counts, self.tree.members, self.tree.offsets
        entries = np.multiply.reduceat(counts[members].astype(np.float64), offsets[:-1])
        # The square favours the largest tables, which are what must fit.
        loads = np.bincount(members, np.repeat(entries**2, np.diff(offsets))) * (counts > 1)
        return replace(self, sliced=np.append(self.sliced, np.int32(loads.argmax()))) if loads.any() else None

    def statistics(self) -> dict[str, int | float]:
        """The tables' primal graph is the game graph."""
        entries = self.schedule.forecast[:, ENTRIES].sum() * self.passes / self.groups
        return {"primal_width": self.tree.width, "dense_log10": round(float(np.log10(entries)), 3)}


def start_search(states: States) -> CheapestOrder:
    graph = Graph.from_edges(len(states.counts), np.column_stack([states.hearers, states.speakers]))
    return CheapestOrder(graph, states.counts, SURVIVING)


def _improve(search: CheapestOrder, per_entry: float, seconds: float, clock: Clock) -> None:
    """Ever longer rounds, for a share of the forecast. The share is small once the rounds have long gained nothing."""

    def affordable(moves: float, share: float = _SHARE) -> bool:
        return (search.spent + moves) * _MOVE_SECONDS < min(share * search.cost * per_entry, seconds)

    if not search.cost or not affordable(4 * search.core.vertices):
        return
    core, first_cost = search.core, search.cost
    thorough = affordable(100 * core.vertices)
    sweep = sweep_order(Adjacency(core.offsets, core.targets), 300 if thorough else 30)
    search.offer(sweep, 8 * core.vertices * thorough, clock.check)
    # Where a sweep wins by far, as on a grid, nothing else is likely to beat it.
    swept = search.cost < first_cost / _BY_FAR
    search.fill(int(affordable(search.fill_price, _STALLED_SHARE if swept else _SHARE)), clock.check)
    moves, enough = 16 * core.vertices, _MOVES_A_PAIR * core.vertices**2
    last_gain, cost_then = 0 if swept else search.spent, search.cost
    while search.spent < enough and search.cost * per_entry < _HOPELESS_SECONDS:
        if not affordable(1.5 * moves, _SHARE if search.spent < _PATIENCE * last_gain else _STALLED_SHARE):
            return
        search.fill(int(moves / 2 / search.fill_price), clock.check)
        search.anneal(moves, clock.check)
        moves += moves // 2
        if search.cost < 0.9 * cost_then:
            last_gain, cost_then = search.spent, search.cost


def plan_of(states: States, search: CheapestOrder, clock: Clock, seconds: float = SEARCH_SECONDS) -> Plan | None:
    """Search on for `seconds` of forecast time at most. None if the game is too wide."""
    _improve(search, groups_for(states.bound) * _ROW_SECONDS / 3 + _TOUCH_SECONDS / 8, seconds, clock)
    order, tree = search.result()
    plan = None if tree is None else Plan(states, order, tree)
    while plan is not None and not plan.fits_a_word:
        plan = plan.sliced_further() if plan.passes < _MOST_SLICES * plan.groups else None
    return plan
