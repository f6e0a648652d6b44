"""The clauses of the players that have no mask."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ....core.incidence import runs
from ....core.ragged import Indices, Offsets, offsets_of, owners
from ...constraints.model import Constraints, Formulas
from .draft import Draft
from .shapes import Shape, sum_circuit


def add_sums(
    draft: Draft, constraints: Constraints, excuses: range, check: Callable[[], None], *, valued: bool
) -> None:
    """A circuit for each sum, made once for each shape. If `valued`, with the losses of the objective's segments."""
    sums, strategies = constraints.sums, constraints.strategies
    member_offsets, members, places = _neighbours(draft, constraints)
    sizes = strategies[members]
    literals = draft.plays(np.repeat(members, sizes), runs(np.zeros_like(sizes), sizes))
    shapes: dict[Shape, list[int]] = defaultdict(list)
    values = constraints.objective.segment_values if valued and constraints.objective is not None else None
    for index, shape in enumerate(_shapes(constraints, member_offsets, sizes, sums.weights[places], values)):
        shapes[shape].append(index)
    own_sizes = strategies[sums.owner]
    own_literals = draft.plays(np.repeat(sums.owner, own_sizes), runs(np.zeros_like(own_sizes), own_sizes))
    own_offsets = offsets_of(own_sizes)
    for shape, indices in shapes.items():
        check()
        circuit, losses = sum_circuit(shape, relaxed=bool(excuses))
        inputs = [
            own_literals[own_offsets[indices, None] + np.arange(own_sizes[indices[0]])],
            literals[sums.weight_offsets[indices, None] + np.arange(len(shape.weights))],
            *([sums.owner[indices] + excuses.start] if excuses else []),
        ]
        names = draft.add_copies(circuit, np.column_stack(inputs))
        for variable, amount in losses:
            draft.add_losses(names[:, variable].tolist(), [amount] * len(indices))


def add_formulas(draft: Draft, formulas: Formulas, excuses: range) -> None:
    """Tseitin's clauses for each gate, and two that tie each owner to its root."""
    gates = draft.fresh(formulas.gates) + np.arange(formulas.gates, dtype=np.int32)
    nodes = np.concatenate([draft.booleans.first, gates])

    def spelt(literals: Indices) -> Indices:
        return np.asarray(nodes[literals >> 1] * (1 - 2 * (literals & 1)))

    inputs = spelt(formulas.inputs)
    draft.add_rows(np.column_stack([-gates[owners(formulas.gate_offsets)], inputs]))
    draft.add(np.diff(formulas.gate_offsets) + 1, np.insert(-inputs, formulas.gate_offsets[:-1], gates))
    excused = [formulas.owner + excuses.start] if excuses else []
    for sign in (1, -1):
        draft.add_rows(np.column_stack([sign * nodes[formulas.owner], -sign * spelt(formulas.root), *excused]))


def _neighbours(draft: Draft, constraints: Constraints) -> tuple[Offsets, Indices, Offsets]:
    """Each sum's neighbours in the order of their variables, and the places of their weights in that order.

    A counter then runs along the same order as the search, and each of its gates spans a short stretch of it.
    """
    owner = constraints.sums.owner
    first, degrees = constraints.scope_offsets[owner] + 1, np.diff(constraints.scope_offsets)[owner] - 1
    offsets, members = offsets_of(degrees), constraints.scopes[runs(first, degrees)]
    order = np.lexsort((draft.booleans.first[members], owners(offsets)))
    sizes = constraints.strategies[members]
    return offsets, members[order], runs(offsets_of(sizes)[order], sizes[order])


def _shapes(
    constraints: Constraints,
    member_offsets: Offsets,
    sizes: Indices,
    weights: NDArray[np.generic],
    values: NDArray[np.generic] | None,
) -> Iterator[Shape]:
    sums = constraints.sums
    if values is None:
        segment_values = _tuples(np.zeros(len(sums) + 1, dtype=np.int64), sums.starts)
    else:
        own_sizes = constraints.strategies[sums.owner][owners(sums.segment_offsets)]
        segment_values = _tuples(sums.segment_offsets, np.maximum.reduceat(values, offsets_of(own_sizes)[:-1]))
    return map(
        Shape,
        _tuples(member_offsets, sizes),
        _tuples(sums.weight_offsets, weights),
        _tuples(sums.segment_offsets, sums.starts),
        _tuples(sums.allowed_offsets, sums.allowed),
        segment_values,
    )


def _tuples(offsets: Offsets, numbers: NDArray[np.generic]) -> Iterator[tuple[int, ...]]:
    flat = tuple(numbers.tolist())
    return (flat[start:stop] for start, stop in pairwise(offsets.tolist()))
