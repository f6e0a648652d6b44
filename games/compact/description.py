"""Every kind of payoff in flat arrays, and the check that they fit a game's scopes."""

from dataclasses import dataclass, field, fields
from enum import IntEnum
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ...core.errors import InputError
from ...core.incidence import runs
from ...core.ragged import Indices, Offsets, owners
from ..payoffs import Payoffs, payoff_array
from ..scopes import Arcs, Players, table_offsets
from .rules import AND, FALSE, NOT, OR

if TYPE_CHECKING:
    from ..game import Game

MAX_DESCRIPTION = 2**32


class Kind(IntEnum):
    TABLE = 0
    AGGREGATE = 1
    PAIRWISE = 2
    RULE = 3


def frozen(array: NDArray[Any], dtype: Any = None) -> NDArray[Any]:
    result = np.require(array, dtype, ["C", "A"])
    result.flags.writeable = False
    return result


@dataclass(frozen=True, eq=False)
class Description:
    """Player p's payoffs are of the kind `kinds[p]`. Its numbers, `numbers[offsets[p]:offsets[p + 1]]`, are a
    row-major matrix with a row for each of its strategies. The columns depend on the kind:

    - TABLE: one for each choice of the neighbours' strategies, row-major.
    - AGGREGATE: one for each total of the neighbours' weights from 0, the last standing for all larger totals too.
      `weights` has an integer from 0 for each strategy of each neighbour of each such player, in that order.
    - PAIRWISE: what the player earns anyway, and then a column for each strategy of each neighbour. It earns the sum
      of the first column and those that are played.
    - RULE: none. The i-th such player's formula is `code[code_offsets[i]:code_offsets[i + 1]]`, as in `rules`.
    """

    kinds: NDArray[np.uint8]
    offsets: Offsets
    numbers: Payoffs
    weights: Payoffs = field(default_factory=lambda: np.empty(0, np.int8))
    code_offsets: Offsets = field(default_factory=lambda: np.zeros(1, np.int64))
    code: Indices = field(default_factory=lambda: np.empty(0, np.int32))

    def __post_init__(self) -> None:
        self.__dict__.update(
            kinds=frozen(self.kinds, np.uint8),
            offsets=frozen(self.offsets, np.int64),
            numbers=frozen(payoff_array(self.numbers)),
            weights=frozen(payoff_array(self.weights.tolist() if self.weights.dtype.kind == "f" else self.weights)),
            code_offsets=frozen(self.code_offsets, np.int64),
            code=frozen(self.code, np.int32),
        )

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({name: frozen(array) for name, array in state.items()})

    @property
    def arrays(self) -> list[NDArray[Any]]:
        return [getattr(self, array.name) for array in fields(self)]

    def players_of(self, kind: Kind) -> Players:
        return np.flatnonzero(self.kinds == kind)

    def sizes(self, players: Players) -> Offsets:
        return self.offsets[players + 1] - self.offsets[players]

    def numbers_of(self, players: Players) -> Payoffs:
        """The numbers of these players, which ascend, end to end."""
        if len(players) == len(self.kinds):
            return self.numbers
        return self.numbers[runs(self.offsets[players], self.sizes(players))]

    def formula(self, rule: int) -> list[int]:
        """The code of the player who is number `rule` among those of its kind."""
        code: list[int] = self.code[self.code_offsets[rule] : self.code_offsets[rule + 1]].tolist()
        return code


def check_description(description: Description, game: "Game") -> None:
    """Refuse a description that does not fit the game's strategies and scopes."""
    kinds, offsets = description.kinds, description.offsets
    if any(array.ndim != 1 for array in description.arrays):
        raise InputError("the payoffs must be described by flat arrays")
    if len(kinds) != game.players or kinds.max() > max(Kind):
        raise InputError(f"each of the {game.players} players needs a kind of payoff from 0 to {max(Kind)}")
    _check_offsets(offsets, game.players, len(description.numbers), "payoffs")
    needed = np.diff(table_offsets(game.strategies, game.scope_offsets, game.scopes, game.names, kinds == Kind.TABLE))
    pairwise, aggregates = description.players_of(Kind.PAIRWISE), description.players_of(Kind.AGGREGATE)
    needed[pairwise] = game.strategies[pairwise] * (1 + np.diff(Arcs.of(game, pairwise).entry_offsets))
    own = game.strategies[aggregates]
    needed[aggregates] = own * np.maximum(description.sizes(aggregates) // own, 1)
    _blame(game, np.flatnonzero(needed != np.diff(offsets)), "the number of its payoffs does not fit its scope")
    _check_weights(description.weights, game, aggregates)
    _check_code(description, game, description.players_of(Kind.RULE))


def _check_weights(weights: Payoffs, game: "Game", players: Players) -> None:
    offsets = Arcs.of(game, players).entry_offsets
    if len(weights) != offsets[-1]:
        raise InputError(f"the aggregates need {offsets[-1]:,} weights, not {len(weights):,}")
    faulty = (
        weights < 0 if weights.dtype.kind == "i" else np.array([type(w) is not int or w < 0 for w in weights.tolist()])
    )
    _blame(game, players[offsets.searchsorted(np.flatnonzero(faulty), "right") - 1], "weights must be integers from 0")


def _check_code(description: Description, game: "Game", players: Players) -> None:
    code, offsets = description.code, description.code_offsets
    _check_offsets(offsets, len(players), len(code), "rules")
    _blame(game, players[game.strategies[players] != 2], "a player with a rule needs 2 strategies")
    _blame(game, players[np.diff(offsets) == 0], "its rule is empty")
    rule = owners(offsets)
    holder = players[rule]
    first, stop = game.scope_offsets[holder] + 1, game.scope_offsets[holder + 1]
    _blame(game, holder[(code < FALSE) | (code >= stop - first)], "its rule reads a neighbour that it does not have")
    reads = code >= 0
    read = game.scopes[first[reads] + code[reads]]
    for place in np.flatnonzero(game.strategies[read] != 2)[:1]:
        _blame(game, holder[reads][place:], f"its rule reads {game.name(read[place])}, who does not have 2 strategies")
    # Each formula leaves one value on the stack, and never takes from an earlier formula's.
    depth = np.cumsum(np.where((code == AND) | (code == OR), -1, code != NOT)) - rule
    _blame(game, holder[depth < 1], "its rule is not a whole formula")
    _blame(game, players[depth[offsets[1:] - 1] != 1], "its rule is not a whole formula")


def _check_offsets(offsets: Offsets, lists: int, entries: int, what: str) -> None:
    if len(offsets) != lists + 1 or offsets[0] != 0 or offsets[-1] != entries or (offsets[1:] < offsets[:-1]).any():
        raise InputError(f"the offsets of the {what} must be {lists + 1} numbers that rise from 0 to {entries}")


def _blame(game: "Game", players: Players, fault: str) -> None:
    if len(players):
        raise InputError(f"player {game.name(int(players[0]))}: {fault}")
