"""Random edges between the classes of a partition."""

import math

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.arrays import Array, fill, ints, ix, longs
from kcolorlab.kernels.primitives.bitsets import adjacent, drop, new_sets, put
from kcolorlab.kernels.primitives.rng import below, uniform


def independent_edges(classes: Array, p: float, shares: Array, rng: Array) -> tuple[Array, Array]:
    """Return sorted adjacency lists that join vertices of different classes with chance `p`.

    If `shares` is not empty, the chance for classes a and b is `p * shares[a, b]`.
    """
    starts = longs(len(classes) + 1)
    if p == 0:
        return starts, ints(0)
    # The same numbers are drawn twice, to count and then to fill, so no edge list is kept.
    join(classes, p, shares, rng.copy(), starts[1:], ints(0), new_sets(0, 0))
    np.cumsum(starts, out=starts)
    neighbors = ints(starts[-1])
    join(classes, p, shares, rng, starts[:-1].copy(), neighbors, new_sets(0, 0))
    return starts, neighbors


@kernel
def join(
    classes: Array, p: float, shares: Array, rng: Array, ends: Array, out: Array, bits: Array
) -> None:
    """Count each edge in `ends`, and put it in the upper half of `bits` or in `out`, if any."""
    n, scale = len(classes), 0.0 if p == 1 else 1 / math.log1p(-p)
    for u in range(n):
        v = u
        while True:
            # The gap to the next edge is geometric, so the time is O(n + m).
            gap = math.log(1.0 - uniform(rng)) * scale
            if not gap < n - v - 1:
                break
            v += 1 + int(gap)
            if classes[ix(u)] == classes[ix(v)]:
                continue
            if len(shares) and uniform(rng) >= shares[classes[u], classes[v]]:
                continue
            if len(bits):
                put(bits[ix(u)], v)
            elif len(out):
                out[ix(ends[ix(u)])] = v
                out[ix(ends[ix(v)])] = u
            ends[ix(u)] += 1
            ends[ix(v)] += 1


def flat_edges(sizes: Array, counts: Array, slack: int, rng: Array) -> Array:
    """Return `counts[i]` edges between two classes of `sizes[i]`, as places within those classes.

    No degree is more than `slack` above the pair's mean, rounded up.
    """
    edges, largest = ints(int(counts.sum()), 2), int(sizes.max(initial=0))
    _flat(sizes, counts, slack, rng, edges, ints(2, largest), new_sets(largest, largest))
    return edges


@kernel
def _flat(
    sizes: Array, counts: Array, slack: int, rng: Array, edges: Array, degrees: Array, joined: Array
) -> None:
    done = 0
    for i in range(len(counts)):
        left, right = degrees[0, : sizes[i, 0]], degrees[1, : sizes[i, 1]]
        while not _scatter(edges[done : done + counts[i]], left, right, joined, slack, rng):
            pass
        done += counts[i]


@inline
def _scatter(
    block: Array, left: Array, right: Array, joined: Array, slack: int, rng: Array
) -> bool:
    """Draw edges one by one, within the caps. Return False at a dead end, which is rare."""
    left_cap = -(-len(block) // len(left)) + slack
    right_cap = -(-len(block) // len(right)) + slack
    fill(left, 0, len(left))
    fill(right, 0, len(right))
    placed = misses = 0
    while placed < len(block) and misses < 50 * len(left) * len(right):
        u, v = below(rng, len(left)), below(rng, len(right))
        misses += 1
        if not adjacent(joined, u, v) and left[u] < left_cap and right[v] < right_cap:
            block[placed, 0], block[placed, 1] = u, v
            put(joined[u], v)
            left[u] += 1
            right[v] += 1
            placed, misses = placed + 1, 0
    for e in range(placed):
        drop(joined[block[e, 0]], block[e, 1])
    return placed == len(block)
