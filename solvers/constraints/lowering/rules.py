"""Formulas as tables and sums: gate by gate where that is small, and else as the layers of a decision diagram."""

import numpy as np
from numpy.typing import NDArray

from ....core.ragged import unflatten
from ..formulas import Formulas
from .diagrams import layers_of
from .limits import Limits
from .network import FORBIDDEN, Network, Sum, Table, defining

# A rule of so few players is one table.
_SMALL_SUPPORT = 4
# A diagram with more states than this for each literal of the formula loses to the gates.
_STATES_A_LITERAL = 2
# A diagram recurses once for each player.
_LARGEST_SUPPORT = 256


def add_rules(network: Network, formulas: Formulas, limits: Limits) -> None:
    inputs = dict(enumerate(unflatten(formulas.gate_offsets, formulas.inputs), formulas.players))
    variables: dict[int, int] = {}
    for owner, root in limits.watching(zip(formulas.owner.tolist(), formulas.root.tolist(), strict=True)):
        gates = {gate + formulas.players: inputs[gate + formulas.players] for gate in formulas.gates_under(root)}
        nodes = [root >> 1, *(literal >> 1 for literals in gates.values() for literal in literals)]
        support = sorted({node for node in nodes if node < formulas.players})
        if not support:
            network.tables.append(Table((owner,), defining(np.array(1 - (root & 1)), 2)))
            continue
        read_once = len(set(nodes)) == len(nodes)
        by_gates = len(support) > _LARGEST_SUPPORT or (read_once and len(support) > _SMALL_SUPPORT)
        layers = None if by_gates else layers_of(root, gates, support, limits.check)
        if layers is None or sum(map(len, layers)) > _STATES_A_LITERAL * len(nodes):
            _add_gates(network, owner, root, gates, variables)
        else:
            _add_layers(network, owner, support, layers)


def _add_layers(network: Network, owner: int, order: list[int], layers: list[NDArray[np.int64]]) -> None:
    """A state becomes a variable where it has fewer values than the players that it stands for have together."""
    scope: tuple[int, ...] = ()
    states = np.array(0)
    for level, (player, layer) in enumerate(zip(order, layers, strict=True)):
        if np.array_equal(layer[:, 0], layer[:, 1]):
            states = layer[:, 0][states]
            continue
        width = len(layer)
        if width < states.size and len(scope) + len(order) - level > _SMALL_SUPPORT:
            state = network.new_variable(width)
            network.tables.append(Table((state, *scope), defining(states, width)))
            scope, states = (state,), np.arange(width)
        scope, states = (*scope, player), layer[states]
    network.tables.append(Table((owner, *scope), defining(states, 2)))


def _add_gates(network: Network, owner: int, root: int, gates: dict[int, list[int]], variables: dict[int, int]) -> None:
    """An AND counts its false inputs. `variables` has the gates that earlier rules made."""
    pending = [(owner, root)]
    while pending:
        output, literal = pending.pop()
        weights: dict[int, tuple[int, ...]] = {}
        for part in _conjuncts(literal >> 1, gates):
            node = part >> 1
            if node in gates and node not in variables:
                variables[node] = network.new_variable(2)
                pending.append((variables[node], 2 * node))
            member = variables.get(node, node)
            weights[member] = (1, 1) if member in weights else (0, 1) if part & 1 else (1, 0)
        outcomes = ((FORBIDDEN, 0), (0, FORBIDDEN))
        network.sums.append(Sum(output, weights, (0, 1), outcomes[::-1] if literal & 1 else outcomes))


def _conjuncts(node: int, gates: dict[int, list[int]]) -> list[int]:
    """The distinct inputs of a gate, with those that are ANDs themselves opened up."""
    seen, pending = set(), [2 * node]
    while pending:
        literal = pending.pop()
        if literal not in seen:
            seen.add(literal)
            pending += () if literal & 1 else gates.get(literal >> 1, ())
    return sorted(literal for literal in seen if literal & 1 or literal >> 1 not in gates)
