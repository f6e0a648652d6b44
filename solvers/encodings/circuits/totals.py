"""Circuits that compare a weighted sum of literals with constants, or take its remainder."""

from collections import deque
from collections.abc import Collection, Sequence
from itertools import combinations, zip_longest

from .gates import FALSE, TRUE, Circuit

# A literal, and what it adds when true.
Addend = tuple[int, int]

# Diagrams and sorting networks propagate far more than adders do, so they may be this many times as large.
NODES_PER_ADDER = 32
COMPARATORS_PER_ADDER = 36


def at_least(circuit: Circuit, addends: Sequence[Addend], bounds: Collection[int]) -> dict[int, int]:
    """For each of `bounds`, from 1 to the greatest total, a literal that says whether the total reaches it."""
    # With the heaviest addends nearest the root, a diagram has the fewest nodes. Ties keep their order.
    ascending = sorted(addends, key=lambda addend: addend[1])
    adders = sum(weight.bit_count() for _, weight in addends) + len(bounds) * max(bounds, default=0).bit_length()
    layers = _needs([weight for _, weight in ascending], bounds, NODES_PER_ADDER * adders)
    if layers is not None:
        return _diagram(circuit, ascending, layers)
    if (total := sum(weight for _, weight in addends)) * total.bit_length() ** 2 <= 4 * COMPARATORS_PER_ADDER * adders:
        unary = _sorted(circuit, [literal for literal, weight in addends for _ in range(weight)], max(bounds))
        return {bound: unary[bound - 1] for bound in bounds}
    bits = _binary_total(circuit, addends)
    return {bound: _reaches(circuit, bits, bound) for bound in bounds}


def remainders(circuit: Circuit, choices: Sequence[Sequence[Addend]], modulus: int) -> list[int]:
    """A literal for each remainder of the total. Exactly one literal of each of `choices` must be true."""
    states = [TRUE] + [FALSE] * (modulus - 1)
    for cases in choices:
        if modulus == 2:
            odd = circuit.any_of(literal for literal, weight in cases if weight % 2)
            states[1] = odd if states[1] == FALSE else states[1] if odd == FALSE else circuit.odd(states[1], odd)
            states[0] = -states[1]
            continue
        before, states = states, [circuit.fresh() for _ in range(modulus)]
        for one, other in combinations(states, 2):
            circuit.require(-one, -other)
        for remainder, state in enumerate(before):
            for literal, weight in cases:
                after = states[(remainder + weight) % modulus]
                circuit.require(-state, -literal, after)
                circuit.require(state, -literal, -after)
    return states


def _needs(weights: Sequence[int], bounds: Collection[int], most: int) -> list[set[int]] | None:
    """For each i, the totals that the addends up to i may be asked to reach. None if there are more than `most`."""
    layers, needs, greatest = [], set(bounds), sum(weights)
    for weight in reversed(weights):
        layers.append(needs)
        most -= len(needs)
        if most < 0:
            return None
        greatest -= weight
        needs = {rest for need in needs for rest in (need, need - weight) if 0 < rest <= greatest}
    return layers[::-1]


def _diagram(circuit: Circuit, addends: Sequence[Addend], layers: list[set[int]]) -> dict[int, int]:
    """A reduced ordered decision diagram. With equal weights it is the sequential counter."""
    reached: dict[int, int] = {}
    for (literal, weight), needs in zip(addends, layers, strict=True):
        reached = {
            need: circuit.choice(literal, reached[need - weight] if need > weight else TRUE, reached.get(need, FALSE))
            for need in sorted(needs)
        }
    return reached


def _sorted(circuit: Circuit, literals: list[int], most: int) -> list[int]:
    """The first `most` values in descending order, by Batcher's network of about n log²n / 4 comparators."""
    if len(literals) < 2:
        return literals
    half = len(literals) // 2
    return _merged(circuit, _sorted(circuit, literals[:half], most), _sorted(circuit, literals[half:], most), most)


def _merged(circuit: Circuit, first: list[int], second: list[int], most: int) -> list[int]:
    """The first `most` values of two descending lists together."""
    if not first or not second or not most:
        return (first + second)[:most]
    if len(first) == len(second) == 1:
        merged, pairs = [], [(first[0], second[0])]
    else:
        evens = _merged(circuit, first[::2], second[::2], most // 2 + 1)
        odds = _merged(circuit, first[1::2], second[1::2], most // 2)
        merged, pairs = evens[:1], list(zip_longest(evens[1:], odds, fillvalue=FALSE))
    for pair in pairs:
        merged += [circuit.any_of(pair), circuit.all_of(pair)]
    return merged[: min(most, len(first) + len(second))]


def _binary_total(circuit: Circuit, addends: Sequence[Addend]) -> list[int]:
    """The bits of the total, lowest first, by full and half adders."""
    bits: list[int] = []
    carries: list[int] = []
    for place in range(sum(weight for _, weight in addends).bit_length()):
        column = deque([*(literal for literal, weight in addends if weight >> place & 1), *carries])
        carries = []
        while len(column) > 1:
            taken = [column.popleft() for _ in range(min(len(column), 3))]
            column.append(circuit.odd(*taken))
            carries.append(circuit.two_of(*taken))
        bits.append(column[0] if column else FALSE)
    return bits


def _reaches(circuit: Circuit, bits: Sequence[int], bound: int) -> int:
    reached = TRUE
    for place, bit in enumerate(bits):
        reached = (circuit.all_of if bound >> place & 1 else circuit.any_of)((bit, reached))
    return reached
