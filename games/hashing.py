"""A fingerprint of a game's content."""

import hashlib
from collections.abc import Iterable
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from .compact.description import Kind
from .compact.expansion import with_all_tables
from .game import Game
from .payoffs import Payoffs, exact, narrowest
from .scopes import MAX_GAME_ENTRIES, MAX_TABLE_ENTRIES, table_sizes

# Tabulating a rule takes its length times the size of its table. Published rules can take a minute.
_RULE_WORK = 2**37
# Sums of long decimals, such as random floats, all differ and each takes a Fraction: gigabytes at this many.
_LONG_SUMS = 2**25
_SHORT_DENOMINATOR = 10**15
# The tables of a small description can run to gigabytes, so each game is hashed once.
_HASHES: WeakKeyDictionary[Game, str] = WeakKeyDictionary()


def content_hash(game: Game) -> str:
    """The SHA-256, in hexadecimal, of the strategy counts, the scopes and the payoffs' values.

    Names, labels, the title and the type that holds the payoffs play no part. Nor does their kind, as long as full
    tables would be within the limits; past those, or where they would take minutes to work out, the description is
    hashed. Stored results are found by this hash, so it must be the same on every platform and in every release.
    """
    if game not in _HASHES:
        _HASHES[game] = _of_tables(game) if _hashed_as_tables(game) else _of_description(game)
    return _HASHES[game]


def _hashed_as_tables(game: Game) -> bool:
    sizes = table_sizes(game.strategies, game.scope_offsets, game.scopes)
    if sizes.max() > MAX_TABLE_ENTRIES or sizes.sum() > MAX_GAME_ENTRIES:
        return False
    held = game.description
    rules, pairwise = held.players_of(Kind.RULE), held.players_of(Kind.PAIRWISE)
    if sizes[rules].astype(np.int64) @ np.diff(held.code_offsets) > _RULE_WORK:
        return False
    return bool(sizes[pairwise].sum() <= _LONG_SUMS) or not _has_long_fractions(held.numbers_of(pairwise))


def _has_long_fractions(payoffs: Payoffs) -> bool:
    return any(exact(value).denominator > _SHORT_DENOMINATOR for value in np.unique(payoffs).tolist())


def _of_tables(game: Game) -> str:
    if game.is_tabular:
        return _digest(1, game, [narrowest(game.payoffs)]).hexdigest()

    def finish(blocks: Iterable[NDArray[Any]], dtype: np.dtype[Any]) -> str:
        digest = _digest(1, game, [])
        _add(digest, blocks, dtype, int(game.payoff_offsets[-1]))
        return digest.hexdigest()

    return with_all_tables(game, finish)


def _of_description(game: Game) -> str:
    held = game.description
    numbers = narrowest(held.numbers)
    return _digest(2, game, [held.kinds, held.offsets, numbers, held.weights, held.code_offsets, held.code]).hexdigest()


def _digest(version: int, game: Game, arrays: list[NDArray[Any]]) -> "hashlib._Hash":
    digest = hashlib.sha256(f"pnebench-game {version}".encode())
    structure: list[NDArray[Any]] = [game.strategies, game.scope_offsets, game.scopes]
    for array in structure + arrays:
        _add(digest, [array], array.dtype, len(array))
    return digest


def _add(digest: "hashlib._Hash", blocks: Iterable[NDArray[Any]], dtype: np.dtype[Any], length: int) -> None:
    """One array, which may come in blocks."""
    digest.update(f" {dtype.name} {length} ".encode())
    for place, block in enumerate(blocks):
        if dtype.kind == "O":
            text = " ".join(f"{value.numerator:x}/{value.denominator:x}" for value in block)
            digest.update(f"{' ' if place else ''}{text}".encode())
        else:
            digest.update(np.ascontiguousarray(block, dtype=dtype.newbyteorder("<")).data)
