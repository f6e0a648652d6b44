"""From the players and strategies that users give to a game's names and labels."""

from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from ..core.errors import InputError
from .game import check_distinct
from .scopes import MAX_TABLE_ENTRIES

# The same strategies for everyone, or a mapping from each player to its own. Strategies are a count or a sequence.
Strategies = int | Sequence[Any] | Mapping[Any, int | Sequence[Any]]
Labels = tuple[tuple[str, ...] | None, ...] | None


def names_for(players: Sequence[Any]) -> tuple[str, ...] | None:
    """The players as text, or None if they are just their indices."""
    names = _texts(players)
    check_distinct(names or (), "the players' names")
    return names


def labels_for(players: Sequence[Any], strategies: Strategies | None, counts: Sequence[int]) -> Labels:
    if strategies is None:
        return None
    choices = [choices_of(player, strategies) for player in players]
    for player, own, count in zip(players, choices, counts, strict=True):
        if len(own) != count:
            raise InputError(f"player {player!r} has {count} strategies in the tables and {len(own)} in `strategies`")
    labels = tuple(map(_texts, choices))
    return labels if any(labels) else None


def _texts(values: Sequence[Any]) -> tuple[str, ...] | None:
    texts = tuple(map(str, values))
    return None if all(text == str(index) for index, text in enumerate(texts)) else texts


def choices_of(player: object, strategies: Strategies) -> Sequence[Any]:
    own: Any = strategies.get(player) if isinstance(strategies, Mapping) else strategies
    if isinstance(own, Integral) and 0 < int(own) <= MAX_TABLE_ENTRIES:
        return range(int(own))
    if isinstance(own, np.ndarray):
        own = own.tolist()
    if isinstance(own, Sequence) and len(own) > 0:
        return own
    raise InputError(
        f"player {player!r}: strategies must be a list or a count from 1 to {MAX_TABLE_ENTRIES:,}, not {own!r}"
    )
