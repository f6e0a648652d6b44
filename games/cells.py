"""Telling a table for each player from one table whose cells list all the payoffs, as textbooks print a game.

The first has the shape (n, s1, ..., sn) and the second (s1, ..., sn, n). So wherever the first of n players has n
strategies, a game of the second sort has a shape of the first: (2, 2, 2), (2, 3, 2) or (3, 2, 2, 3).
"""

import logging
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..core.errors import InputError
from .payoffs import exact_table

_log = logging.getLogger(__name__)
_CHOICE = "pass player_axis=-1 if each cell lists everyone's payoffs, or player_axis=0 if each player has a table"


def one_table_each(tables: Any, with_neighbors: bool, player_axis: int | None) -> Any:
    """The tables, one for each player. Without `player_axis`, doubtful ones are refused or draw a warning."""
    if player_axis == -1:
        if with_neighbors or isinstance(tables, Mapping):
            raise InputError("player_axis=-1 takes one nested list or array, and no `neighbors`")
        cells = exact_table(tables, "the table")
        if cells.ndim != cells.shape[-1] + 1:
            raise InputError(
                f"the table has the shape {cells.shape}, but player_axis=-1 needs an axis for each player, "
                "and a payoff for each player in every cell"
            )
        return list(np.moveaxis(cells, -1, 0))
    if player_axis is None:
        _check_doubt(tables, with_neighbors)
    elif player_axis != 0:
        raise InputError(f"player_axis must be 0 or -1, not {player_axis!r}")
    return tables


def _check_doubt(tables: Any, with_neighbors: bool) -> None:
    named = isinstance(tables, Mapping)
    shape, types = _nesting(list(tables.values()) if named else tables)
    if len(shape) < 3 or not shape[0] == shape[-1] == len(shape) - 1:
        return
    doubt = f"payoffs of the shape {shape} can be read in two ways"
    # Names, neighbours, or an array for each player all show that the caller has a table for each in mind.
    deliberate = named or with_neighbors or (types[0] is not np.ndarray and types[1] is np.ndarray)
    tuple_cells = types[-1] is tuple and types[-2] is not tuple
    if tuple_cells and not deliberate:
        raise InputError(f"{doubt}: {_CHOICE}")
    if tuple_cells or not deliberate:
        _log.warning("%s, and are taken for a table for each player: %s", doubt, _CHOICE)


def _nesting(value: Any) -> tuple[tuple[int, ...], list[type]]:
    """The length and the type of the first item at each depth. The type is `object` if the last item's differs."""
    shape: list[int] = []
    types: list[type] = []
    first = last = value
    while _has_items(first) and _has_items(last):
        shape.append(len(first))
        types.append(type(first) if type(first) is type(last) else object)
        first, last = first[0], last[-1]
    return tuple(shape), types


def _has_items(value: object) -> bool:
    if isinstance(value, np.ndarray):
        # An np.matrix never runs out of axes.
        return type(value) is np.ndarray and value.ndim > 0 and len(value) > 0
    return isinstance(value, list | tuple) and len(value) > 0
