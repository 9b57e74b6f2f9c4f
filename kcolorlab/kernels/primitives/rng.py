"""SplitMix64 (Steele, Lea and Flood 2014), with its state in an array of one word."""

from typing import Any

import numpy as np

from kcolorlab.jit.decorators import inline
from kcolorlab.kernels.primitives.arrays import Array, ix, secluded, signed


def new_rng(source: np.random.Generator) -> Array:
    """Return a random state for a kernel, seeded from a numpy generator such as `job.rng`."""
    rng = secluded(np.uint64)
    rng[:] = source.integers(0, 2**64, 1, np.uint64)
    return rng


@inline
def random_word(rng: Array) -> Any:
    word = rng[0] + np.uint64(0x9E3779B97F4A7C15)
    rng[0] = word
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inline
def below(rng: Array, bound: int) -> Any:
    """Return a number from 0 to `bound` - 1, for a bound under 2**32."""
    return signed(((random_word(rng) >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32))


@inline
def uniform(rng: Array) -> Any:
    """Return a random float that is at least 0 and less than 1."""
    return signed(random_word(rng) >> np.uint64(11)) * 2.0**-53


@inline
def shuffle(rng: Array, items: Array, count: int) -> None:
    """Put the first `count` items in a random order."""
    for i in range(count - 1, 0, -1):
        j = below(rng, i + 1)
        items[ix(i)], items[ix(j)] = items[ix(j)], items[ix(i)]


@inline
def draw(rng: Array, cumulative: Array) -> int:
    """Return an index with a chance in proportion to its weight, given the running totals."""
    ticket = uniform(rng) * cumulative[-1]
    index = 0
    for i in range(len(cumulative) - 1):
        index += ticket >= cumulative[ix(i)]
    return index
