"""A fingerprint of a game's content."""

import hashlib

import numpy as np

from .game import Game
from .payoffs import narrowest


def content_hash(game: Game) -> str:
    """The SHA-256, in hexadecimal, of the strategy counts, the scopes and the payoffs' values.

    Names, labels, the title and the type that holds the payoffs play no part. Stored results are found by this
    hash, so it must be the same on every platform and in every release.
    """
    digest = hashlib.sha256(b"pnebench-game 1")
    payoffs = narrowest(game.payoffs)
    for array in (game.strategies, game.scope_offsets, game.scopes, payoffs):
        digest.update(f" {array.dtype.name} {len(array)} ".encode())
        if array.dtype == object:
            digest.update(" ".join(f"{value.numerator:x}/{value.denominator:x}" for value in array).encode())
        else:
            digest.update(np.ascontiguousarray(array, dtype=array.dtype.newbyteorder("<")).data)
    return digest.hexdigest()
