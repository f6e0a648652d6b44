"""Constraints that a player's strategy equals a Boolean formula."""

from dataclasses import dataclass

import numpy as np

from ...core.incidence import Integers, select
from ...core.ragged import Indices, Offsets


@dataclass(frozen=True, eq=False)
class Formulas:
    """Player `owner[r]` must play 1 if the literal `root[r]` is true, and 0 if not. Owners ascend.

    A literal is 2 * node, or 2 * node + 1 for its negation. A node below `players` is true when that player, who has
    two strategies, plays 1. Node `players + g` is gate g, the AND of the literals `inputs_of(g)`. Those ascend, name
    each node at most once, and name only players and earlier gates.

    A gate has at least two inputs, except that a constant root is the gate with none (true), or its negation.
    No two gates are equal, so formulas share them, and every gate is under some root. A formula reads only its
    owner's neighbours, though perhaps not all of them.
    """

    players: int
    owner: Indices
    root: Indices
    gate_offsets: Offsets
    inputs: Indices

    @classmethod
    def none(cls) -> "Formulas":
        nothing = np.empty(0, np.int32)
        return cls(0, nothing, nothing, np.zeros(1, np.int64), nothing)

    def __len__(self) -> int:
        return len(self.owner)

    @property
    def gates(self) -> int:
        return len(self.gate_offsets) - 1

    def inputs_of(self, gate: int) -> Indices:
        return self.inputs[self.gate_offsets[gate] : self.gate_offsets[gate + 1]]

    def gates_under(self, *literals: int) -> list[int]:
        """The gates that the literals depend on, ascending, so that each comes after its inputs."""
        found: set[int] = set()
        pending = list(literals)
        while pending:
            gate = (pending.pop() >> 1) - self.players
            if gate >= 0 and gate not in found:
                found.add(gate)
                pending += self.inputs_of(gate).tolist()
        return sorted(found)

    def chosen(self, rules: Integers) -> "Formulas":
        """Only these formulas, which ascend, and the gates under them."""
        kept = np.array(self.gates_under(*self.root[rules].tolist()), dtype=np.int64)
        nodes = np.arange(self.players + self.gates, dtype=np.int32)
        nodes[self.players + kept] = self.players + np.arange(len(kept))
        offsets, inputs = select(self.gate_offsets, self.inputs, kept)
        root, inputs = (2 * nodes[literals >> 1] + (literals & 1) for literals in (self.root[rules], inputs))
        return Formulas(self.players, self.owner[rules], root, offsets, inputs)
