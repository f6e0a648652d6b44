import numpy as np
import pytest

from pnebench.solvers.junction.memory import Memory


def test_many_small_arrays_reach_the_limit_and_freed_ones_make_room():
    memory = Memory(10_000)
    held = [memory.empty(1000, np.uint8) for _ in range(10)]
    with pytest.raises(MemoryError, match="the tables need more than"):
        memory.empty(1, np.uint8)
    held.pop()
    assert len(memory.empty(1000, np.uint8)) == 1000


def test_growing_keeps_the_contents_and_counts_the_copy_beside_the_original():
    memory = Memory(10_000)
    array = memory.full((2, 1000), 7, np.uint8)
    with pytest.raises(MemoryError):
        memory.grow(array, 4001, 1000)
    assert (memory.grow(array, 4000, 1000)[:, :1000] == 7).all()


def test_an_array_leaves_room_for_one_that_grows_with_it():
    memory = Memory(12_000)
    pairs = memory.grow(np.empty(800, np.uint64), 900, 0, beside=4)
    assert len(memory.grow(np.empty(800, np.uint32), len(pairs), 0)) == len(pairs) >= 900
