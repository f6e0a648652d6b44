"""Boolean networks as games whose equilibria are the fixed points."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ..core.errors import InputError
from ..core.ragged import flatten, offsets_of
from .compact.description import Description, Kind
from .compact.rules import CONSTANTS, FALSE, case_bits, evaluate, parse_rule, unpacked
from .game import Game
from .payoffs import Payoffs, join_payoffs

# A rule that reads its own variable is tried on every input if it reads no more others than this.
_TRIED_REGULATORS = 12


@dataclass(frozen=True)
class _Player:
    """It has a table, or else code over its neighbours."""

    neighbors: list[int]
    code: list[int] | None = None
    table: Payoffs | None = None


def game_from_rules(rules: Mapping[str, str], *, title: str = "") -> Game:
    """The game whose equilibria are the fixed points of a Boolean network, such as `{"a": "b & !c", "b": "a"}`.

    A name without a rule is an input, and free. A rule may read its own variable; where that takes an extra player,
    it is named "NAME (copy)" and comes after the variables.
    """
    return boolean_game(((f"player {name!r}", name, text) for name, text in rules.items()), title)


def boolean_game(rules: Iterable[tuple[str, str, str]], title: str = "") -> Game:
    """Each rule is its place for messages, its variable and its formula. The variables differ."""
    listed = list(rules)
    if not listed:
        raise InputError("a Boolean network needs at least one rule")
    index = {name: variable for variable, (_, name, _) in enumerate(listed)}
    ruled = [_parsed(place, name, text, index) for place, name, text in listed]
    names, players, copies = list(index), [], []
    for variable, (regulators, code) in enumerate(ruled):
        player = _Player(regulators, code) if variable not in regulators else _without_loop(variable, regulators, code)
        if player is None:
            # The rule reads a copy, which equals the variable in every equilibrium.
            player = _Player([len(names) if other == variable else other for other in regulators], code)
            copies.append(_Player([variable], [0]))
            names.append(f"{names[variable]} (copy)")
        players.append(player)
    inputs = [_Player([], table=np.ones(2, np.int8))] * (len(index) - len(ruled))
    return _game(players + inputs + copies, tuple(names), title)


def _parsed(place: str, name: str, text: str, index: dict[str, int]) -> tuple[list[int], list[int]]:
    """The variables that a rule reads, and its code over them. `index` gains the names that are new."""
    regulators: dict[int, int] = {}

    def operand(word: str, quoted: bool) -> int:
        if not quoted and word.lower() in CONSTANTS:
            return CONSTANTS[word.lower()]
        if not quoted and word not in index and word.replace(".", "").isdigit():
            raise InputError(f"{word:.40} is no constant and has no rule; a variable is 0 or 1")
        return regulators.setdefault(index.setdefault(word, len(index)), len(regulators))

    try:
        if not isinstance(name, str) or not isinstance(text, str):
            raise InputError("a variable's name and its rule must be text")
        if name.lower() in CONSTANTS:
            raise InputError(f"{name!r} is a constant, and cannot have a rule")
        code = parse_rule(text, operand)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return list(regulators), code


def _without_loop(variable: int, regulators: list[int], code: list[int]) -> _Player | None:
    """A player whose best responses are the values that the rule keeps. None if it may keep neither."""
    own = regulators.index(variable)
    others = regulators[:own] + regulators[own + 1 :]
    if len(others) > _TRIED_REGULATORS:
        return None
    bits, cases = case_bits([2] * len(others))
    true = (1 << cases) - 1
    from_0, from_1 = (evaluate(code, [*bits[:own], value, *bits[own:]], true) for value in (0, true))
    if from_0 == from_1:
        return _Player(others, [FALSE if item == own else item - (item > own) for item in code])
    if from_0 & ~from_1:
        return None
    return _Player(others, table=unpacked(from_1 << cases | (from_0 ^ true), 2 * cases).view(np.int8))


def _game(players: list[_Player], names: tuple[str, ...], title: str) -> Game:
    description = Description(
        np.array([Kind.RULE if player.table is None else Kind.TABLE for player in players]),
        offsets_of([0 if player.table is None else len(player.table) for player in players]),
        join_payoffs([player.table for player in players if player.table is not None]),
        np.empty(0, np.int8),
        *flatten(player.code for player in players if player.code is not None),
    )
    scopes = flatten([number, *player.neighbors] for number, player in enumerate(players))
    return Game(np.full(len(players), 2), *scopes, names=names, title=title, description=description)
