"""One player's compact payoffs as people write them, in Python or in JSON, and their flat form."""

import math
import re
from collections.abc import Callable, Container, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...core.errors import InputError
from ...core.ragged import flatten, offsets_of
from ..payoffs import Payoffs, exact
from .description import Description, Kind
from .rules import CONSTANTS, parse_rule

_DIGITS = re.compile(r"[0-9]{1,4000}(\.0*)?")


@dataclass(frozen=True)
class Aggregate:
    """Strategy a earns `payoffs[a][t]`, where t adds up `weights[i][x]` for each neighbour i and its strategy x.

    Weights are integers from 0, and default to the strategies' indices. The last column holds for all larger t.
    """

    payoffs: ArrayLike
    weights: Sequence[ArrayLike] | ArrayLike | None = None


@dataclass(frozen=True)
class Pairwise:
    """Strategy a earns `own[a]`, and `edges[i][a][x]` for each neighbour i and its strategy x."""

    edges: Sequence[ArrayLike] | ArrayLike
    own: ArrayLike | None = None


@dataclass(frozen=True)
class Rule:
    """The strategy, 0 or 1, that equals a Boolean formula over the neighbours earns 1, and the other 0.

    The formula has the neighbours' names, ! (not), & (and), | (or), brackets, true and false.
    """

    formula: str


Compact = Aggregate | Pairwise | Rule


def strategy_count(entry: Compact) -> int:
    """How many strategies the entry is for."""
    if isinstance(entry, Rule):
        return 2
    if isinstance(entry, Aggregate):
        return len(_filled(entry.payoffs, "the aggregate's payoffs"))
    if entry.own is not None:
        return len(_filled(entry.own, "`own`"))
    return len(_filled(_filled(entry.edges, "without `own`, `edges`")[0], "a matrix in `edges`"))


class Collector:
    """Takes the players' entries in order, and makes their description.

    The caller keeps the numbers, since only it knows whether they are words or values.
    """

    def __init__(self, names: Sequence[str]):
        self._names, self._known = names, frozenset(names)
        self._kinds: list[Kind] = []
        self._weights: list[int] = []
        self._code: list[list[int]] = []
        self.sizes: list[int] = []

    def add_table(self, shape: Sequence[int]) -> None:
        self._kinds.append(Kind.TABLE)
        self.sizes.append(math.prod(shape))

    def add(self, entry: Compact, scope: Sequence[int], shape: Sequence[int]) -> list[Any]:
        """The entry's numbers, flat. `shape` has the numbers of strategies in `scope`."""
        names, numbers = [self._names[member] for member in scope], []
        if isinstance(entry, Aggregate):
            kind, numbers = Kind.AGGREGATE, _aggregate_payoffs(entry.payoffs, shape[0])
            self._weights += _weights(entry.weights, names[1:], shape[1:])
        elif isinstance(entry, Pairwise):
            kind, numbers = Kind.PAIRWISE, _pairwise(entry, names[1:], shape)
        elif isinstance(entry.formula, str):
            kind = Kind.RULE
            self._code.append(parse_rule(entry.formula, _operands(names, shape, self._known)))
        else:
            raise InputError("a rule must be text")
        self._kinds.append(kind)
        self.sizes.append(len(numbers))
        return numbers

    def description(self, numbers: Payoffs) -> Description:
        weights = np.array(self._weights, dtype=np.int64 if max(self._weights, default=0) < 2**63 else object)
        return Description(np.array(self._kinds), offsets_of(self.sizes), numbers, weights, *flatten(self._code))


def _aggregate_payoffs(payoffs: object, own: int) -> list[Any]:
    rows = [
        _filled(row, "a row of the aggregate's payoffs")
        for row in _sized(payoffs, own, "the aggregate's payoffs", "rows, one for each of the player's strategies")
    ]
    if len(set(map(len, rows))) > 1:
        raise InputError(f"the rows of the aggregate's payoffs differ in length: {sorted(set(map(len, rows)))[:5]}")
    return list(chain.from_iterable(rows))


