"""Random numbers inside kernels: SplitMix64, whose whole state is one word that the caller keeps."""

import numpy as np
from numpy.typing import NDArray

from .compiled import lean_kernel

Stream = NDArray[np.uint64]


def new_stream(rng: np.random.Generator) -> Stream:
    return rng.integers(2**64, size=1, dtype=np.uint64)


@lean_kernel
def next_word(stream: Stream) -> np.uint64:
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    word: np.uint64 = stream[0]
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@lean_kernel
def below(stream: Stream, bound: int) -> np.uint32:
    """A number from 0 to `bound` - 1, for a bound under 2^32."""
    return np.uint32(((next_word(stream) >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32))


@lean_kernel
def uniform(stream: Stream) -> float:
    """A number in [0, 1)."""
    return float(np.int64(next_word(stream) >> np.uint64(11))) * 2.0**-53
