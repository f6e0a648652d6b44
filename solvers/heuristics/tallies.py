"""Running totals of the compact constraints, so that a move costs the mover's degree and never a neighbour's."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.compiled import inlined, lean_kernel
from ...core.ragged import Indices, Offsets, offsets_of, owners
from ...games.scopes import Arcs
from ..constraints.model import Constraints, Masks

# Unsigned indices spare numba's checks for negative ones.
Unsigned = NDArray[np.uint32]
Integers = NDArray[np.int64]

# The weights of a gate's input count it when it is false: those of a plain literal start at 0, a negated one's at 1.
_FALSE_INPUT = np.array([1, 0, 1])
# A rule is a sum of one such input, its root. The total 0 allows only strategy 1, and the total 1 only strategy 0.
_RULE_STARTS, _RULE_ALLOWED = np.array([0, 1]), np.array([0, 1, 1, 0], dtype=np.uint8)


class Tallies(NamedTuple):
    """The nodes are the players and then the gates. The totals are those of the sums, the rules and then the gates.

    For i from `use_offsets[n]` to `use_offsets[n + 1]`, node n adds `weights[runs[i] + values[n]]` to the total
    `targets[i]`. A gate is true when its total is 0. The totals before the gates' are checks, laid out as in `Sums`.
    """

    strategies: Indices
    use_offsets: Offsets
    targets: Integers
    runs: Integers
    weights: Integers
    owner: Indices
    segment_offsets: Offsets
    starts: Integers
    allowed_offsets: Offsets
    allowed: Masks
    costs: Integers  # How many totals each player's move looks at, leaving aside gates further up.
    values: Integers
    totals: Integers
    failing: NDArray[np.bool_]  # For each check.
    faults: Integers  # How many of each player's checks fail.
    changed: Integers  # Scratch: a stack of the nodes whose value may be out of date.
    is_changed: NDArray[np.bool_]


def tallies_of(constraints: Constraints) -> Tallies:
    """The weights must be int64. `retally` gives the tallies their first profile."""
    sums, formulas, players = constraints.sums, constraints.formulas, constraints.players
    rules, nodes = len(formulas), players + formulas.gates
    owner = np.concatenate([sums.owner, formulas.owner])
    arcs = Arcs.of(constraints, sums.owner)
    literals = np.concatenate([formulas.root, formulas.inputs])
    in_formulas = len(sums) + np.concatenate([np.arange(rules), rules + owners(formulas.gate_offsets)])
    # An owner adds 0 to its own checks, which makes it look at them when it moves.
    weights = np.concatenate([sums.weights, _FALSE_INPUT, np.zeros(constraints.strategies.max(), np.int64)])
    own_runs = np.full(len(owner), len(sums.weights) + len(_FALSE_INPUT))
    users = np.concatenate([arcs.neighbors, literals >> 1, owner])
    order, uses = np.argsort(users, kind="stable"), np.bincount(users, minlength=nodes)
    return Tallies(
        strategies=constraints.strategies,
        use_offsets=offsets_of(uses),
        targets=np.concatenate([owners(arcs.offsets), in_formulas, np.arange(len(owner))], dtype=np.int64)[order],
        runs=np.concatenate([arcs.run_offsets[:-1], len(sums.weights) + (literals & 1), own_runs])[order],
        weights=weights,
        owner=owner,
        segment_offsets=offsets_of(np.append(np.diff(sums.segment_offsets), np.full(rules, len(_RULE_STARTS)))),
        starts=np.concatenate([sums.starts, np.tile(_RULE_STARTS, rules)]),
        allowed_offsets=np.append(sums.allowed_offsets[:-1], np.full(rules, len(sums.allowed))),
        allowed=np.concatenate([sums.allowed, _RULE_ALLOWED]),
        costs=uses[:players],
        values=np.zeros(nodes, np.int64),
        totals=np.zeros(len(owner) + formulas.gates, np.int64),
        failing=np.zeros(len(owner), np.bool_),
        faults=np.zeros(players, np.int64),
        changed=np.empty(nodes, np.int64),
        is_changed=np.zeros(nodes, np.bool_),
    )


@inlined
def segment_of(starts: Integers, first: int, stop: int, total: float) -> int:
    """The last of `starts[first:stop]` that is at most `total`, or else the first."""
    while stop - first > 1:
        middle = (first + stop) >> 1
        if starts[middle] <= total:
            first = middle
        else:
            stop = middle
    return first


@inlined
def _judge(tallies: Tallies, check: int, unsatisfied: Unsigned, places: Unsigned, count: int) -> int:
    """Bring a check, and the list of `count` unsatisfied players, up to date. Returns the new count."""
    owner, first = tallies.owner[check], tallies.segment_offsets[check]
    segment = segment_of(tallies.starts, first, tallies.segment_offsets[check + 1], tallies.totals[check]) - first
    row = tallies.allowed_offsets[check] + segment * tallies.strategies[owner]
    fails = tallies.allowed[row + tallies.values[owner]] == 0
    if fails == tallies.failing[check]:
        return count
    tallies.failing[check] = fails
    tallies.faults[owner] += 1 if fails else -1
    if fails and tallies.faults[owner] == 1:
        unsatisfied[count], places[owner] = owner, count
        return count + 1
    if tallies.faults[owner] == 0:
        last, place = unsatisfied[count - 1], places[owner]
        unsatisfied[place], places[last] = last, place
        return count - 1
    return count


@lean_kernel
def retally(tallies: Tallies, profile: Indices, unsatisfied: Unsigned, places: Unsigned) -> int:
    """Start again from `profile`. Lists the unsatisfied compact players, and returns their number."""
    players, checks, count = len(profile), len(tallies.owner), int(np.int64(0))
    for target in range(len(tallies.totals)):
        tallies.totals[target] = 0
    for node in range(len(tallies.values) if checks else 0):
        value = profile[node] if node < players else int(tallies.totals[checks + node - players] == 0)
        tallies.values[node] = value
        for use in range(tallies.use_offsets[node], tallies.use_offsets[node + 1]):
            tallies.totals[tallies.targets[use]] += tallies.weights[tallies.runs[use] + value]
    for check in range(checks):
        tallies.failing[check], tallies.faults[tallies.owner[check]] = False, 0
    for check in range(checks):
        count = _judge(tallies, check, unsatisfied, places, count)
    return count


@lean_kernel
def play(tallies: Tallies, player: int, strategy: int, unsatisfied: Unsigned, places: Unsigned, count: int) -> int:
    """Change one player's strategy. Keeps the list of `count` unsatisfied players, and returns the new count."""
    gate_to_total, checks = len(tallies.owner) - len(tallies.strategies), len(tallies.owner)
    tallies.changed[0], pending = player, 1
    while pending:
        pending -= 1
        node = tallies.changed[pending]
        old, new = tallies.values[node], strategy if node == player else int(tallies.totals[node + gate_to_total] == 0)
        tallies.values[node], tallies.is_changed[node] = new, False
        if new == old:
            continue
        for use in range(tallies.use_offsets[node], tallies.use_offsets[node + 1]):
            target, run = tallies.targets[use], tallies.runs[use]
            tallies.totals[target] += tallies.weights[run + new] - tallies.weights[run + old]
            if target < checks:
                count = _judge(tallies, target, unsatisfied, places, count)
            elif not tallies.is_changed[target - gate_to_total]:
                tallies.changed[pending], tallies.is_changed[target - gate_to_total] = target - gate_to_total, True
                pending += 1
    return count
