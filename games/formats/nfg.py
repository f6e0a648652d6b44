"""Gambit's .nfg files, with a body of payoffs or of outcomes."""

import re
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np

from ...core.errors import InputError
from ..game import Game
from ..normal_form import from_normal_form, normal_form_positions, profile_count
from ..payoffs import Payoffs, join_payoffs
from .nfg_labels import comment_for, distinct, for_gambit, restored
from .numbers import check_payoff_count, line_at, number_words, parse_count, parse_rows, scan_numbers, shown

NFG_START = re.compile(r"^[ \t]*NFG(?=\s+\d)", re.MULTILINE | re.IGNORECASE)

# \" is the only escape, so a string ends at the first quote that follows no backslash.
_STRING = r'"(?:[^"]++|(?<=\\)")*+"'
_TOKEN = re.compile(rf'[\s,;]*+({_STRING}|[{{}}"]|[^\s,;{{}}"]++|)')
_OUTCOME = re.compile(rf'[\s,;]*+(\{{)\s*+(?:{_STRING})?+([^{{}}"]*+)\}}')
_WORDS_AT_ONCE = 2**18


class _Tokens:
    def __init__(self, text: str, position: int):
        self.text, self.position = text, position

    def _next(self) -> re.Match[str]:
        match = _TOKEN.match(self.text, self.position)
        assert match is not None  # The empty token matches at the end.
        return match

    def peek(self) -> str:
        return self._next()[1]

    def take(self, pattern: str, what: str) -> str:
        match = self._next()
        if not re.fullmatch(pattern, match[1]):
            found = {"": "the end of the file", '"': "a quote that is never closed"}.get(match[1], shown(match[1]))
            raise InputError(f"{line_at(self.text, match.start(1))}: expected {what}, but found {found}")
        self.position = match.end()
        return match[1]

    def string(self, what: str) -> str:
        return self.take(_STRING, f"{what} in quotes")[1:-1].replace('\\"', '"')

    def strings(self, what: str) -> list[str]:
        self.take("{", f"'{{' and then {what}")
        found = []
        while self.peek() != "}":
            found.append(self.string(what))
        self.take("}", "'}'")
        return found


def parse_nfg(text: str) -> Game:
    start = NFG_START.search(text)
    if start is None:
        if text.lstrip().startswith("EFG"):
            raise InputError("line 1: this is a game in extensive form; export it from Gambit in strategic form")
        raise InputError("line 1: not a Gambit game, which starts with 'NFG 1 R'")
    tokens = _Tokens(text, start.end())
    tokens.take("1", "format version 1")
    tokens.take("[RDrd]", "'R' or 'D'")
    title = tokens.string("the title")
    players = tokens.strings("a player's name")
    strategies, labels = _strategies(tokens)
    if len(strategies) != len(players):
        raise InputError(f"the header names {len(players)} players, but gives strategies for {len(strategies)}")
    profiles = profile_count(strategies)
    if tokens.peek().startswith('"'):
        (title,), players, *kept = restored([[title], players, *filter(None, labels)], tokens.string("a comment"))
        labels = kept if all(labels) else labels
    body = _outcome_body if tokens.peek() == "{" else _payoff_body
    payoffs = body(tokens, profiles, len(players))
    named = tuple(map(_names, labels))
    return from_normal_form(strategies, payoffs.T, _names(players), named if any(named) else None, title)


def _strategies(tokens: _Tokens) -> tuple[list[int], list[list[str]]]:
    counts, labels = [], []
    tokens.take("{", "'{' and then the strategies")
    while tokens.peek() != "}":
        if tokens.peek() == "{":
            own = tokens.strings("a strategy's label")
            counts.append(len(own))
        else:
            own = []
            counts.append(parse_count(tokens.take("[0-9]+", "a number of strategies"), "a number of strategies"))
        labels.append(own)
    tokens.take("}", "'}'")
    return counts, labels


def _names(words: list[str]) -> tuple[str, ...] | None:
    """Gambit allows empty and repeated names, and answers need distinct ones. None if they are just the indices."""
    names = distinct(words)
    return None if all(name == str(index) for index, name in enumerate(names)) else tuple(names)


def _payoff_body(tokens: _Tokens, profiles: int, players: int) -> Payoffs:
    payoffs = scan_numbers(tokens.text, tokens.position)
    check_payoff_count(payoffs, profiles, players)
    return payoffs.reshape(profiles, players)


def _outcome_body(tokens: _Tokens, profiles: int, players: int) -> Payoffs:
    text = tokens.text
    tokens.take("{", "'{'")
    rows = []
    while outcome := _OUTCOME.match(text, tokens.position):
        rows.append((outcome.start(1), outcome[2].replace(",", " ").replace(";", " ")))
        tokens.position = outcome.end()
    tokens.take("}", "an outcome such as { \"name\" 1, 2 } or the '}' that ends the outcomes")
    # Outcome 0 pays everyone nothing.
    outcomes = join_payoffs([np.zeros(players, dtype=np.int8), parse_rows(text, rows, players)]).reshape(-1, players)
    chosen = scan_numbers(text, tokens.position)
    if len(chosen) != profiles:
        raise InputError(f"the file has {len(chosen):,} outcome numbers, but its {profiles:,} profiles need one each")
    unknown = np.flatnonzero((chosen < 0) | (chosen > len(rows)) | (chosen % 1 != 0))
    if len(unknown):
        number = shown(str(chosen[unknown[0]]))
        raise InputError(f"profile {unknown[0] + 1} has the outcome {number}, but the file lists {len(rows)} outcomes")
    return outcomes[chosen.astype(np.intp)]


def write_nfg(game: Game, file: BinaryIO) -> None:
    """The normal form, one profile a line."""
    counts = game.strategies.tolist()
    profiles = profile_count(counts)
    wording = [[game.title], list(map(game.name, range(game.players)))]
    if game.labels:
        wording += [[game.label(player, s) for s in range(count)] for player, count in enumerate(counts)]
    (title,), names, *labels = written = for_gambit(wording)
    strategies = " ".join(map(_braced, labels) if labels else map(str, counts))
    comment = "" if written == wording else f"{_quoted(comment_for(wording))}\n"
    file.write(f"NFG 1 R {_quoted(title)}\n{_braced(names)}\n{{ {strategies} }}\n{comment}\n".encode())
    words = np.array(number_words(game.payoffs), dtype=object)
    step = max(1, _WORDS_AT_ONCE // game.players)
    for first in range(0, profiles, step):
        rows = words[normal_form_positions(game, first, min(first + step, profiles))].tolist()
        file.write("".join(" ".join(row) + "\n" for row in rows).encode())


def _braced(words: Iterable[str]) -> str:
    return f"{{ {' '.join(map(_quoted, words))} }}"


def _quoted(word: str) -> str:
    return '"' + word.replace('"', '\\"') + '"'
