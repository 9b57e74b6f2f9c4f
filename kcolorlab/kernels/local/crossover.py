"""Galinier and Hao's greedy partition crossover."""

import numpy as np

from kcolorlab.jit.decorators import kernel
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, ints
from kcolorlab.kernels.primitives.rng import below


def crossed(first: Array, second: Array, k: int, rng: Array) -> Array:
    """Take each parent's largest remaining class in turn. Leftovers get random colors."""
    parents, child = np.stack([first, second]), ints(len(first)) + UNCOLORED
    _cross(parents, child, np.stack([np.bincount(each, minlength=k) for each in parents]), rng)
    return child


@kernel
def _cross(parents: Array, child: Array, sizes: Array, rng: Array) -> None:
    n, k = len(child), sizes.shape[1]
    for color in range(k):
        giver, start = color & 1, below(rng, k)
        largest = start
        for i in range(k):
            if sizes[giver, (start + i) % k] > sizes[giver, largest]:
                largest = (start + i) % k
        for vertex in range(n):
            if parents[giver, vertex] == largest and child[vertex] == UNCOLORED:
                child[vertex] = color
                sizes[0, parents[0, vertex]] -= 1
                sizes[1, parents[1, vertex]] -= 1
    for vertex in range(n):
        if child[vertex] == UNCOLORED:
            child[vertex] = below(rng, k)
