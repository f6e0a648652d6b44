"""Any constraints as small tables, over the players and extra variables that are functions of the players.

So each equilibrium extends in exactly one way, and counts stay the same.
"""

from collections.abc import Callable

import numpy as np

from ....core.ragged import Indices
from ..model import Constraints
from .flat import Tables, flat_tables
from .limits import Limits
from .network import Sum
from .partial_sums import Adder, Node
from .reading import network_of

__all__ = ["Tables", "lowered"]


def lowered(
    constraints: Constraints,
    order: Indices | None = None,
    *,
    relaxed: bool = False,
    check: Callable[[], None] = lambda: None,
) -> Tables:
    """Tables whose first variables are the players, and whose scores add up to the objective's total.

    Each sum becomes a chain that takes its members as they come in `order`, or else by number. If `relaxed`, the
    other tables can always be met, and player p's table is then violated exactly when p is unsatisfied.
    Raises Unsupported if the partial sums are too many, or the objective too large for int64.
    `check` is called often, and may raise to stop it.
    """
    network = network_of(constraints, Limits(check), relaxed=relaxed)
    places = [*(range(constraints.players) if order is None else np.argsort(order).tolist())]
    places += range(len(places), len(network.domains))
    chains = Adder(network.soft, Limits(check)).lower(
        network.sums, (_chain(total, places) for total in network.sums), network.domains
    )
    tables = [table for chain in chains for table in chain]
    scored = constraints.objective is not None and not relaxed
    return flat_tables(network.domains, tables + network.tables, scored=scored)[0]


def _chain(total: Sum, places: list[int]) -> list[Node]:
    """Tables of three variables. Only the last holds the owner."""
    members = tuple(sorted(total.weights, key=places.__getitem__))
    groups = [members[:2], *((~index, member) for index, member in enumerate(members[2:]))]
    return [Node(parts, knows_owner=parts is groups[-1]) for parts in groups]
