"""Circuits that compare a weighted sum of literals with constants, or take its remainder."""

from collections import deque
from collections.abc import Collection, Sequence
from itertools import combinations

from .gates import FALSE, TRUE, Circuit

# A literal, and what it adds when true.
Addend = tuple[int, int]

# A diagram propagates all that can be inferred, and adders do not. It may take this many nodes for each adder it saves.
NODES_PER_ADDER = 16


def at_least(circuit: Circuit, addends: Sequence[Addend], bounds: Collection[int]) -> dict[int, int]:
    """For each of `bounds`, from 1 to the greatest total, a literal that says whether the total reaches it."""
    # With the heaviest addends nearest the root, a diagram has the fewest nodes. Ties keep their order.
    ascending = sorted(addends, key=lambda addend: addend[1])
    adders = sum(weight.bit_count() for _, weight in addends) + len(bounds) * max(bounds, default=0).bit_length()
    layers = _needs([weight for _, weight in ascending], bounds, NODES_PER_ADDER * adders)
    if layers is not None:
        return _diagram(circuit, ascending, layers)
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
