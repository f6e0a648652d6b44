"""A graphical game, held in flat arrays."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from ..core.errors import InputError
from ..core.ragged import Indices, Offsets, owners
from ..widths import Graph, Hypergraph
from .compact.description import Description, Kind, check_description, frozen
from .compact.expansion import all_tables, one_table
from .payoffs import Payoffs, payoff_array
from .scopes import check_scopes, check_table, table_offsets, table_sizes

# Up to this many payoffs, asking for one table expands them all: that is far quicker than one at a time.
_EXPANDED_AT_ONCE = 2**22


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Game:
    """An immutable graphical game. It takes over the arrays that it is given and makes them read-only.

    Player p has `strategies[p]` strategies. Its scope, `scopes[scope_offsets[p]:scope_offsets[p + 1]]`, is
    p and then the players that p's payoff depends on. Its table starts at `payoffs[payoff_offsets[p]]`,
    row-major with one axis for each member of the scope. `labels[p]` names p's strategies, or is None.

    In place of `payoffs`, the builders may give a `description` with compact payoffs. Tables are then expanded when
    they are asked for, and refused if they are too large.
    """

    strategies: Indices
    scope_offsets: Offsets
    scopes: Indices
    names: tuple[str, ...] | None
    labels: tuple[tuple[str, ...] | None, ...] | None
    title: str
    description: Description

    def __init__(
        self,
        strategies: Indices,
        scope_offsets: Offsets,
        scopes: Indices,
        payoffs: Payoffs | None = None,
        names: tuple[str, ...] | None = None,
        labels: tuple[tuple[str, ...] | None, ...] | None = None,
        title: str = "",
        *,
        description: Description | None = None,
    ):
        strategies, scope_offsets, scopes = map(np.asarray, (strategies, scope_offsets, scopes))
        check_scopes(strategies, scope_offsets, scopes)
        self.__dict__.update(
            strategies=frozen(strategies, np.int32),
            scope_offsets=frozen(scope_offsets, np.int64),
            scopes=frozen(scopes, np.int32),
            names=names,
            labels=labels,
            title=title,
        )
        _check_names(self)
        # `dataclasses.replace(game, payoffs=...)` passes both.
        if payoffs is not None:
            description = self._described(payoffs)
        elif description is None:
            raise InputError("a game needs payoffs")
        else:
            check_description(description, self)
        self.__dict__["description"] = description

    def _described(self, payoffs: Payoffs) -> Description:
        offsets = table_offsets(self.strategies, self.scope_offsets, self.scopes, self.names)
        payoffs = payoff_array(payoffs)
        if payoffs.shape != (offsets[-1],):
            raise InputError(f"the tables need a flat array of {offsets[-1]} payoffs, not {payoffs.shape}")
        return Description(np.zeros(self.players, np.uint8), offsets, payoffs)

    def __getstate__(self) -> dict[str, Any]:
        """Without the expanded tables."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Unpickled arrays are writable, and numba would compile its kernels again for them, on the clock.
        self.__dict__.update(
            {name: frozen(value) if isinstance(value, np.ndarray) else value for name, value in state.items()}
        )
        # Version 0.1 pickled the tables themselves.
        if "description" not in state:
            self.__dict__["description"] = self._described(state["payoffs"])

    def __repr__(self) -> str:
        size = f"{self.size} payoffs" if self.is_tabular else f"compact payoffs in {self.size} numbers"
        return f"<Game {self.title!r}: {self.players} players, {size}>"

    @property
    def players(self) -> int:
        return len(self.strategies)

    @property
    def size(self) -> int:
        """How many numbers describe the payoffs."""
        return len(self.description.numbers) + len(self.description.weights) + len(self.description.code)

    @cached_property
    def is_tabular(self) -> bool:
        """Whether every player's payoffs are held as a full table."""
        return not self.description.kinds.any()

    def kind(self, player: int) -> str:
        """How the player's payoffs are held: "table", "aggregate", "pairwise" or "rule"."""
        return Kind(self.description.kinds[player]).name.lower()

    @cached_property
    def payoff_offsets(self) -> Offsets:
        if self.is_tabular:
            return self.description.offsets
        return frozen(table_offsets(self.strategies, self.scope_offsets, self.scopes, self.names))

    @cached_property
    def payoffs(self) -> Payoffs:
        return self.description.numbers if self.is_tabular else frozen(all_tables(self))

    def scope(self, player: int) -> Indices:
        """The player, then the players that it depends on."""
        return self.scopes[self.scope_offsets[player] : self.scope_offsets[player + 1]]

    def table(self, player: int) -> Payoffs:
        """The player's payoffs, with one axis for each member of its scope."""
        shape = self.strategies[self.scope(player)]
        if self._expands_at_once:
            return self.payoffs[self.payoff_offsets[player] : self.payoff_offsets[player + 1]].reshape(shape)
        check_table(self.name(player), shape)
        return frozen(one_table(self, player)).reshape(shape)

    @cached_property
    def _expands_at_once(self) -> bool:
        if self.is_tabular:
            return True
        sizes = table_sizes(self.strategies, self.scope_offsets, self.scopes)
        return bool(sizes.max() <= _EXPANDED_AT_ONCE and sizes.sum() <= _EXPANDED_AT_ONCE)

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
