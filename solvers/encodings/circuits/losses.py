"""The objective's table terms, as what each loses against its greatest value."""

import numpy as np
from numpy.typing import NDArray

from ....core.incidence import pair_codes, runs
from ....core.ragged import Indices, Offsets, offsets_of, owners
from ...constraints.model import Constraints, Objective
from ...constraints.sums import Numbers
from .draft import Draft


def add_terms(draft: Draft, constraints: Constraints, objective: Objective) -> None:
    """A term of one player loses on that player's own literals. Any other gets a staircase of variables.

    There is a step for each amount that the term can lose. An entry makes its own step true, and that the lower ones.
    """
    terms = owners(objective.value_offsets)
    losses = np.maximum.reduceat(objective.values, objective.value_offsets[:-1])[terms] - objective.values
    entries = np.flatnonzero((losses > 0) & _possible(constraints, objective))
    terms, losses = terms[entries], losses[entries]
    entries -= objective.value_offsets[terms]
    arities = np.diff(objective.scope_offsets)[terms]
    steps = np.zeros(len(entries), dtype=np.int64)
    steps[arities > 1] = _staircases(draft, terms[arities > 1], losses[arities > 1])
    for arity in np.unique(arities).tolist():
        chosen = arities == arity
        players = objective.scopes[objective.scope_offsets[terms[chosen], None] + np.arange(arity)]
        sizes = constraints.strategies[players].astype(np.int64)
        strides = np.cumprod(sizes[:, ::-1], axis=1)[:, ::-1] // sizes
        played = draft.plays(players, entries[chosen, None] // strides % sizes)
        if arity == 1:
            draft.add_losses(played.ravel().tolist(), losses[chosen].tolist())
        else:
            draft.add_rows(np.column_stack([-played, steps[chosen]]))


def _staircases(draft: Draft, terms: Indices, losses: Numbers) -> Offsets:
    """The step of each entry."""
    amounts, ranks = np.unique(losses, return_inverse=True)
    codes, steps = np.unique(pair_codes(terms, ranks), return_inverse=True)
    variables = draft.fresh(len(codes)) + np.arange(len(codes))
    heights = amounts[codes & 0xFFFFFFFF]
    upper = np.flatnonzero(np.diff(codes >> 32) == 0) + 1
    rises = heights.copy()
    rises[upper] -= heights[upper - 1]
    draft.add_rows(np.column_stack([-variables[upper], variables[upper - 1]]))
    draft.add_losses(variables.tolist(), rises.tolist())
    return np.asarray(variables[steps])


def _possible(constraints: Constraints, objective: Objective) -> NDArray[np.bool_]:
    """For each entry, False if its term has the scope of the owner's mask, and that forbids it."""
    arities, sizes = np.diff(objective.scope_offsets), np.diff(objective.value_offsets)
    owner = objective.owner
    same = (arities == np.diff(constraints.scope_offsets)[owner]) & constraints.has_mask[owner]
    terms = np.flatnonzero(same)
    mine = objective.scopes[runs(objective.scope_offsets[terms], arities[terms])]
    owned = constraints.scopes[runs(constraints.scope_offsets[owner[terms]], arities[terms])]
    same[terms[owners(offsets_of(arities[terms]))[mine != owned]]] = False
    possible = np.ones(len(objective.values), dtype=np.bool_)
    places = runs(constraints.mask_offsets[owner[same]], sizes[same])
    possible[runs(objective.value_offsets[:-1][same], sizes[same])] = constraints.masks[places]
    return possible
