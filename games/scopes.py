"""Who depends on whom: checks of the scopes, the sizes of their tables, and views for vectorised work."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ..core.errors import InputError
from ..core.incidence import runs
from ..core.ragged import Indices, Offsets, offsets_of, owners

MAX_TABLE_ENTRIES = 2**28
MAX_GAME_ENTRIES = 2**31

Players = NDArray[np.signedinteger[Any]]


class Scoped(Protocol):
    """A game, or its constraints."""

    @property
    def strategies(self) -> Indices: ...
    @property
    def scope_offsets(self) -> Offsets: ...
    @property
    def scopes(self) -> Indices: ...


def table_sizes(strategies: Indices, scope_offsets: Offsets, scopes: Indices) -> NDArray[np.float64]:
    """How many payoffs each player's full table has. A hub's may be infinite."""
    with np.errstate(over="ignore"):
        return np.multiply.reduceat(strategies[scopes].astype(np.float64), scope_offsets[:-1])


def check_table(player: object, counts: Indices) -> None:
    """Refuse the table over a scope with these numbers of strategies, if it cannot fit."""
    digits = np.log10(counts).sum()
    size = counts.prod(dtype=np.float64) if digits < 300 else np.inf
    if size > MAX_TABLE_ENTRIES:
        shown = f"{size:.3g}" if digits < 300 else f"about 10^{digits:.0f}"
        raise InputError(
            f"player {player} depends on {len(counts) - 1} others, so its table needs "
            f"{shown} payoffs; the limit is {MAX_TABLE_ENTRIES:,}"
        )


def table_offsets(
    strategies: Indices,
    scope_offsets: Offsets,
    scopes: Indices,
    names: Sequence[str] | None = None,
    tabled: NDArray[np.bool_] | None = None,
) -> Offsets:
    """Where each player's table starts. Call it before allocating tables: it refuses those that cannot fit.

    With `tabled`, only the players marked there have one.
    """
    sizes = table_sizes(strategies, scope_offsets, scopes)
    if tabled is not None:
        sizes[~tabled] = 0
    largest = int(sizes.argmax())
    if sizes[largest] > MAX_TABLE_ENTRIES:
        scope = scopes[scope_offsets[largest] : scope_offsets[largest + 1]]
        check_table(names[largest] if names else largest, strategies[scope])
    if sizes.sum() > MAX_GAME_ENTRIES:
        raise InputError(f"the game needs {sizes.sum():.3g} payoffs; the limit is {MAX_GAME_ENTRIES:,}")
    return offsets_of(sizes)


def check_scopes(strategies: NDArray[Any], offsets: NDArray[Any], scopes: NDArray[Any]) -> None:
    """Refuse arrays that are not the strategy counts and scopes of a game."""
    if strategies.size == 0:
        raise InputError("a game needs at least one player")
    if any(array.ndim != 1 or array.dtype.kind not in "iu" for array in (strategies, offsets, scopes)):
        raise InputError("strategies, scope_offsets and scopes must be flat arrays of integers")
    players = len(strategies)
    if strategies.min() < 1:
        raise InputError(f"player {strategies.argmin()} has no strategy")
    if len(offsets) != players + 1 or offsets[0] != 0 or offsets[-1] != len(scopes):
        raise InputError(f"scope_offsets must hold {players + 1} numbers from 0 to {len(scopes)}")
    if (offsets[1:] <= offsets[:-1]).any() or (scopes[offsets[:-1]] != np.arange(players)).any():
        raise InputError("each scope must start with its own player")
    holders = owners(offsets.astype(np.int64))
    unknown = np.flatnonzero((scopes < 0) | (scopes >= players))
    if len(unknown):
        raise InputError(f"player {holders[unknown[0]]} has the unknown neighbour {scopes[unknown[0]]}")
    codes = np.sort(holders.astype(np.int64) * players + scopes.astype(np.int64))
    repeats = codes[1:][codes[1:] == codes[:-1]]
    if len(repeats):
        raise InputError(f"player {repeats[0] // players} has player {repeats[0] % players} twice in its scope")


@dataclass(frozen=True, eq=False)
class Arcs:
    """The neighbours of some players, end to end: the i-th player's are `neighbors[offsets[i]:offsets[i + 1]]`.

    An array with an entry for each strategy of each neighbour has the run of arc j at `run_offsets[j]`.
    """

    offsets: Offsets
    neighbors: Indices
    run_offsets: Offsets

    @classmethod
    def of(cls, game: Scoped, players: Players) -> "Arcs":
        starts = game.scope_offsets[players] + 1
        degrees = game.scope_offsets[players + 1] - starts
        neighbors = game.scopes[runs(starts, degrees)]
        return cls(offsets_of(degrees), neighbors, offsets_of(game.strategies[neighbors]))

    @property
    def entry_offsets(self) -> Offsets:
        """Where each player's runs start."""
        return self.run_offsets[self.offsets]


def by_shape(game: Scoped, players: Players) -> Iterator[tuple[NDArray[np.intp], list[int]]]:
    """The places in `players` that have one shape of table, and that shape: the numbers of strategies in a scope."""
    starts = game.scope_offsets[players]
    for places, size in by_value(game.scope_offsets[players + 1] - starts):
        counts = game.strategies[game.scopes[starts[places, None] + np.arange(size)]]
        if (counts == counts[0]).all():
            yield places, counts[0].tolist()
            continue
        shapes, which = np.unique(counts, axis=0, return_inverse=True)
        for alike, shape in by_value(which.ravel()):
            yield places[alike], shapes[shape].tolist()


def by_value(values: NDArray[Any]) -> Iterator[tuple[NDArray[np.intp], int]]:
    """The places that hold one integer, and that integer, from the least up."""
    if len(values):
        order = np.argsort(values, kind="stable")
        for places in np.split(order, np.flatnonzero(np.diff(values[order])) + 1):
            yield places, int(values[places[0]])
