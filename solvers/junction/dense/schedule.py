"""From an elimination tree to steps, each of which multiplies two tables and may sum a player out."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....core.compiled import inlined, kernel
from ....core.incidence import group
from ....core.ragged import Indices, Offsets, owners
from ....widths import TreeDecomposition
from .arena import ENTRIES_IN_A_ROW
from .network import OTHER, Network

Steps = NDArray[np.int64]
Floats = NDArray[np.float64]

# The columns of a step. A scope is a set of places in the step's bag, as bits. SIDE is the stack that gets the output.
BAG, LEFT, RIGHT, LEFT_SCOPE, RIGHT_SCOPE, SCOPE, ELIMINATES, SIDE = range(8)
# The columns of a forecast: a table's entries; those that no clash excludes; the cells of its index; its size in rows,
# index included; and the size of all tables that are alive while it is made.
ENTRIES, ROWS, CELLS, SIZE, LIVE = range(5)
# About this share of a table's rows survives a clash between two of its players.
SURVIVING = 0.75


class Schedule(NamedTuple):
    """Bag v is v and then its neighbours when it is eliminated, ascending. An empty last bag joins the components.

    Row t of `steps` and of `forecast` is about table t, and the steps are taken as `sequence` lists them.
    """

    bag_offsets: Offsets
    bags: Indices
    steps: Steps
    sequence: Offsets
    forecast: Floats


def schedule_of(network: Network, tree: TreeDecomposition, order: Indices) -> Schedule:
    """`tree` is the elimination tree of `order`, and no bag has more than 62 players."""
    ranks = np.empty(len(order), np.int32)
    ranks[order] = np.arange(len(order))
    bag_offsets, bags = group(len(order) + 1, owners(tree.offsets), ranks[tree.members])
    given = len(network.pairs)
    room = 2 * given + 2 * len(order)
    steps, forecast = np.zeros((room, SIDE + 1), np.int64), np.zeros((room, LIVE + 1))
    tables = _pair_up(network, bag_offsets, bags, steps, forecast)
    steps, forecast = steps[:tables], forecast[:tables]
    # About half the clashes are within the inner or the outer players, and so keep entries out of the index.
    forecast[:, CELLS] = np.sqrt(forecast[:, ENTRIES]) * (np.sqrt(forecast[:, ROWS]) + 3)
    forecast[given:, SIZE] = forecast[given:, ROWS] + forecast[given:, CELLS] / ENTRIES_IN_A_ROW + 1
    return Schedule(bag_offsets, bags, steps, _sequence(given, steps, forecast), forecast)


@inlined
def _entries(scope: int, sizes: Floats) -> float:
    entries, place = 1.0, 0
    while scope >> place:
        entries *= sizes[place] if scope >> place & 1 else 1.0
        place += 1
    return entries


@inlined
def _surviving(scope: int, touching: Offsets, sizes: Floats) -> float:
    """`touching[p]` has the later places that clash with place p. A second clash excludes less than a first,
    and however many a player has, they exclude only about one of its states.
    """
    share, place = 1.0, 0
    while scope >> place:
        later = touching[place] & scope if scope >> place & 1 else 0
        own = 1.0
        while later:
            own, later = own * (SURVIVING if own == 1 else SURVIVING**0.5), later & later - 1
        share, place = share * max(own, 1 - 0.9 / max(sizes[place], 1.0)), place + 1
    return share


@inlined
def _cheapest_pair(scopes: Offsets, count: int, sizes: Floats) -> tuple[int, int]:
    """The scope whose union with the smallest is least, and the smallest."""
    partner, smallest, least = 0, 0, np.inf
    for at in range(1, count):
        smallest = at if _entries(scopes[at], sizes) < _entries(scopes[smallest], sizes) else smallest
    for at in range(count):
        entries = _entries(scopes[at] | scopes[smallest], sizes)
        if at != smallest and entries < least:
            partner, least = at, entries
    return partner, smallest


@kernel
def _pair_up(network: Network, bag_offsets: Offsets, bags: Indices, steps: Steps, forecast: Floats) -> int:
    """Fill in the steps, and return the number of tables. The last one is the count.

    The tables that wait for bag b are linked from `heads[b]` through `links`. Those of equal scope are multiplied
    first, so that a hub's leaves cost little; then the smallest with the one that it enlarges least.
    """
    counts, clash_offsets, clashes, pairs = network[:4]
    players, tables = len(counts), len(pairs)
    heads, links, places = np.zeros(players + 1, np.int64), np.zeros(len(steps), np.int64), np.zeros(players, np.int64)
    held, scopes, touching = np.zeros(len(steps), np.int64), np.zeros(len(steps), np.int64), np.zeros(64, np.int64)
    sizes = np.zeros(64, np.float64)
    for table in range(1, tables):
        links[table], heads[pairs[table, 0]] = heads[pairs[table, 0]], table
    for bag in range(players + 1):
        begin, width = bag_offsets[bag], bag_offsets[bag + 1] - bag_offsets[bag]
        for place in range(width - 1, -1, -1):
            player = bags[begin + place]
            places[player], sizes[place], touching[place] = begin + place, counts[player], 0
            for clash in range(clash_offsets[player], clash_offsets[player + 1]):
                if places[clashes[clash, OTHER]] > begin:
                    touching[place] |= 1 << places[clashes[clash, OTHER]] - begin
        waiting, count, done = heads[bag], 0, False
        while not done:
            if waiting:
                scope = 0
                if waiting < len(pairs):
                    scope = 1 if pairs[waiting, 1] < 0 else 1 | 1 << places[pairs[waiting, 1]] - begin
                else:
                    for at in range(bag_offsets[steps[waiting, BAG]] + 1, bag_offsets[steps[waiting, BAG] + 1]):
                        scope |= 1 << places[bags[at]] - begin
                held[count], scopes[count], waiting = waiting, scope, links[waiting]
                first, second, count = 0, count, count + 1
                while scopes[first] != scope:
                    first += 1
                if first == second:
                    continue
            elif count > 2:
                first, second = _cheapest_pair(scopes, count, sizes)
            else:
                first, second, done = 0, 1, True
                if count == 1:
                    held[1] = scopes[1] = 0
            scope = (1 << width) - 1 & ~1 if done else scopes[first] | scopes[second]
            steps[tables, BAG], steps[tables, SCOPE], steps[tables, ELIMINATES] = bag, scope, done & (width > 0)
            steps[tables, LEFT], steps[tables, LEFT_SCOPE] = held[first], scopes[first]
            steps[tables, RIGHT], steps[tables, RIGHT_SCOPE] = held[second], scopes[second]
            forecast[tables, ENTRIES] = entries = _entries(scope, sizes)
            forecast[tables, ROWS] = entries * _surviving(scope, touching, sizes)
            count -= 1
            held[first], scopes[first] = tables, scope
            held[second], scopes[second] = held[count], scopes[count]
            tables += 1
        parent = bags[begin + 1] if width > 1 else players
        links[tables - 1], heads[parent] = heads[parent], tables - 1
    return tables


@kernel
def _sequence(given: int, steps: Steps, forecast: Floats) -> Offsets:
    """Depth first, so that tables live on two stacks: a step pops its inputs off one, and pushes on the other.

    The input that takes more memory to make becomes LEFT, and is made first.
    """
    tables = len(steps)
    lengths, ends, needs = np.zeros(tables, np.int64), np.zeros(tables, np.int64), np.zeros(tables, np.float64)
    for table in range(given, tables):
        left, right = steps[table, LEFT], steps[table, RIGHT]
        if needs[right] - forecast[right, ROWS] > needs[left] - forecast[left, ROWS]:
            left, right = steps[table, LEFT], steps[table, RIGHT] = right, left
            steps[table, LEFT_SCOPE], steps[table, RIGHT_SCOPE] = steps[table, RIGHT_SCOPE], steps[table, LEFT_SCOPE]
        lengths[table] = lengths[left] + lengths[right] + 1
        together = max(needs[right], forecast[right, ROWS] + forecast[table, ROWS])
        needs[table] = max(needs[left], forecast[left, ROWS] + together)
    sequence = np.zeros(tables - given, np.int64)
    ends[tables - 1] = tables - given
    for table in range(tables - 1, given - 1, -1):
        left, right = steps[table, LEFT], steps[table, RIGHT]
        sequence[ends[table] - 1], ends[right], ends[left] = table, ends[table] - 1, ends[table] - 1 - lengths[right]
        steps[left, SIDE] = steps[right, SIDE] = 1 - steps[table, SIDE]
        forecast[left, LIVE], forecast[right, LIVE] = (
            forecast[table, LIVE],
            forecast[table, LIVE] + forecast[left, SIZE],
        )
        forecast[table, LIVE] += forecast[left, SIZE] + forecast[right, SIZE] + forecast[table, SIZE]
    return sequence
