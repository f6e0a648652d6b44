"""The verifier. It evaluates the payoffs as they are described, and shares no code with solvers or constraints."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.errors import InputError
from ..core.incidence import runs
from ..core.ragged import Indices, Offsets, offsets_of, owners
from .compact.description import Kind
from .compact.rules import evaluate
from .game import Game
from .payoffs import Exact, Payoffs, as_integers, exact, summable
from .scopes import Players

# A row of strategies for each profile.
Profiles = NDArray[np.int64]
_BATCH_ENTRIES = 1 << 20


def unsatisfied_players(game: Game, profile: ArrayLike) -> NDArray[np.intp]:
    """The players who gain by changing their strategy in `profile`."""
    return np.flatnonzero(_gains(game, _checked(game, profile)[None]))


def is_equilibrium(game: Game, profile: ArrayLike) -> bool:
    """Whether `profile`, one 0-based strategy for each player, is a pure Nash equilibrium."""
    return len(unsatisfied_players(game, profile)) == 0


def first_deviator(game: Game, profiles: Sequence[ArrayLike]) -> int | None:
    """A player who gains by deviating, in the first profile that has one. None if all are equilibria."""
    size = max(1, _BATCH_ENTRIES // int(game.strategies @ np.diff(game.scope_offsets)))
    for start in range(0, len(profiles), size):
        gains = _gains(game, np.stack([_checked(game, profile) for profile in profiles[start : start + size]]))
        if gains.any():
            return int(gains.argmax()) % game.players
    return None


def welfare(game: Game, profile: ArrayLike) -> Exact:
    """The exact sum of all players' payoffs in `profile`: an integer, or else a Fraction."""
    played, total = _checked(game, profile), Fraction()
    for players, options, denominator in _options(game, played[None]):
        earned = options[0, offsets_of(game.strategies[players])[:-1] + played[players]]
        if earned.dtype.kind == "f":
            earned, denominator = as_integers(earned)
        total += Fraction(sum(earned.tolist()), denominator)
    return exact(total)


def _gains(game: Game, played: Profiles) -> NDArray[np.bool_]:
    """For each profile and player, whether another strategy pays more."""
    gains = np.zeros(played.shape, dtype=np.bool_)
    for players, options, _ in _options(game, played):
        counts = game.strategies[players]
        opens = offsets_of(counts)[:-1]
        earned = np.take_along_axis(options, opens + played[:, players], axis=1)
        gains[:, players] = np.logical_or.reduceat(options > np.repeat(earned, counts, axis=1), opens, axis=1)
    return gains


def _options(game: Game, played: Profiles) -> Iterator[tuple[Players, Payoffs, int]]:
    """For each kind of payoff: its players; what each would earn by each of its strategies, a row for each profile;
    and the denominator of those numbers.
    """
    for kind, options in (
        (Kind.TABLE, _table),
        (Kind.AGGREGATE, _aggregate),
        (Kind.PAIRWISE, _pairwise),
        (Kind.RULE, _rule),
    ):
        players = game.description.players_of(kind)
        if len(players):
            yield players, *options(game, players, played)


def _table(game: Game, players: Players, played: Profiles) -> tuple[Payoffs, int]:
    starts = game.scope_offsets[players]
    sizes = game.scope_offsets[players + 1] - starts
    context = np.zeros((len(played), len(players)), dtype=np.int64)
    for axis in range(1, int(sizes.max())):
        longer = np.flatnonzero(sizes > axis)
        neighbors = game.scopes[starts[longer] + axis]
        context[:, longer] = context[:, longer] * game.strategies[neighbors] + played[:, neighbors]
    holder, rows = _rows(game, players)
    return game.description.numbers[rows + context[:, holder]], 1


