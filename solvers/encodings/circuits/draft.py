"""A formula while it is being written."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ....core.ragged import Indices, offsets_of
from ..booleans import Booleans
from ..cnf import Cnf
from .gates import Circuit


class Draft:
    """Clauses over the players' variables and any that were added after them.

    `losses[literal]` is what the objective loses when that literal is true.
    """

    def __init__(self, booleans: Booleans, strategies: Indices):
        self.booleans, self.strategies = booleans, strategies
        self.variables = booleans.count
        self.losses: dict[int, int] = {}
        self._parts: list[tuple[ArrayLike, ArrayLike]] = [block.domain_clauses() for block in booleans.blocks]
        self._offsets = offsets_of(strategies)
        self._plays = np.zeros(self._offsets[-1], dtype=np.int32)

    def fresh(self, count: int) -> int:
        """The first of `count` new variables."""
        self.variables += count
        return self.variables - count + 1

    def add(self, lengths: ArrayLike, literals: ArrayLike) -> None:
        self._parts.append((lengths, literals))

    def add_rows(self, clauses: NDArray[np.integer]) -> None:
        """Add clauses of one length."""
        self.add(np.full(len(clauses), clauses.shape[1]), clauses.ravel())

    def add_copies(self, circuit: Circuit, inputs: NDArray[np.integer]) -> Indices:
        """Add the circuit once for each row of literals. Column v of the result is each copy's variable v."""
        copies, gates = len(inputs), circuit.variables - circuit.inputs
        own = self.fresh(copies * gates) + np.arange(copies * gates).reshape(copies, gates)
        names: Indices = np.column_stack([np.zeros(copies, np.int32), inputs, own]).astype(np.int32)
        self.add(np.tile(circuit.lengths, copies), _renamed(np.array(circuit.literals, dtype=np.int32), names).ravel())
        return names

    def add_losses(self, literals: list[int], amounts: list[int]) -> None:
        for literal, amount in zip(literals, amounts, strict=True):
            self.losses[literal] = self.losses.get(literal, 0) + amount

    def plays(self, players: NDArray[np.integer], strategies: NDArray[np.integer]) -> Indices:
        """For each player, a literal that is true exactly when it plays that strategy."""
        places = self._offsets[players] + strategies
        if not self._plays[places].all():
            unnamed = np.zeros(len(self.strategies), dtype=np.bool_)
            unnamed[players[self._plays[places] == 0]] = True
            self._name_strategies(unnamed)
        return np.asarray(self._plays[places])

    def cnf(self) -> Cnf:
        return Cnf.of(self.variables, self._parts)

    def _name_strategies(self, wanted: NDArray[np.bool_]) -> None:
        for block in self.booleans.blocks:
            chosen = wanted[block.players]
            if not chosen.any():
                continue
            literals = block.variables()[chosen]
            if not block.one_hot:
                decoder, outputs = _decoder(block.strategies)
                literals = _renamed(outputs, self.add_copies(decoder, literals))
            self._plays[self._offsets[block.players[chosen], None] + np.arange(block.strategies)] = literals


def _decoder(strategies: int) -> tuple[Circuit, Indices]:
    """A circuit whose inputs are a strategy's bits, and its literal for each strategy."""
    circuit = Circuit((strategies - 1).bit_length())
    bits = range(circuit.inputs)
    outputs = [circuit.all_of(bit + 1 if a >> bit & 1 else -bit - 1 for bit in bits) for a in range(strategies)]
    if strategies == 1:
        outputs = [circuit.fresh()]
    if strategies != 2:
        circuit.require(*outputs)
    return circuit, np.array(outputs, dtype=np.int32)


def _renamed(literals: Indices, names: Indices) -> Indices:
    """A circuit's literals in each of its copies."""
    return np.asarray(names[:, np.abs(literals)] * np.sign(literals))
