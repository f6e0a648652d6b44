"""From flat constraints to a network."""

from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from ....core.ragged import unflatten
from ...contract import Unsupported
from ..model import Constraints, Objective
from .limits import Limits
from .network import FORBIDDEN, Entries, Network, Sum, Table, allowing, combined, defining
from .rules import add_rules


def network_of(constraints: Constraints, limits: Limits, *, relaxed: bool = False) -> Network:
    """The constraints and their objective. If `relaxed`, each player's own table or sum is soft."""
    domains, scopes = constraints.strategies.tolist(), unflatten(constraints.scope_offsets, constraints.scopes)
    objective = None if relaxed else checked_objective(constraints)
    network = Network(domains, constraints.players if relaxed else 0, reciprocal=not len(constraints.formulas))
    entries, bounds = allowing(constraints.masks), constraints.mask_offsets.tolist()
    for player in limits.watching(np.flatnonzero(constraints.has_mask).tolist()):
        network.tables.append(_table(scopes[player], entries[bounds[player] : bounds[player + 1]], domains))
    for _, group in groupby(limits.watching(_sums(constraints, objective, scopes)), key=lambda total: total.owner):
        sums = list(group)
        if relaxed and len(sums) > 1:
            _add_conjunction(network, sums)
        else:
            network.sums += sums
    add_rules(network, constraints.formulas, limits)
    if objective is not None:
        _add_terms(network, objective, limits)
    return network


def checked_objective(constraints: Constraints) -> Objective | None:
    objective = constraints.objective
    if objective is not None and objective.values.dtype == object:
        raise Unsupported(
            f"the welfare, scaled to whole numbers, takes {objective.ceiling.bit_length()} bits, "
            "and this solver's integers hold 62; try the solver sat or brute"
        )
    return objective


def _table(scope: list[int], entries: Entries, domains: list[int]) -> Table:
    """Without the neighbours that have one strategy, since there may be more of them than an array has axes."""
    kept = (scope[0], *[variable for variable in scope[1:] if domains[variable] > 1])
    return Table(kept, entries.reshape([domains[variable] for variable in kept]))


def _sums(constraints: Constraints, objective: Objective | None, scopes: list[list[int]]) -> Iterator[Sum]:
    sums, domains = constraints.sums, constraints.strategies.tolist()
    scores = 0 if objective is None else objective.segment_values
    outcomes = np.where(sums.allowed, scores, FORBIDDEN).tolist()
    weights, starts, at = sums.weights.tolist(), sums.starts.tolist(), 0
    spans = pairwise(sums.segment_offsets.tolist()), pairwise(sums.allowed_offsets.tolist())
    for owner, (first, last), (begin, end) in zip(sums.owner.tolist(), *spans, strict=True):
        members = {}
        for member in scopes[owner][1:]:
            if any(run := tuple(weights[at : at + domains[member]])):
                members[member] = run
            at += len(run)
        by_own = tuple([tuple(outcomes[begin + own : end : domains[owner]]) for own in range(domains[owner])])
        yield Sum(owner, members, tuple(starts[first:last]), by_own)


def _add_conjunction(network: Network, sums: list[Sum]) -> None:
    """Several sums of one player as one soft table: each gives its segment, and a flag says that all held so far."""
    player = sums[0].owner
    scope: tuple[int, ...] = (player,)
    held = np.ones(network.domains[player], dtype=np.bool_)
    for total in sums:
        segments = len(total.starts)
        segment, flag = network.new_variable(segments), network.new_variable(2)
        identity = tuple(map(tuple, defining(np.arange(segments), segments).tolist()))
        network.sums.append(total._replace(owner=segment, outcomes=identity))
        allowed = np.array(total.outcomes) >= 0
        held = held[..., None] & (allowed if held.ndim == 1 else allowed[:, None])
        network.tables.append(Table((flag, *scope, segment), defining(held, 2)))
        scope, held = (player, flag), np.tile([False, True], (len(allowed), 1))
    network.tables.append(Table(scope, allowing(held)))


def _add_terms(network: Network, objective: Objective, limits: Limits) -> None:
    """A term goes into its owner's table or sum if it fits there, and else joins the terms with the same scope."""
    hosts = {table.scope[0]: index for index, table in enumerate(network.tables)}
    sums = {total.owner: index for index, total in enumerate(network.sums)}
    loose: dict[frozenset[int], Table] = {}
    scopes, bounds = unflatten(objective.scope_offsets, objective.scopes), pairwise(objective.value_offsets.tolist())
    for owner, scope, (begin, end) in limits.watching(zip(objective.owner.tolist(), scopes, bounds, strict=True)):
        term = _table(scope, objective.values[begin:end], network.domains)
        variables = frozenset(term.scope)
        if owner in hosts and variables.issubset(network.tables[hosts[owner]].scope):
            network.tables[hosts[owner]] = combined(network.tables[hosts[owner]], term)
        elif len(variables) == 1 and scope[0] in sums:
            total = network.sums[sums[scope[0]]]
            rows = zip(total.outcomes, term.entries.tolist(), strict=True)
            outcomes = tuple([tuple([old if old < 0 else old + more for old in row]) for row, more in rows])
            network.sums[sums[scope[0]]] = total._replace(outcomes=outcomes)
        else:
            loose[variables] = combined(loose[variables], term) if variables in loose else term
    network.tables += loose.values()