def _aggregate(game: Game, players: Players, played: Profiles) -> tuple[Payoffs, int]:
    degrees, neighbors = _neighbors(game, players)
    last = game.description.sizes(players) // game.strategies[players] - 1
    weights = game.description.weights[offsets_of(game.strategies[neighbors])[:-1] + played[:, neighbors]]
    # A weight past the last column counts as reaching it, which keeps the totals small.
    totals = _add_up(np.minimum(weights, np.repeat(last, degrees)).astype(np.int64), degrees)
    holder, rows = _rows(game, players)
    return game.description.numbers[rows + np.minimum(totals, last)[:, holder]], 1


def _pairwise(game: Game, players: Players, played: Profiles) -> tuple[Payoffs, int]:
    degrees, neighbors = _neighbors(game, players)
    arc_starts, passed = offsets_of(degrees)[:-1], offsets_of(game.strategies[neighbors])
    columns = 1 + passed[:-1] - np.repeat(passed[arc_starts], degrees) + played[:, neighbors]
    holder, rows = _rows(game, players)
    arcs = runs(arc_starts[holder], degrees[holder])
    # Each row's first column, and then the columns that are played.
    places = np.hstack(
        [np.broadcast_to(rows, (len(played), len(rows))), np.repeat(rows, degrees[holder]) + columns[:, arcs]]
    )
    terms, denominator = game.description.numbers[places], 1
    if terms.dtype != object:
        integers, denominator = as_integers(terms.ravel())
        terms = summable(integers, degrees.max() + 1).reshape(places.shape)
    return terms[:, : len(rows)] + _add_up(terms[:, len(rows) :], degrees[holder]), denominator


def _rule(game: Game, players: Players, played: Profiles) -> tuple[Payoffs, int]:
    packed = np.packbits(played.T == 1, axis=1, bitorder="little")
    bits = [int.from_bytes(row.tobytes(), "little") for row in packed]
    true, values = (1 << len(played)) - 1, bytearray()
    for rule, player in enumerate(players.tolist()):
        variables = [bits[neighbor] for neighbor in game.scope(player)[1:].tolist()]
        values += evaluate(game.description.formula(rule), variables, true).to_bytes(packed.shape[1], "little")
    wanted = np.unpackbits(np.frombuffer(values, np.uint8).reshape(len(players), -1), 1, len(played), "little").T
    return np.stack([1 - wanted, wanted], axis=2).reshape(len(played), -1), 1


def _rows(game: Game, players: Players) -> tuple[Indices, Offsets]:
    """For each strategy of each of these players: the player's place among them, and where its row starts."""
    counts = game.strategies[players]
    opens = offsets_of(counts)
    holder, columns = owners(opens), game.description.sizes(players) // counts
    return holder, game.description.offsets[players][holder] + (np.arange(opens[-1]) - opens[holder]) * columns[holder]


def _neighbors(game: Game, players: Players) -> tuple[Offsets, Indices]:
    """These players' degrees, and their neighbours end to end."""
    starts = game.scope_offsets[players] + 1
    degrees = game.scope_offsets[players + 1] - starts
    return degrees, game.scopes[runs(starts, degrees)]


def _add_up(terms: Payoffs, sizes: Offsets) -> Payoffs:
    """In each row, the sums of consecutive groups of these sizes, which may be 0."""
    totals = np.zeros((len(terms), len(sizes)), dtype=terms.dtype)
    totals[:, sizes > 0] = np.add.reduceat(terms, offsets_of(sizes)[:-1][sizes > 0], axis=1)
    return totals


def _checked(game: Game, profile: ArrayLike) -> NDArray[np.int64]:
    message = f"a profile is {game.players} integers, one strategy for each player"
    try:
        played = np.asarray(profile)
    except ValueError:
        raise InputError(message) from None
    if played.shape != (game.players,) or played.dtype.kind not in "biu":
        raise InputError(message)
    outside = np.flatnonzero((played < 0) | (played >= game.strategies))
    if len(outside):
        raise InputError(f"player {game.name(int(outside[0]))} has no strategy {played[outside[0]]}")
    return played.astype(np.int64)
