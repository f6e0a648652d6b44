"""The JSON game file."""

import json
import math
from bisect import bisect_right
from itertools import chain
from typing import Any, BinaryIO

import numpy as np

from ...core.errors import InputError
from ...core.ragged import flatten, unflatten
from ..game import MAX_TABLE_ENTRIES, Game, check_distinct, table_offsets
from .header import FORMAT, VERSION, brief, check_keys, parse_document
from .numbers import number_words, parse_numbers, shown

_PLAYER_KEYS = ("name", "strategies", "neighbors", "payoffs")
_PLAYERS_AT_ONCE = 4096


def parse_json(text: str) -> Game:
    document = parse_document(text, ("title", "players"))
    players = document.get("players")
    if not isinstance(players, list) or not players:
        raise InputError('"players" must be a list of at least one player')
    names = _names(players)
    index = {name: player for player, name in enumerate(names or ())}

    def who(player: int) -> str:
        return f"player {shown(names[player]) if names else player}"

    counts, labels, scopes, words = [], [], [], []
    player = 0
    try:
        for player, entry in enumerate(players):
            check_keys(entry, _PLAYER_KEYS)
            count, own_labels = _strategies(entry.get("strategies"))
            counts.append(count)
            labels.append(own_labels)
            scopes.append(_scope(player, entry.get("neighbors"), index, len(players)))
    except InputError as error:
        raise InputError(f"{who(player)}: {error}") from None
    strategies, (scope_offsets, members) = np.array(counts), flatten(scopes)
    offsets = table_offsets(strategies, scope_offsets, members, names).tolist()
    try:
        for player, entry in enumerate(players):
            words += _table(entry.get("payoffs"), [counts[member] for member in scopes[player]])
    except InputError as error:
        raise InputError(f"{who(player)}: {error}") from None
    payoffs = parse_numbers(words, lambda word: who(bisect_right(offsets, word) - 1))
    title = document.get("title") or ""
    return Game(strategies, scope_offsets, members, payoffs, names, tuple(labels) if any(labels) else None, title)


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
    if not set(map(type, values)) <= {int, str}:
        fault = next(value for value in values if type(value) not in (int, str))
        raise InputError(f"a table of {_times(shape)} holds {brief(fault)} where a payoff belongs")
    return list(map(str, values))


def _times(shape: list[int]) -> str:
    return " x ".join(map(str, shape))


def write_json(game: Game, file: BinaryIO) -> None:
    """One player a line, with flat tables."""
    title = f', "title": {_quoted(game.title)}' if game.title else ""
    file.write(f'{{"format": "{FORMAT}", "version": {VERSION}{title},\n "players": [\n'.encode())
    handles = list(map(_quoted, game.names) if game.names else map(str, range(game.players)))
    for first in range(0, game.players, _PLAYERS_AT_ONCE):
        stop = min(first + _PLAYERS_AT_ONCE, game.players)
        file.write(",\n".join(_lines(game, handles, first, stop)).encode())
        file.write(b",\n" if stop < game.players else b"\n ]}\n")


def _lines(game: Game, handles: list[str], first: int, stop: int) -> list[str]:
    starts, bounds = game.scope_offsets[first : stop + 1], game.payoff_offsets[first : stop + 1]
    scopes = unflatten(starts - starts[0], game.scopes[starts[0] : starts[-1]])
    words = number_words(game.payoffs[bounds[0] : bounds[-1]])
    if game.payoffs.dtype == object:
        words = [f'"{word}"' if "/" in word else word for word in words]
    offsets = (bounds - bounds[0]).tolist()
    lines = []
    for row, (player, *neighbors) in enumerate(scopes):
        name = f'"name": {handles[player]}, ' if game.names else ""
        labels = game.labels[player] if game.labels else None
        lines.append(
            f'  {{{name}"strategies": {_quoted(labels) if labels else game.strategies[player]}, '
            f'"neighbors": [{", ".join([handles[other] for other in neighbors])}], '
            f'"payoffs": [{", ".join(words[offsets[row] : offsets[row + 1]])}]}}'
        )
    return lines


_quoted = json.JSONEncoder(ensure_ascii=False).encode
