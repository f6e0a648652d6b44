"""Reading the JSON game file."""

import math
from bisect import bisect_right
from itertools import accumulate, chain
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.ragged import flatten
from ..compact.entries import Aggregate, Collector, Compact, Pairwise, Rule
from ..game import Game, check_distinct
from ..scopes import MAX_TABLE_ENTRIES, table_offsets
from .header import brief, check_keys, parse_document
from .numbers import parse_numbers, shown

_PAYOFF_KEYS = ("payoffs", "aggregate", "pairwise", "rule")
_PLAYER_KEYS = ("name", "strategies", "neighbors", *_PAYOFF_KEYS)


def parse_json(text: str) -> Game:
    document = parse_document(text, ("title", "players"))
    players = document.get("players")
    if not isinstance(players, list) or not players:
        raise InputError('"players" must be a list of at least one player')
    names = _names(players)
    index = {name: player for player, name in enumerate(names or ())}

    def who(player: int) -> str:
        return f"player {shown(names[player]) if names else player}"

    counts, labels, scopes, keys, words = [], [], [], [], []
    player = 0
    try:
        for player, entry in enumerate(players):
            check_keys(entry, _PLAYER_KEYS)
            keys.append(_payoff_key(entry, document["version"]))
            count, own_labels = _strategies(entry.get("strategies"))
            counts.append(count)
            labels.append(own_labels)
            scopes.append(_scope(player, entry.get("neighbors"), index, len(players)))
    except InputError as error:
        raise InputError(f"{who(player)}: {error}") from None
    strategies, (scope_offsets, members) = np.array(counts), flatten(scopes)
    tabled = np.array([key == "payoffs" for key in keys])
    table_offsets(strategies, scope_offsets, members, names, tabled)
    # Default weights and payoffs come to one a strategy, so a count must be checked before they are filled in.
    if not tabled.all() and strategies.max() > len(text):
        raise InputError(f"{who(int(strategies.argmax()))}: the file is too short for {strategies.max():,} strategies")
    collector = Collector(names or list(map(str, range(len(players)))))
    try:
        for player, entry in enumerate(players):
            key, scope = keys[player], scopes[player]
            shape = [counts[member] for member in scope]
            if key == "payoffs":
                words += _table(entry.get(key), shape)
                collector.add_table(shape)
            else:
                words += _words(collector.add(_compact(key, entry[key]), scope, shape), f'"{key}"')
    except InputError as error:
        raise InputError(f"{who(player)}: {error}") from None
    payoffs = parse_numbers(words, lambda word: who(bisect_right(list(accumulate(collector.sizes)), word)))
    all_labels, title = tuple(labels) if any(labels) else None, document.get("title") or ""
    return Game(
        strategies, scope_offsets, members, None, names, all_labels, title, description=collector.description(payoffs)
    )


def _payoff_key(entry: dict[str, Any], version: int) -> str:
    """The key under which a player has its payoffs."""
    given = [key for key in _PAYOFF_KEYS if entry.get(key) is not None]
    if version == 1:
        if set(given) - {"payoffs"}:
            raise InputError(f'"{given[-1]}" needs "version": 2')
        return "payoffs"
    if len(given) != 1:
        raise InputError(f"a player has exactly one of {', '.join(_PAYOFF_KEYS)}, not {' and '.join(given) or 'none'}")
    return given[0]


def _compact(key: str, value: Any) -> Compact:
    if key == "rule":
        return Rule(value)
    needed, optional = ("payoffs", "weights") if key == "aggregate" else ("edges", "own")
    if not isinstance(value, dict):
        raise InputError(f'"{key}" must be an object with "{needed}" and perhaps "{optional}", not {brief(value)}')
    check_keys(value, (needed, optional))
    if key == "pairwise":
        return Pairwise(value.get(needed, []), value.get(optional))
    if needed not in value:
        raise InputError(f'"{key}" lacks "{needed}"')
    return Aggregate(value[needed], value.get(optional))


def _names(players: list[Any]) -> tuple[str, ...] | None:
    for player, entry in enumerate(players):
        if not isinstance(entry, dict):
            raise InputError(f"player {player} must be an object, not {brief(entry)}")
        if not isinstance(entry.get("name"), str | None):
            raise InputError(f'player {player}: "name" must be text in quotes, not {brief(entry["name"])}')
    given = [entry.get("name") for entry in players]
    if all(name is None for name in given):
        return None
    names = tuple(str(player) if name is None else name for player, name in enumerate(given))
    check_distinct(names, "the players' names")
    return names


def _strategies(value: object) -> tuple[int, tuple[str, ...] | None]:
    if type(value) is int and value > MAX_TABLE_ENTRIES:
        raise InputError(f"{shown(value)} strategies; the limit is {MAX_TABLE_ENTRIES:,}")
    if type(value) is int and value > 0:
        return value, None
    if isinstance(value, list) and value and all(type(label) in (str, int) for label in value):
        return len(value), tuple(map(str, value))
    raise InputError('"strategies" must be a count of at least 1, or a list of labels')


def _scope(player: int, neighbors: object, index: dict[str, int], players: int) -> list[int]:
    if not isinstance(neighbors, list | None):
        raise InputError(f'"neighbors" must be a list of names or indices, not {brief(neighbors)}')
    scope = {player: None}
    for neighbor in neighbors or ():
        other = index.get(neighbor) if isinstance(neighbor, str) else neighbor
        if type(other) is not int or not 0 <= other < players:
            raise InputError(f"unknown neighbour {brief(neighbor)}; give a name, or an index from 0 to {players - 1}")
        if other in scope:
            fault = "is the player itself" if other == player else "is repeated"
            raise InputError(f"the neighbour {brief(neighbor)} {fault}")
        scope[other] = None
    return list(scope)


def _table(values: object, shape: list[int]) -> list[str]:
    """The words of a flat or nested table."""
    if not isinstance(values, list):
        raise InputError(f'"payoffs" must be a list of {math.prod(shape):,} numbers')
    if values and isinstance(values[0], list):
        rows = [values]
        for axis, size in enumerate(shape):
            if not all(isinstance(row, list) and len(row) == size for row in rows):
                raise InputError(f"the nested payoffs must have the shape {_times(shape)}, but axis {axis} differs")
            rows = list(chain.from_iterable(rows))
        values = rows
    if len(values) != math.prod(shape):
        raise InputError(f"{len(values):,} payoffs, where a table of {_times(shape)} needs {math.prod(shape):,}")
    return _words(values, "the table")


def _words(values: list[Any], what: str) -> list[str]:
    if not set(map(type, values)) <= {int, str}:
        fault = next(value for value in values if type(value) not in (int, str))
        raise InputError(f"{what} holds {brief(fault)} where a payoff belongs")
    return list(map(str, values))


def _times(shape: list[int]) -> str:
    return " x ".join(map(str, shape))
