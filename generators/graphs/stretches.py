"""Wires that fork, in stretches long enough for every two wires to meet."""

import math

import numpy as np
from numpy.typing import NDArray

from .trees import branching_tree
from .wires import Wires


def stretches(
    rng: np.random.Generator, width: int, matchings: NDArray[np.int64], vertices: int
) -> tuple[Wires, NDArray[np.int64]]:
    """Wires and rungs. A stretch is a path of layers, and the stretches form a random binary tree.

    Layer t of a stretch takes the next `matchings[t]` matchings as its rungs. Matching r joins the wires i and j
    with i + j = r modulo `width`. So any `width` matchings in a row join every two wires, and any two in a row
    connect all the wires in a zigzag. Each stretch numbers the wires in its own random order.
    """
    length = len(matchings)
    count = math.ceil(vertices / (length * width))
    layer_parents = np.arange(-1, count * length - 1, dtype=np.int32)
    layer_parents[::length] = (branching_tree(rng, count, 2) + 1) * length - 1

    layer_of_matching = np.repeat(np.arange(length), matchings)
    matching, wire = np.indices((len(layer_of_matching), width)).reshape(2, -1)
    ends = np.column_stack([wire, (matching - wire) % width])
    once = ends[:, 0] < ends[:, 1]
    orders = rng.permuted(np.tile(np.arange(width), (count, 1)), axis=1)
    layers = np.arange(count)[:, None] * length + layer_of_matching[matching[once]]
    rungs = layers[:, :, None] * width + orders[:, ends[once]]
    return Wires(width, layer_parents, vertices), rungs.reshape(-1, 2)
