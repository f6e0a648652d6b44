"""The potentials of MRF(G, 0), which are all that message passing knows of a game."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import kernel, lean_kernel
from ...core.ragged import Indices, Offsets
from ...core.transposing import transpose
from ..constraints.lowering.reading import checked_objective
from ..constraints.model import Constraints, Masks, Objective

Scores = NDArray[np.int64]


class Factors(NamedTuple):
    """Tables of 0 and 1, row-major over their scopes, and for each variable the factors that hold it.

    Player p is the variable v = `variables[p]`, which is the first axis of factor v. Further variables, after those
    of the players, are functions of them. `scores` is laid out like `masks`, and is empty without an objective.
    """

    variables: Indices
    domains: Indices
    scope_offsets: Offsets
    scopes: Indices
    mask_offsets: Offsets
    masks: Masks
    holder_offsets: Offsets
    holders: Indices
    densities: NDArray[np.float64]
    scores: Scores

    def scope(self, factor: int) -> Indices:
        return self.scopes[self.scope_offsets[factor] : self.scope_offsets[factor + 1]]

    def mask(self, factor: int) -> Masks:
        flat = self.masks[self.mask_offsets[factor] : self.mask_offsets[factor + 1]]
        return flat.reshape(self.domains[self.scope(factor)])


def factors_of(constraints: Constraints) -> Factors:
    """One factor for each player: its best responses. Neighbours get near numbers, which spares cache misses."""
    old = constraints.arrays
    new: tuple[Any, ...] = tuple(map(np.empty_like, old))
    variables = np.full(constraints.players, -1, dtype=np.int32)
    _renumber(old, variables, new)
    factors = make_factors(variables, *new)
    objective = checked_objective(constraints)
    return factors if objective is None else factors._replace(scores=_scores(factors, objective))


def make_factors(
    variables: Indices,
    domains: Indices,
    scope_offsets: Offsets,
    scopes: Indices,
    mask_offsets: Offsets,
    masks: Masks,
    scores: Scores | None = None,
) -> Factors:
    scores = np.empty(0, dtype=np.int64) if scores is None else scores
    given = _frozen(domains, scope_offsets, scopes, mask_offsets, masks)
    holders = transpose(scope_offsets, scopes, len(domains))
    return Factors(*_frozen(variables), *given, *_frozen(*holders, _densities(mask_offsets, masks), scores))


def with_fixed(factors: Factors, fixed: Mapping[int, int]) -> Factors:
    """The factors that also hold each player in `fixed` to one strategy."""
    changed = factors._replace(masks=factors.masks.copy())
    for player, strategy in fixed.items():
        mask = changed.mask(factors.variables[player])
        mask[np.arange(len(mask)) != strategy] = 0
    changed.masks.flags.writeable = False
    return changed


def _scores(factors: Factors, objective: Objective) -> Scores:
    """Each term, spread over the mask of the player whose scope holds it."""
    scores = np.zeros(len(factors.masks), dtype=np.int64)
    hosts, scopes = factors.variables[objective.owner], factors.variables[objective.scopes]
    # Copies, so that the kernel always sees writable arrays.
    scope_offsets, value_offsets = objective.scope_offsets.copy(), objective.value_offsets.copy()
    _spread(factors, hosts, scope_offsets, scopes, value_offsets, objective.values.copy(), scores)
    return _frozen(scores)[0]


def _frozen(*arrays: NDArray[Any]) -> tuple[NDArray[Any], ...]:
    # numba compiles a kernel again for each mix of writable and read-only arrays.
    for array in arrays:
        array.flags.writeable = False
    return arrays


@lean_kernel
def _renumber(old: tuple[Any, ...], variables: Indices, new: tuple[Any, ...]) -> int:
    """Copy (domains, scope offsets, scopes, mask offsets, masks) in breadth-first order.

    The new domains serve as the queue first. A loop without branches reads each batch's data ahead, so that
    the cache misses overlap. The sum of what it reads is returned only to keep the compiler from dropping it.
    """
    domains, scope_offsets, scopes, mask_offsets, masks = old
    queue, new_scope_offsets, new_scopes, new_mask_offsets, new_masks = new
    head = tail = size = ahead = 0
    new_scope_offsets[0] = new_mask_offsets[0] = 0
    for seed in range(len(domains)):
        if variables[seed] < 0:
            variables[seed], queue[tail] = tail, seed
            tail += 1
        while head < tail:
            stop, first = min(tail, head + 256), size
            for at in range(head, stop):
                new_scope_offsets[at + 1], new_mask_offsets[at + 1] = scope_offsets[queue[at]], mask_offsets[queue[at]]
            for at in range(head, stop):
                ahead += scopes[new_scope_offsets[at + 1]] + domains[queue[at]]
                ahead += masks[new_mask_offsets[at + 1]] + masks[mask_offsets[queue[at] + 1] - 1]
            for at in range(head, stop):
                for member in range(new_scope_offsets[at + 1], scope_offsets[queue[at] + 1]):
                    new_scopes[size] = scopes[member]
                    size += 1
                new_scope_offsets[at + 1] = size
            for at in range(first, size):
                ahead += variables[new_scopes[at]]
            for at in range(first, size):
                player = new_scopes[at]
                if variables[player] < 0:
                    variables[player], queue[tail] = tail, player
                    tail += 1
                new_scopes[at] = variables[player]
            for at in range(head, stop):
                source, target = np.uint64(new_mask_offsets[at + 1]), np.uint64(new_mask_offsets[at])
                entries = np.uint64(mask_offsets[queue[at] + 1]) - source
                for entry in range(entries):
                    new_masks[target + entry] = masks[source + entry]
                new_mask_offsets[at + 1], queue[at] = target + entries, domains[queue[at]]
            head = stop
    return ahead


@kernel
def _densities(mask_offsets: Offsets, masks: Masks) -> NDArray[np.float64]:
    """Each mask's share of ones."""
    densities = np.empty(len(mask_offsets) - 1, dtype=np.float64)
    for factor in range(len(densities)):
        ones = np.uint32(0)
        for entry in range(np.uint64(mask_offsets[factor]), np.uint64(mask_offsets[factor + 1])):
            ones = np.uint32(ones + masks[entry])
        densities[factor] = ones / (mask_offsets[factor + 1] - mask_offsets[factor])
    return densities


@lean_kernel
def _spread(
    factors: Factors,
    hosts: Indices,
    scope_offsets: Offsets,
    scopes: Indices,
    value_offsets: Offsets,
    values: Scores,
    scores: Scores,
) -> None:
    """Add each term's value to every entry of its host's mask that is 1."""
    for term in range(len(hosts)):
        host = hosts[term]
        start, last = factors.mask_offsets[host], factors.scope_offsets[host + 1] - 1
        for entry in range(factors.mask_offsets[host + 1] - start):
            if factors.masks[start + entry]:
                place = 0
                for member in range(scope_offsets[term], scope_offsets[term + 1]):
                    axis, stride, domain = last, 1, factors.domains[scopes[member]]
                    while factors.scopes[axis] != scopes[member]:
                        axis, stride = axis - 1, stride * factors.domains[factors.scopes[axis]]
                    place = place * domain + entry // stride % domain
                scores[start + entry] += values[value_offsets[term] + place]
