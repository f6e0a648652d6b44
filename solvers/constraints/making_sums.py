"""The sums of aggregate and pairwise players, as their payoffs give them."""

from collections.abc import Iterator

import numpy as np

from ...core.errors import InputError
from ...core.incidence import runs
from ...core.ragged import Offsets, offsets_of
from ...games import Game
from ...games.compact.description import Kind
from ...games.payoffs import Payoffs, as_integers, summable
from ...games.scopes import MAX_GAME_ENTRIES, Arcs, Players, by_value
from .normalising import Draft


def aggregate_drafts(game: Game, worth: Payoffs | None) -> Iterator[Draft]:
    """A segment for each column. `worth`, laid out like the game's numbers, gives the segments their values."""
    held = game.description
    everyone = held.players_of(Kind.AGGREGATE)
    all_arcs = Arcs.of(game, everyone)
    for places, _ in by_value(game.strategies[everyone]):
        players, arcs, weights = everyone[places], all_arcs, held.weights
        if len(players) < len(everyone):
            arcs = Arcs.of(game, players)
            weights = weights[runs(all_arcs.entry_offsets[places], np.diff(arcs.entry_offsets))]
        offsets, payoffs = columns(game, players, held.numbers if worth is None else worth)
        sizes, best = np.diff(offsets), payoffs.max(axis=0)
        yield Draft(
            players,
            arcs.offsets,
            arcs.run_offsets,
            np.minimum(weights, np.repeat(sizes - 1, np.diff(arcs.entry_offsets))).astype(np.int64, copy=False),
            offsets,
            np.arange(offsets[-1]) - np.repeat(offsets[:-1], sizes),
            payoffs == best,
            np.zeros(len(best), np.int8) if worth is None else best,
        )


def columns(game: Game, players: Players, numbers: Payoffs) -> tuple[Offsets, Payoffs]:
    """The matrices of players with equally many strategies, side by side, after where each player's starts."""
    own = int(game.strategies[players[0]])
    sizes = game.description.sizes(players) // own
    return offsets_of(sizes), _side_by_side(numbers, game.description.offsets[players], sizes, own)


def _side_by_side(numbers: Payoffs, starts: Offsets, widths: Offsets, rows: int) -> Payoffs:
    places, stride = runs(starts, widths), np.repeat(widths, widths)
    matrix = np.empty((rows, len(places)), numbers.dtype)
    for row in matrix:
        row[:] = numbers[places]
        places += stride
    return matrix


def comparable(game: Game, players: Players) -> Payoffs:
    """Pairwise players' numbers as integers, end to end. One player's are scaled alike, which keeps its choices."""
    held = game.description
    numbers = held.numbers_of(players)
    if numbers.dtype == object:
        # One denominator for all could be as long as the game.
        bounds = offsets_of(held.sizes(players))
        integers = np.concatenate([as_integers(own)[0] for own in np.split(numbers, bounds[1:-1])])
    else:
        integers, _ = as_integers(numbers)
    # Differences of entries are added up, and then shifted by as much again.
    return summable(integers, 4 * np.diff(game.scope_offsets)[players].max())


def pairwise_drafts(game: Game, everyone: Players) -> Iterator[Draft]:
    """For each pair a < b of own strategies, the sum of what b earns more than a. Its sign rules one of them out."""
    for places, own in by_value(game.strategies[everyone]):
        players = everyone[places]
        arcs, sizes = Arcs.of(game, players), game.description.sizes(players)
        _check_size(game, players, own, int(arcs.run_offsets[-1]))
        matrix = _side_by_side(comparable(game, players), offsets_of(sizes)[:-1], sizes // own, own)
        # A lone strategy is compared with itself, so that every compact player has a sum.
        lower, higher = np.triu_indices(own, min(own - 1, 1))
        pairs, gains, firsts = len(lower), matrix[higher] - matrix[lower], offsets_of(sizes // own)[:-1]
        tie = -gains[:, firsts].ravel()
        allowed = np.ones((own, pairs, len(players), 3), dtype=np.bool_)
        allowed[higher, np.arange(pairs), :, 0] = allowed[lower, np.arange(pairs), :, 2] = own == 1
        yield Draft(
            np.tile(players, pairs),
            offsets_of(np.tile(np.diff(arcs.offsets), pairs)),
            offsets_of(np.tile(np.diff(arcs.run_offsets), pairs)),
            np.delete(gains, firsts, axis=1).ravel(),
            3 * np.arange(len(tie) + 1),
            np.column_stack([tie - 1, tie, tie + 1]).ravel(),
            allowed.reshape(own, -1),
            np.zeros(3 * len(tie), np.int8),
        )


def _check_size(game: Game, players: Players, own: int, weights: int) -> None:
    size = own * (own - 1) // 2 * (weights + 3 * own * len(players))
    if size > MAX_GAME_ENTRIES // 8:
        raise InputError(
            f"comparing each pair of the {own:,} strategies of players such as {game.name(int(players[0]))} takes "
            f"{size:.3g} numbers; the limit is {MAX_GAME_ENTRIES // 8:,}"
        )
