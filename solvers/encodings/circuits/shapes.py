"""The circuit of one sum. It depends only on the sum's shape, which many players of a game may share."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from .gates import FALSE, TRUE, Circuit
from .totals import Addend, at_least, remainders

_LARGEST_MODULUS = 16


class Shape(NamedTuple):
    """A sum without its players: the neighbours' numbers of strategies, and then flat arrays as in `Sums`.

    `values` has the objective's value of each segment, or is empty.
    """

    sizes: tuple[int, ...]
    weights: tuple[int, ...]
    starts: tuple[int, ...]
    allowed: tuple[int, ...]
    values: tuple[int, ...]


class _Rule(NamedTuple):
    """One of the literals `unless` is true, or else the total lies in no segment that is `barred`."""

    unless: tuple[int, ...]
    barred: list[bool]


def sum_circuit(shape: Shape, *, relaxed: bool) -> tuple[Circuit, list[Addend]]:
    """The circuit, and the variables that it makes true for each loss against the segments' greatest value.

    Its inputs say "plays this strategy", for the owner and then as the weights go. If `relaxed`, the excuse follows.
    """
    own = len(shape.allowed) // len(shape.starts)
    circuit = Circuit(own + len(shape.weights) + relaxed)
    excuse = circuit.inputs if relaxed else FALSE
    rules = [_Rule((-(1 + a), excuse), [not allowed for allowed in shape.allowed[a::own]]) for a in range(own)]
    losses = []
    for lower, higher in pairwise(sorted(set(shape.values))):
        losses.append((circuit.fresh(), higher - lower))
        rules.append(_Rule((losses[-1][0],), [value < higher for value in shape.values]))
    cases = list(enumerate(shape.weights, start=own + 1))
    if modulus := _period(shape, rules):
        for remainder, literal in enumerate(remainders(circuit, _by_neighbour(cases, shape), modulus)):
            for rule in rules:
                if rule.barred[remainder]:
                    circuit.require(*rule.unless, -literal)
    elif max(shape.sizes, default=0) <= 2:
        _bar_intervals(circuit, [case for case in cases if case[1]], shape.starts, rules)
    else:
        steps = [step for choice in _by_neighbour(cases, shape) for step in _steps(circuit, choice)]
        _bar_intervals(circuit, steps, shape.starts, rules)
    return circuit, losses


def _by_neighbour(cases: list[Addend], shape: Shape) -> list[list[Addend]]:
    """The literals and weights of each neighbour who makes a difference."""
    bounds = pairwise(accumulate(shape.sizes, initial=0))
    return [cases[start:stop] for start, stop in bounds if any(shape.weights[start:stop])]


def _period(shape: Shape, rules: Sequence[_Rule]) -> int | None:
    """A small m such that the rules depend only on the total modulo m, as in a parity game."""
    segments = len(shape.starts)
    moduli = range(2, min(segments // 2, _LARGEST_MODULUS) + 1)
    modulus = next((m for m in moduli if all(rule.barred[m:] == rule.barred[:-m] for rule in rules)), None)
    if modulus is None or shape.starts[-1] != segments - 1:
        return None
    # Each total must have a segment to itself, the greatest too.
    bounds = pairwise(accumulate(shape.sizes, initial=0))
    return modulus if sum(max(shape.weights[start:stop]) for start, stop in bounds) < segments else None


def _steps(circuit: Circuit, choice: Sequence[Addend]) -> Iterator[Addend]:
    """A neighbour's weight as a staircase: a literal for each weight that it may reach, with the rise to it."""
    for lower, higher in pairwise(sorted({weight for _, weight in choice})):
        above = [literal for literal, weight in choice if weight >= higher]
        below = [literal for literal, weight in choice if weight < higher]
        yield (circuit.any_of(above) if len(above) <= len(below) else -circuit.any_of(below)), higher - lower


def _bar_intervals(circuit: Circuit, addends: list[Addend], starts: Sequence[int], rules: Sequence[_Rule]) -> None:
    """Keep the total out of each run of barred segments. "Any", "all" and their negations need no gate."""
    literals, weights = [literal for literal, _ in addends], [weight for _, weight in addends]
    negated, lightest, beyond = [-literal for literal in literals], min(weights, default=0), sum(weights) + 1
    gated = []
    for unless, low, high in _intervals([*starts, beyond], rules):
        if low == 0 and high == beyond:
            circuit.require(*unless)
        elif low == 0 and high <= lightest:
            circuit.require(*unless, *literals)
        elif high == beyond and low >= beyond - lightest:
            circuit.require(*unless, *negated)
        elif low == 0 and high >= beyond - lightest:
            circuit.require_each(unless, literals)
        elif high == beyond and low <= lightest:
            circuit.require_each(unless, negated)
        else:
            gated.append((unless, low, high))
    bounds = {bound for _, low, high in gated for bound in (low, high)} - {0, beyond}
    reached = {0: TRUE, beyond: FALSE} | (at_least(circuit, addends, bounds) if bounds else {})
    for unless, low, high in gated:
        if reached[low] != reached[high]:  # They are one gate if the weights skip over the run.
            circuit.require(*unless, -reached[low], reached[high])


def _intervals(limits: Sequence[int], rules: Sequence[_Rule]) -> Iterator[tuple[tuple[int, ...], int, int]]:
    """For each run of barred segments: the rule's way out, the first total of the run, and the first after it."""
    for rule in rules:
        segment = 0
        for barred, run in groupby(rule.barred):
            first, segment = segment, segment + len(list(run))
            if barred:
                yield rule.unless, limits[first], limits[segment]
