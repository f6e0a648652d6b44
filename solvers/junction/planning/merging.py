"""Merge the rows that no remaining mask can tell apart, by splitting large masks into small ones.

A best-shot player needs to know only whether some neighbour plays 1. So as soon as two of its neighbours are done
with, a new variable takes their place in its mask: the class of their pair of strategies, given the player's own.
The class is a function of the players, so the equilibria and their number stay the same.
"""

from collections.abc import Collection
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

import numpy as np

from ....core.ragged import flatten, offsets_of, unflatten
from ..factors import Factors, make_factors
from .plan import UNIT, Plan

# A shape, and entries that are 0 where the mask is, and else 1 more than the score.
_Table = tuple[tuple[int, ...], bytes]


def merge_rows(factors: Factors, plan: Plan, spare: Collection[int] = ()) -> tuple[Factors, Plan] | None:
    """Equivalent factors and their plan, or None if no mask can be split. The masks in `spare` stay whole."""
    domains, scopes = factors.domains.tolist(), unflatten(factors.scope_offsets, factors.scopes)
    entries = (factors.scores + 1) * factors.masks if len(factors.scores) else factors.masks
    masks = [entries[start:stop].tobytes() for start, stop in pairwise(factors.mask_offsets.tolist())]
    first, position, parents = plan.first.tolist(), plan.position.tolist(), _parents(plan)
    after: list[int] = []
    split = lru_cache(maxsize=4096)(partial(_split, entries.dtype))
    for player in range(len(position)):
        scope, own = scopes[player], position[player]
        stands_for = {other: other for other in scope[1:] if first[own] <= position[other] < own}
        meetings = (
            [] if player in spare else _meetings(sorted(stands_for, key=position.__getitem__), position, first, parents)
        )
        for step, one, other in meetings:
            pair = [stands_for[one], stands_for[other]]
            table = (tuple(domains[variable] for variable in scope), masks[player])
            if step >= own or not (parts := split(table, *map(scope.index, pair))):
                break
            new = len(domains)
            (shape, masks[player]), (_, classes) = parts
            scope = scopes[player] = [*(variable for variable in scope if variable not in pair), new]
            stands_for = {member: new if old in pair else old for member, old in stands_for.items()}
            domains.append(shape[-1])
            scopes.append([player, *pair, new])
            masks.append(classes)
            after.append(step)
    if not after:
        return None
    flat, offsets = np.frombuffer(b"".join(masks), dtype=entries.dtype), offsets_of([*map(len, masks)])
    arrays = ((flat > 0).view(np.uint8), np.maximum(flat - 1, 0)) if len(factors.scores) else (flat, None)
    merged = make_factors(
        factors.variables, np.array(domains, dtype=np.int32), *flatten(scopes), offsets // entries.itemsize, *arrays
    )
    return merged, _with_steps_after(plan, after)


def _parents(plan: Plan) -> list[int]:
    parents = np.arange(1, len(plan.factor) + 1)
    parents[plan.left[plan.left != UNIT]] = np.flatnonzero(plan.left != UNIT)
    return list(parents.tolist())


def _meetings(
    players: list[int], position: list[int], first: list[int], parents: list[int]
) -> list[tuple[int, int, int]]:
    """For players in the plan's order, the step at which each one's subtree meets the next one's, earliest first."""
    meetings = []
    for one, other in pairwise(players):
        step = position[other]
        while first[step] > position[one]:
            step = parents[step]
        meetings.append((step, one, other))
    return sorted(meetings)


def _split(dtype: np.dtype[Any], table: _Table, one: int, other: int) -> tuple[_Table, _Table] | None:
    """The mask with a class as its last axis in place of these two, and the mask [own, one, other, class].

    None if there are as many classes as pairs. Pairs that the mask always forbids have no class.
    """
    shape, data = table
    mask = np.moveaxis(np.frombuffer(data, dtype=dtype).reshape(shape), (one, other), (1, 2))
    slices = mask.reshape(shape[0], shape[one] * shape[other], -1)
    classes: list[dict[bytes, int]] = [{} for _ in slices]
    cells = [
        (own, pair, classes[own].setdefault(slices[own, pair].tobytes(), len(classes[own])))
        for own, pair in np.argwhere(slices.any(axis=2)).tolist()
    ]
    count = max(map(len, classes))
    if not 0 < count < slices.shape[1]:
        return None
    owns, pairs, numbers = np.array(cells).T
    membership = np.zeros((*slices.shape[:2], count), dtype=dtype)
    membership[owns, pairs, numbers] = 1
    rest = np.zeros((shape[0], slices.shape[2], count), dtype=dtype)
    rest[owns, :, numbers] = slices[owns, pairs]
    return ((shape[0], *mask.shape[3:], count), rest.tobytes()), ((*mask.shape[:3], count), membership.tobytes())


def _with_steps_after(plan: Plan, after: list[int]) -> Plan:
    """The plan in which the i-th new factor is joined just after the step `after[i]`."""
    steps, factors = len(plan.factor), len(plan.position)
    sources = np.concatenate([np.arange(steps), after])
    order = np.argsort(sources, kind="stable")
    places = np.empty(len(order), dtype=np.int32)
    places[order] = np.arange(len(order))
    last = np.append(places[1:steps] - 1, [len(order) - 1, UNIT])
    factor = np.concatenate([plan.factor, np.arange(factors, factors + len(after))])
    left = np.concatenate([last[plan.left], places[steps:] - 1])
    position = np.concatenate([places[plan.position], places[steps:]])
    return Plan(
        factor[order].astype(np.int32), left[order].astype(np.int32), places[plan.first[sources[order]]], position
    )
