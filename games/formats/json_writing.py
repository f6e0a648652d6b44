"""Writing the JSON game file: one player a line."""

import json
from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, islice, pairwise
from typing import BinaryIO

from ...core.ragged import unflatten
from ..compact.description import Kind
from ..compact.rules import rule_text
from ..game import Game
from .header import FORMAT, version_of
from .numbers import number_words

_PLAYERS_AT_ONCE = 4096
_quoted = json.JSONEncoder(ensure_ascii=False).encode


def write_json(game: Game, file: BinaryIO) -> None:
    title = f', "title": {_quoted(game.title)}' if game.title else ""
    file.write(f'{{"format": "{FORMAT}", "version": {version_of(game)}{title},\n "players": [\n'.encode())
    lines = _Lines(game)
    for first in range(0, game.players, _PLAYERS_AT_ONCE):
        stop = min(first + _PLAYERS_AT_ONCE, game.players)
        file.write(",\n".join(lines.between(first, stop)).encode())
        file.write(b",\n" if stop < game.players else b"\n ]}\n")


class _Lines:
    """The players' lines, which must be asked for in order."""

    def __init__(self, game: Game):
        self._game, self._counts = game, game.strategies.tolist()
        self._handles = list(map(_quoted, game.names) if game.names else map(str, range(game.players)))
        self._weights = iter(number_words(game.description.weights))
        self._formulas = map(game.description.formula, range(len(game.description.code_offsets) - 1))

    def between(self, first: int, stop: int) -> Iterator[str]:
        game, held, handles = self._game, self._game.description, self._handles
        starts, bounds = game.scope_offsets[first : stop + 1], held.offsets[first : stop + 1]
        scopes = unflatten(starts - starts[0], game.scopes[starts[0] : starts[-1]])
        words = number_words(held.numbers[bounds[0] : bounds[-1]])
        if held.numbers.dtype == object:
            words = [f'"{word}"' if "/" in word else word for word in words]
        spans, kinds = pairwise((bounds - bounds[0]).tolist()), held.kinds[first:stop].tolist()
        for (player, *neighbors), (start, end), kind in zip(scopes, spans, kinds, strict=True):
            name = f'"name": {handles[player]}, ' if game.names else ""
            labels = game.labels[player] if game.labels else None
            yield (
                f'  {{{name}"strategies": {_quoted(labels) if labels else self._counts[player]}, '
                f'"neighbors": {_list([handles[other] for other in neighbors])}, '
                f"{self._payoffs(kind, player, neighbors, words[start:end])}}}"
            )

    def _payoffs(self, kind: int, player: int, neighbors: list[int], words: list[str]) -> str:
        if kind == Kind.TABLE:
            return f'"payoffs": {_list(words)}'
        if kind == Kind.RULE:
            return f'"rule": {_quoted(rule_text(next(self._formulas), list(map(self._game.name, neighbors))))}'
        width, counts = len(words) // self._counts[player], [self._counts[other] for other in neighbors]
        rows = [words[start : start + width] for start in range(0, len(words), width)]
        return self._aggregate(rows, counts) if kind == Kind.AGGREGATE else _pairwise(rows, counts)

    def _aggregate(self, rows: list[list[str]], counts: list[int]) -> str:
        runs = [list(islice(self._weights, count)) for count in counts]
        default = list(chain.from_iterable(runs)) == [str(index) for count in counts for index in range(count)]
        weights = "" if default else f'"weights": {_matrix(runs)}, '
        return f'"aggregate": {{{weights}"payoffs": {_matrix(rows)}}}'


def _pairwise(rows: list[list[str]], counts: list[int]) -> str:
    alone = [row[0] for row in rows]
    own = "" if set(alone) == {"0"} else f'"own": {_list(alone)}, '
    edges = [_matrix([row[start:end] for row in rows]) for start, end in pairwise(accumulate(counts, initial=1))]
    return f'"pairwise": {{{own}"edges": {_list(edges)}}}'


def _matrix(rows: list[list[str]]) -> str:
    return _list(list(map(_list, rows)))


def _list(words: Sequence[str]) -> str:
    return f"[{', '.join(words)}]"
