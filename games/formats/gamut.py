"""GameTracer's .gam files, which QuantEcon and GAMUT also write, and GAMUT's own .game files."""

import re

import numpy as np
from numpy.typing import NDArray

from ...core.errors import InputError
from ..game import Game
from ..normal_form import from_normal_form, profile_count
from .nfg import NFG_START, parse_nfg
from .numbers import check_payoff_count, line_at, parse_count, parse_rows, scan_numbers, shown

_FIRST_COUNT = re.compile(r"^[ \t]*+[0-9]++(?![^\s,;])", re.MULTILINE)
_WORD = re.compile(r"[^\s,;]+")
_CONTENT = re.compile(r"^[^\S\n]*+([^#\s].*)", re.MULTILINE)
_PROFILE = re.compile(r"\[([0-9 \t]*+)\]\s*+:\s*+\[([^\]]*+)\]\s*+")
_ACTIONS = re.compile(r"^#\s*Actions:([0-9 \t]+)$", re.MULTILINE)
_ADVICE = "GAMUT's SpecialOutput omits the order of neighbours and cannot be read: use -output GambitOutput"


def parse_gam(text: str) -> Game:
    """The number of players, their strategy counts, and then all payoffs of each player in turn."""
    first = _FIRST_COUNT.search(text)
    if first is None:
        raise InputError("line 1: not a .gam file, which starts with the number of players")
    players = parse_count(first[0].strip(), "the number of players")
    strategies: list[int] = []
    position = first.end()
    while len(strategies) < players:
        word = _WORD.search(text, position)
        if word is None:
            raise InputError(f"the file ends after {len(strategies):,} strategy counts, of {shown(players)}")
        try:
            strategies.append(parse_count(word[0], "a number of strategies"))
        except InputError as error:
            raise InputError(f"{line_at(text, word.start())}: {error}") from None
        position = word.end()
    profiles = profile_count(strategies)
    payoffs = scan_numbers(text, position)
    check_payoff_count(payoffs, profiles, players)
    return from_normal_form(strategies, payoffs.reshape(players, profiles))


def parse_gamut(text: str) -> Game:
    """GAMUT's SimpleOutput. It gives the suffix .game to its other outputs too, which are told by their start."""
    if NFG_START.match(text.lstrip()):
        return parse_nfg(text)
    if _FIRST_COUNT.match(text.lstrip()):
        return parse_gam(text)
    header = _ACTIONS.search(text)
    strategies = [parse_count(word, "a number of strategies") for word in header[1].split()] if header else []
    if strategies:
        profile_count(strategies)
    positions, choices, rows = _profile_lines(text)
    players = len(strategies) or len(choices[0].split())
    played = _played(text, positions, choices, players)
    strategies = strategies or played.max(axis=0).tolist()
    order = _profile_order(text, positions, played, strategies)
    payoffs = parse_rows(text, list(zip(positions, rows, strict=True)), players).reshape(-1, players)
    return from_normal_form(strategies, payoffs[order].T)


def _profile_lines(text: str) -> tuple[list[int], list[str], list[str]]:
    """For each line of the body: its position, its strategies and its payoffs."""
    positions, choices, rows = [], [], []
    for line in _CONTENT.finditer(text):
        if match := _PROFILE.fullmatch(line[1]):
            positions.append(line.start())
            choices.append(match[1])
            rows.append(match[2])
        elif rows:
            raise InputError(f"{line_at(text, line.start())}: expected '[1 2] : [ 3.5 4 ]', not {shown(line[1])}")
    if not rows:
        raise InputError(f"no line has the form '[1 2] : [ 3.5 4 ]'; {_ADVICE}")
    return positions, choices, rows


def _played(text: str, positions: list[int], choices: list[str], players: int) -> NDArray[np.int64]:
    for position, choice in zip(positions, choices, strict=True):
        words = choice.split()
        if not words or len(words) != players or max(map(len, words)) > 18:
            raise InputError(f"{line_at(text, position)}: {shown(choice)} is not a profile of {players} players")
    return scan_numbers(" ".join(choices)).astype(np.int64).reshape(-1, players)


def _profile_order(
    text: str, positions: list[int], played: NDArray[np.int64], strategies: list[int]
) -> NDArray[np.intp]:
    """The line of each profile, with the first player's strategy changing fastest."""
    profiles = profile_count(strategies)
    outside = np.flatnonzero(((played < 1) | (played > strategies)).any(axis=1))
    if len(outside):
        raise InputError(f"{line_at(text, positions[outside[0]])}: a strategy is not between 1 and its player's count")
    numbers = (played - 1) @ np.cumprod([1, *strategies[:-1]])
    order = np.argsort(numbers, kind="stable")
    repeats = order[1:][np.diff(numbers[order]) == 0]
    if len(repeats):
        raise InputError(f"{line_at(text, positions[repeats.min()])}: the profile is repeated")
    if len(order) != profiles:
        raise InputError(f"the file has {len(order):,} profiles, but the game needs {profiles:,}")
    return order
