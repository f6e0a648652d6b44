"""Masks for compact players."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from ...core.incidence import runs, select
from ...core.ragged import Offsets, offsets_of
from ...games.compact.description import frozen
from ...games.compact.expansion import context_sums
from ...games.compact.rules import case_bits, unpacked
from ...games.payoffs import summable
from ...games.scopes import Arcs, Players, by_shape, table_offsets
from .model import Constraints, Masks, Objective
from .normalising import reduced, spread

# Entries worked on at once, so that the arrays stay in the processor's cache.
_BATCH = 2**17


def tabulated(constraints: Constraints, max_entries: ArrayLike) -> Constraints:
    had_mask = constraints.has_mask
    has_mask = had_mask | (constraints.table_sizes() <= np.asarray(max_entries))
    if (has_mask == had_mask).all():
        return constraints
    sums, formulas, objective = constraints.sums, constraints.formulas, constraints.objective
    offsets = table_offsets(constraints.strategies, constraints.scope_offsets, constraints.scopes, None, has_mask)
    masks = np.empty(offsets[-1], np.uint8)
    masks[runs(offsets[:-1][had_mask], np.diff(offsets)[had_mask])] = constraints.masks
    for rule in np.flatnonzero(has_mask[formulas.owner]).tolist():
        player = formulas.owner[rule]
        masks[offsets[player] : offsets[player + 1]] = _formula_mask(constraints, rule)
    leaving = has_mask[sums.owner]
    _put_sums(constraints, np.flatnonzero(leaving), offsets, masks)
    return replace(
        constraints,
        mask_offsets=frozen(offsets),
        masks=masks,
        sums=sums.chosen(np.flatnonzero(~leaving)),
        formulas=formulas.chosen(np.flatnonzero(~has_mask[formulas.owner])),
        objective=None if objective is None else _with_terms(constraints, objective, leaving),
    )


def batches(items: Players, entries: int) -> Iterator[Players]:
    """The items, some at a time, where each stands for so many entries."""
    step = max(1, _BATCH // entries)
    return (items[start : start + step] for start in range(0, len(items), step))


def put_rows(flat: NDArray[Any], starts: Offsets, rows: NDArray[Any]) -> None:
    """Write `rows[i]`, flattened, at `starts[i]`."""
    sliding_window_view(flat, rows[0].size, writeable=True)[starts] = rows.reshape(len(starts), -1)


def _formula_mask(constraints: Constraints, rule: int) -> Masks:
    formulas = constraints.formulas
    neighbors, root = constraints.scope(formulas.owner[rule])[1:], int(formulas.root[rule])
    patterns, cases = case_bits(constraints.strategies[neighbors].tolist())
    bits, true = dict(zip(neighbors.tolist(), patterns, strict=True)), (1 << cases) - 1
    for gate in formulas.gates_under(root):
        value = true
        for literal in formulas.inputs_of(gate).tolist():
            value &= ~bits[literal >> 1] if literal & 1 else bits[literal >> 1]
        bits[formulas.players + gate] = value
    holds = bits[root >> 1] ^ (true * (root & 1))
    return unpacked(holds << cases | (holds ^ true), 2 * cases)


def _put_sums(constraints: Constraints, chosen: Players, offsets: Offsets, masks: Masks) -> None:
    """A mask is the AND of its player's sums, which are consecutive."""
    sums = constraints.sums
    for some, own, segments in _segments(constraints, chosen):
        places = sums.allowed_offsets[some, None] + own * segments
        rows = np.stack([sums.allowed[strategy:].take(places) for strategy in range(own)], axis=1)
        players = sums.owner[some]
        firsts = np.flatnonzero(np.diff(players, prepend=-1))
        if len(firsts) < len(some):
            rows, players = np.minimum.reduceat(rows, firsts, axis=0), players[firsts]
        # A batch may begin among one player's sums.
        if some[0] and sums.owner[some[0] - 1] == players[0]:
            rows[0] &= masks[offsets[players[0]] : offsets[players[0] + 1]].reshape(own, -1)
        put_rows(masks, offsets[players], rows)


def _segments(constraints: Constraints, chosen: Players) -> Iterator[tuple[Players, int, NDArray[np.int64]]]:
    """Batches of sums, with their owners' number of strategies, and the segment of each sum in each context."""
    sums = constraints.sums
    for alike, (own, *counts) in by_shape(constraints, sums.owner[chosen]):
        for some in batches(chosen[alike], own * math.prod(counts)):
            totals = context_sums(sums.weights[sums.weight_offsets[some, None] + np.arange(sum(counts))], counts)
            yield some, own, _segment_of(totals, *select(sums.segment_offsets, sums.starts, some))


def _segment_of(totals: NDArray[Any], offsets: Offsets, starts: NDArray[Any]) -> NDArray[np.int64]:
    """For each row of totals, where they fall in that list of starts."""
    most = int(np.diff(offsets).max())
    if most > 4:
        # Move each row past the one before, and search them all at once.
        step = int(totals.max()) + 1
        shifts = summable(np.array([step], dtype=object), len(totals) + 1) * np.arange(len(totals))
        found = (starts + spread(shifts, offsets)).searchsorted(totals + shifts[:, None], "right")
        return np.asarray(found - 1 - offsets[:-1, None])
    segments = np.zeros(totals.shape, np.int8)
    for later in range(1, most):
        places = offsets[:-1] + later
        segments += (totals >= starts.take(places, mode="clip")[:, None]) & (places < offsets[1:])[:, None]
    return segments.astype(np.int64)


def _with_terms(constraints: Constraints, objective: Objective, leaving: NDArray[np.bool_]) -> Objective:
    """With a term over the owner's neighbours in place of the segment values of each sum that leaves."""
    sums = constraints.sums
    valued = np.flatnonzero(leaving & (reduced(np.maximum, objective.segment_values, sums.allowed_offsets) > 0))
    terms, tables = [np.empty(0, np.int32)], [objective.values]
    for some, own, segments in _segments(constraints, valued):
        places = sums.allowed_offsets[some, None] + own * segments
        values = np.maximum.reduce([objective.segment_values[places + strategy] for strategy in range(own)])
        # The weights may skip every segment that has a value.
        matters = values.max(axis=1) > 0
        terms.append(sums.owner[some[matters]])
        tables.append(values[matters].ravel())
    owner = np.concatenate(terms)
    arcs, sizes = Arcs.of(constraints, owner), constraints.table_sizes()[owner] // constraints.strategies[owner]
    return replace(
        objective,
        owner=np.concatenate([objective.owner, owner]),
        scope_offsets=np.concatenate([objective.scope_offsets, len(objective.scopes) + arcs.offsets[1:]]),
        scopes=np.concatenate([objective.scopes, arcs.neighbors]),
        value_offsets=np.concatenate([objective.value_offsets, len(objective.values) + offsets_of(sizes)[1:]]),
        values=np.concatenate(tables),
        segment_values=objective.segment_values[spread(~leaving, sums.allowed_offsets)],
    )
