"""How to put constraints to the junction tree: as one mask a player, or as a simplified network of small tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ...core.ragged import Indices
from ...widths import TreeDecomposition
from ..clock import Clock
from ..constraints.lowering.limits import Limits
from ..constraints.lowering.network import Network, Table, allowing
from ..constraints.lowering.partial_sums import TooManySums
from ..constraints.lowering.reading import network_of
from ..constraints.model import Constraints
from .factors import factors_of, with_fixed
from .hubs.planner import WEAVING_PRICE, NetworkPlanner
from .hubs.reduction import Reduction
from .hubs.restoring import Restoration
from .planning.forecast import Model
from .planning.planner import Planner, Planning
from .search import Search, Successor
from .sparse.passing import Resources

# Masks are quicker to make than a network while they have at most this many entries for each member of a scope.
_ENTRIES_A_MEMBER, _MOST_ENTRIES = 4096, 1 << 24
# The most that the tables of the partial sums may take, whatever the memory limit.
_MOST_BYTES = 1 << 31
# A sum over at most so many players gains nothing by being split.
_FEW_MEMBERS = 8
# A sum with more segments, as in parity, is seldom decided early, so that little follows from a few members.
SATURATING_SEGMENTS = 3
# What reading, simplifying and weaving cost, in rows for each member of a scope.
NETWORK_PRICE = 5 * WEAVING_PRICE
# What trying values may take, in revisions for each member and in all, and a revision in rows.
_PROBING, _MOST_PROBING, _REVISION_PRICE = 200, 2e6, 100


@dataclass(frozen=True)
class Needs:
    """What the passes must keep.

    `relaxed` lets players be unsatisfied. `marginals` keeps every player in sight, and `observed` is a player whose
    whole scope must be in one factor. `fixed` holds players to a strategy.
    """

    relaxed: bool = False
    marginals: bool = False
    observed: int | None = None
    fixed: Mapping[int, int] = field(default_factory=dict)


def search_for(constraints: Constraints, needs: Needs, resources: Resources) -> Search:
    """Masks first, if they are cheap to make. A network takes over once their pass has cost about as much as it."""
    clock = resources.clock
    if not masks_are_small(constraints):
        return Search(network_planner(constraints, needs, resources), resources)
    planner = mask_planner(constraints, needs, clock)
    if constraints.is_tabular:
        return Search(planner, resources)
    price = NETWORK_PRICE * len(constraints.scopes)
    members = np.diff(constraints.scope_offsets)[~constraints.has_mask].max()
    short = members <= _FEW_MEMBERS and not len(constraints.formulas)
    if short and np.diff(constraints.sums.segment_offsets).max() > SATURATING_SEGMENTS:
        return Search(planner, resources)

    def network_if_better() -> Planning | None:
        """Short sums take fewer steps as masks, so their network must gain by simplifying."""
        try:
            network = network_planner(constraints, needs, resources)
        except TooManySums:
            return None
        return None if short and network.size > 0.9 * len(constraints.scopes) else network

    return Search(planner, resources, Successor(4 * price if short else price / 4, network_if_better))


def masks_are_small(constraints: Constraints) -> bool:
    most = min(_ENTRIES_A_MEMBER * len(constraints.scopes), max(_MOST_ENTRIES, 64 * len(constraints.scopes)))
    return constraints.is_tabular or entries_to_tabulate(constraints) <= most


def entries_to_tabulate(constraints: Constraints) -> float:
    with np.errstate(over="ignore"):
        return float(constraints.table_sizes()[~constraints.has_mask].sum())


def mask_planner(
    constraints: Constraints, needs: Needs, clock: Clock, tree: TreeDecomposition | None = None
) -> Planner:
    with clock.phase("masks"):
        factors = factors_of(constraints.tabulated(np.inf))
        factors = with_fixed(factors, needs.fixed) if needs.fixed else factors
    with clock.phase("decompose"):
        spare = () if needs.observed is None else (needs.observed,)
        return Planner(factors, tree, Model.DENSE if needs.relaxed else Model.RANDOM, spare)


def network_planner(
    constraints: Constraints, needs: Needs, resources: Resources, order: Indices | None = None
) -> NetworkPlanner:
    """Along `order`, an elimination order of the game graph, nothing is simplified."""
    players, scored = constraints.players, constraints.objective is not None
    # While a better plan is made, an entry is held up to five times over. With a score it takes eight bytes.
    clock, size = resources.clock, 32 if scored else 8
    limits = Limits(clock.check, _MOST_BYTES // size, (resources.memory_limit or np.inf) / size)
    with clock.phase("masks"):
        network = network_of(constraints, limits, relaxed=needs.relaxed)
        for player, strategy in needs.fixed.items():
            network.tables.append(Table((player,), allowing(np.arange(network.domains[player]) == strategy)))
    with clock.phase("decompose"):
        if needs.relaxed or order is not None:
            restoration = Restoration(players, players, range(players), network.domains)
            return NetworkPlanner(network, restoration, limits, scored=scored, order=order)
        return _simplified(network, constraints, needs, limits)


def _simplified(network: Network, constraints: Constraints, needs: Needs, limits: Limits) -> NetworkPlanner:
    """Trying values is dear, and is done only if the plan without it is dearer."""
    reduction = Reduction(network, constraints.players, limits, keep_unread=needs.marginals)

    def planned() -> NetworkPlanner:
        simplified, restoration = reduction.result()
        if needs.observed is not None:
            sources = restoration.sources(constraints.scope(needs.observed).tolist())
            shape = [1, *(simplified.domains[source] for source in sources)]
            simplified.tables.append(Table((simplified.new_variable(1), *sources), np.zeros(shape, np.int8)))
        return NetworkPlanner(simplified, restoration, limits, scored=constraints.objective is not None)

    reduction.simplify()
    probing = min(_PROBING * network.size, _MOST_PROBING)
    try:
        planner = planned()
    except TooManySums:
        if not reduction.simplify(probing):
            raise
        return planned()
    if planner.best.cost < 10 * NETWORK_PRICE * planner.size:
        return planner
    return planned() if reduction.simplify(min(probing, planner.best.cost / (10 * _REVISION_PRICE))) else planner