def _weights(weights: object, names: Sequence[str], counts: Sequence[int]) -> list[int]:
    if weights is None:
        return list(chain.from_iterable(map(range, counts)))
    flat = []
    rows = _sized(weights, len(counts), "the weights", "lists, one for each neighbour")
    for row, name, count in zip(rows, names, counts, strict=True):
        run = _sized(row, count, f"the weights of {name!r}", "integers, one for each of its strategies")
        flat += [weight if type(weight) is int and weight >= 0 else whole_weight(weight, repr(name)) for weight in run]
    return flat


def whole_weight(weight: Any, holder: str) -> int:
    """A weight as an integer. JSON hands over a decimal such as 2.0 as text."""
    with suppress(InputError):
        number = exact(Decimal(weight) if isinstance(weight, str) and _DIGITS.fullmatch(weight) else weight)
        if isinstance(number, int) and number >= 0:
            return number
    raise InputError(
        f"the weight {weight!r:.60} of {holder} must be an integer from 0; pairwise payoffs take any numbers"
    )


def _pairwise(entry: Pairwise, names: Sequence[str], shape: Sequence[int]) -> list[Any]:
    own, *counts = shape
    each = "one for each of the player's strategies"
    edges = _sized(entry.edges, len(counts), "`edges`", "matrices, one for each neighbour")
    matrices = [
        _sized(edge, own, f"the matrix for {name!r}", f"rows, {each}") for edge, name in zip(edges, names, strict=True)
    ]
    flat = []
    for strategy, value in enumerate(
        [0] * own if entry.own is None else _sized(entry.own, own, "`own`", f"payoffs, {each}")
    ):
        flat.append(value)
        for matrix, name, count in zip(matrices, names, counts, strict=True):
            flat += _sized(matrix[strategy], count, f"a row for {name!r}", "payoffs, one for each of its strategies")
    return flat


def _operands(names: Sequence[str], shape: Sequence[int], players: Container[str]) -> Callable[[str, bool], int]:
    if shape[0] != 2:
        raise InputError(f"a player with a rule needs 2 strategies, not {shape[0]}")
    places = {name: place for place, name in enumerate(names)}

    def operand(name: str, quoted: bool) -> int:
        # Players without names go by their indices, so 0 and 1 are constants only where they name nobody.
        if not quoted and name.lower() in CONSTANTS and not (name.isdigit() and name in players):
            return CONSTANTS[name.lower()]
        if name not in places:
            fault = "is not among its neighbours" if name in players else "is an unknown name"
            hint = "; for a constant, write true or false" if name in CONSTANTS else ""
            raise InputError(f"{name!r:.60} in the rule {fault}{hint}")
        if places[name] == 0:
            raise InputError("the rule reads the player itself, which only game_from_rules and .bnet files allow")
        if shape[places[name]] != 2:
            raise InputError(f"the rule reads {name!r}, who has {shape[places[name]]} strategies and not 2")
        return places[name] - 1

    return operand


def _listed(value: Any) -> Sequence[Any] | None:
    if type(value) is list:
        return value
    value = np.asarray(value).tolist() if hasattr(value, "__array__") else value
    return value if isinstance(value, Sequence) and not isinstance(value, str | bytes) else None


def _filled(value: object, what: str) -> Sequence[Any]:
    if not (items := _listed(value)):
        raise InputError(f"{what} must be a list that is not empty, not {value!r:.60}")
    return items


def _sized(value: object, size: int, what: str, parts: str) -> Sequence[Any]:
    items = _listed(value)
    if items is None or len(items) != size:
        found = f"{value!r:.60}" if items is None else f"of {len(items):,}"
        raise InputError(f"{what} must be a list of {size:,} {parts}, not {found}")
    return items
