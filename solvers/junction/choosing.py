"""How to put constraints to the junction tree: as one mask a player, or as a simplified network of small tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from ...core.ragged import Indices
from ...widths import TreeDecomposition
from ..clock import Clock
from ..constraints.lowering.network import Table, allowing
from ..constraints.lowering.partial_sums import TooManySums
from ..constraints.lowering.reading import network_of
from ..constraints.model import Constraints
from .factors import factors_of, with_fixed
from .hubs.planner import WEAVING_PRICE, NetworkPlanner
from .hubs.reduction import Reduction
from .hubs.restoring import Restoration
from .planning.forecast import Model
from .planning.planner import Planner, Planning

# Masks are quicker to make than a network while they have at most this many entries for each member of a scope.
_ENTRIES_A_MEMBER = 64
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


def planner_for(constraints: Constraints, needs: Needs, clock: Clock) -> Planning:
    """Masks if they are small, unless the game is so wide that a network which simplifies well is worth a try."""
    if not masks_are_small(constraints):
        return network_planner(constraints, needs, clock)
    planner = mask_planner(constraints, needs, clock)
    if constraints.is_tabular or needs.relaxed:
        return planner
    price = NETWORK_PRICE * len(constraints.scopes)
    with clock.phase("decompose"):
        planner.improve(price / 10)
    if planner.best.cost < (1 if len(constraints.formulas) else 30) * price:
        return planner
    return network_planner(constraints, needs, clock)


def masks_are_small(constraints: Constraints) -> bool:
    if constraints.is_tabular:
        return True
    entries = constraints.table_sizes()[~constraints.has_mask].sum()
    return bool(entries <= _ENTRIES_A_MEMBER * len(constraints.scopes))


def mask_planner(
    constraints: Constraints, needs: Needs, clock: Clock, tree: TreeDecomposition | None = None
) -> Planner:
    with clock.phase("masks"):
        factors = factors_of(constraints.tabulated(np.inf))
        factors = with_fixed(factors, needs.fixed) if needs.fixed else factors
    with clock.phase("decompose"):
        spare = () if needs.observed is None else (needs.observed,)
        return Planner(factors, tree, Model.DENSE if needs.relaxed else Model.RANDOM, spare)


def network_planner(constraints: Constraints, needs: Needs, clock: Clock, order: Indices | None = None) -> Planning:
    """Along `order`, an elimination order of the game graph, nothing is simplified."""
    players, scored = constraints.players, constraints.objective is not None
    with clock.phase("masks"):
        network = network_of(constraints, relaxed=needs.relaxed)
        for player, strategy in needs.fixed.items():
            network.tables.append(Table((player,), allowing(np.arange(network.domains[player]) == strategy)))
    with clock.phase("decompose"):
        if needs.relaxed or order is not None:
            restoration = Restoration(players, players, range(players), network.domains)
            return NetworkPlanner(network, restoration, clock, scored=scored, order=order)
        reduction = Reduction(network, players, clock, keep_unread=needs.marginals)

        def planned(probing: float) -> Planning:
            reduction.simplify(probing)
            simplified, restoration = reduction.result()
            if needs.observed is not None:
                sources = restoration.sources(constraints.scope(needs.observed).tolist())
                shape = [1, *(simplified.domains[source] for source in sources)]
                simplified.tables.append(Table((simplified.new_variable(1), *sources), np.zeros(shape, np.int8)))
            return NetworkPlanner(simplified, restoration, clock, scored=scored)

        probing = min(_PROBING * network.size, _MOST_PROBING)
        try:
            planner = planned(0)
        except TooManySums:
            return planned(probing)
        if planner.best.cost < 10 * NETWORK_PRICE * reduction.size:
            return planner
        return planned(min(probing, planner.best.cost / (10 * _REVISION_PRICE)))
