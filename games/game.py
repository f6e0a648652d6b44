"""A graphical game, held in flat arrays."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.errors import InputError
from ..core.ragged import Indices, Offsets, offsets_of, owners
from ..widths import Graph, Hypergraph
from .payoffs import Payoffs, payoff_array

MAX_TABLE_ENTRIES = 2**28
MAX_GAME_ENTRIES = 2**31


@dataclass(frozen=True, eq=False, repr=False)
class Game:
    """An immutable graphical game. It takes over the arrays that it is given and makes them read-only.

    Player p has `strategies[p]` strategies. Its scope, `scopes[scope_offsets[p]:scope_offsets[p + 1]]`, is
    p and then the players that p's payoff depends on. Its table starts at `payoffs[payoff_offsets[p]]`,
    row-major with one axis for each member of the scope. `labels[p]` names p's strategies, or is None.
    """

    strategies: Indices
    scope_offsets: Offsets
    scopes: Indices
    payoffs: Payoffs
    names: tuple[str, ...] | None = None
    labels: tuple[tuple[str, ...] | None, ...] | None = None
    title: str = ""
    payoff_offsets: Offsets = field(init=False)

    def __post_init__(self) -> None:
        strategies, offsets, scopes = map(np.asarray, (self.strategies, self.scope_offsets, self.scopes))
        check_scopes(strategies, offsets, scopes)
        payoff_offsets = table_offsets(strategies, offsets, scopes, self.names)
        payoffs = payoff_array(self.payoffs)
        if payoffs.shape != (payoff_offsets[-1],):
            raise InputError(f"the tables need a flat array of {payoff_offsets[-1]} payoffs, not {payoffs.shape}")
        self._freeze("strategies", strategies, np.int32)
        self._freeze("scope_offsets", offsets, np.int64)
        self._freeze("scopes", scopes, np.int32)
        self._freeze("payoff_offsets", payoff_offsets, np.int64)
        self._freeze("payoffs", payoffs, payoffs.dtype)
        _check_names(self)

    def _freeze(self, name: str, array: NDArray[Any], dtype: Any) -> None:
        frozen = np.require(array, dtype, ["C", "A"])
        frozen.flags.writeable = False
        object.__setattr__(self, name, frozen)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Unpickled arrays are writable, and numba would compile its kernels again for them, on the clock.
        self.__dict__.update(state)
        for name, value in state.items():
            if isinstance(value, np.ndarray):
                self._freeze(name, value, value.dtype)

    def __repr__(self) -> str:
        return f"<Game {self.title!r}: {self.players} players, {len(self.payoffs)} payoffs>"

    @property
    def players(self) -> int:
        return len(self.strategies)

    def scope(self, player: int) -> Indices:
        """The player, then the players that it depends on."""
        return self.scopes[self.scope_offsets[player] : self.scope_offsets[player + 1]]

    def table(self, player: int) -> Payoffs:
        """The player's payoffs, with one axis for each member of its scope."""
        flat = self.payoffs[self.payoff_offsets[player] : self.payoff_offsets[player + 1]]
        return flat.reshape(self.strategies[self.scope(player)])

    def name(self, player: int) -> str:
        """The player's name, or its index as text."""
        return self.names[player] if self.names else str(player)

    def label(self, player: int, strategy: int) -> str:
        """The strategy's label, or its index as text."""
        labels = self.labels[player] if self.labels else None
        return labels[strategy] if labels else str(strategy)

    def named(self, profile: Sequence[int]) -> dict[str, str]:
        """A profile as {player's name: strategy's label}."""
        return {self.name(player): self.label(player, strategy) for player, strategy in enumerate(profile)}

    def graph(self) -> Graph:
        """The game graph, which joins two players when either depends on the other."""
        pairs = np.column_stack([owners(self.scope_offsets), self.scopes])
        return Graph.from_edges(self.players, pairs, self.names)

    def hypergraph(self) -> Hypergraph:
        """The paper's H(G): hyperedge p is the scope of player p."""
        return Hypergraph(self.players, self.scope_offsets.copy(), self.scopes.copy())


def table_offsets(
    strategies: Indices, scope_offsets: Offsets, scopes: Indices, names: Sequence[str] | None = None
) -> Offsets:
    """Where each player's table starts. Call it before allocating tables: it refuses those that cannot fit."""
    with np.errstate(over="ignore"):
        sizes = np.multiply.reduceat(strategies[scopes].astype(np.float64), scope_offsets[:-1])
    largest = int(sizes.argmax())
    if sizes[largest] > MAX_TABLE_ENTRIES:
        neighbors = scope_offsets[largest + 1] - scope_offsets[largest] - 1
        size = f"{sizes[largest]:.3g}" if np.isfinite(sizes[largest]) else "over 1e+308"
        raise InputError(
            f"player {names[largest] if names else largest} depends on {neighbors} others, so its table needs "
            f"{size} payoffs; the limit is {MAX_TABLE_ENTRIES:,}"
        )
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


def _check_names(game: Game) -> None:
    _check_text([game.title], "the title")
    if game.names is not None:
        if len(game.names) != game.players:
            raise InputError(f"{len(game.names)} names for {game.players} players")
        check_distinct(game.names, "the players' names")
    if game.labels is None:
        return
    if len(game.labels) != game.players:
        raise InputError(f"{len(game.labels)} lists of labels for {game.players} players")
    previous = None
    for player, (labels, count) in enumerate(zip(game.labels, game.strategies.tolist(), strict=True)):
        if labels is not None and len(labels) != count:
            raise InputError(f"player {game.name(player)} has {count} strategies and {len(labels)} labels")
        if labels is not None and labels is not previous:
            check_distinct(labels, f"the strategy labels of player {game.name(player)}")
        previous = labels


def check_distinct(words: Sequence[str], what: str) -> None:
    """Answers are given in names and labels, so each must be text and mean one thing."""
    _check_text(words, what)
    if len(set(words)) != len(words):
        raise InputError(f"{what} must differ, but {Counter(words).most_common(1)[0][0]!r} is repeated")


def _check_text(words: Sequence[str], what: str) -> None:
    try:
        "".join(words).encode()
    except (TypeError, UnicodeEncodeError):
        raise InputError(f"{what} must be text") from None
