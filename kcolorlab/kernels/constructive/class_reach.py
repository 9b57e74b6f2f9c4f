"""How many vertices a color class touches, and what that says about the class."""

import math

from kcolorlab.jit.decorators import inline
from kcolorlab.kernels.constructive.class_fit import Partition
from kcolorlab.kernels.primitives.adjacency import Adjacency, degree_of, neighbors_of
from kcolorlab.kernels.primitives.arrays import Array, fill, ix, signed
from kcolorlab.kernels.primitives.bitsets import WORDS_PER_VECTOR, size_of
from kcolorlab.kernels.primitives.simd import load, splat, store


@inline
def reach_by_bits(
    graph: Adjacency, classes: Partition, color: int, once: Array, twice: Array
) -> tuple[int, int, int]:
    """Count a class's edges, the vertices with a neighbor in it, and those with two or more.

    `once` and `twice` are spare sets. A vector of each stays in a register meanwhile.
    """
    first, end = signed(classes.starts[ix(color)]), signed(classes.starts[ix(color + 1)])
    edges = 0
    for i in range(first, end):
        edges += degree_of(graph, classes.members[ix(i)])
    for w in range(0, len(once), WORDS_PER_VECTOR):
        ones = twos = splat(once, 0)
        for i in range(first, end):
            row = load(graph.bits, classes.members[ix(i)] * len(once) + w)
            ones, twos = ones | row, twos | (ones & row)
        store(once, w, ones)
        store(twice, w, twos)
    return edges, size_of(once), size_of(twice)


@inline
def reach_by_lists(
    graph: Adjacency, classes: Partition, color: int, marks: Array
) -> tuple[int, int, int]:
    """Likewise, for the classes in turn from 0. `marks` has a spare number for each vertex."""
    if color == 0:
        fill(marks, 0, len(marks))
    # A mark rises to this base plus 1 or 2, so those of earlier classes need no clearing.
    base, edges, touched, doubly = 2 * color, 0, 0, 0
    for i in range(classes.starts[ix(color)], classes.starts[ix(color + 1)]):
        for neighbor in neighbors_of(graph, signed(classes.members[ix(i)])):
            before = max(marks[neighbor] - base, 0)
            marks[neighbor] = base + min(before + 1, 2)
            edges, touched, doubly = edges + 1, touched + (before == 0), doubly + (before == 1)
    return edges, touched, doubly


@inline
def promise(n: int, k: int, color: int, size: int, edges: int, touched: int, doubly: int) -> int:
    """Score a class by the signs that it is part of a larger independent set.

    The rest of such a set has few neighbors in the class. So more vertices have at most one
    than if the class's edges fell at random, and `excess` is that surplus in standard deviations.
    The weights were fitted together with the tuned mix.
    """
    outside = n - size
    p = edges / max(size * outside, 1)
    expected = outside * (1 - p + size * p) * (1 - p) ** (size - 1)
    excess = (outside - doubly - expected) / math.sqrt(expected + 1)
    bulk = (size + 0.4 * math.log2(1 + outside - touched)) * k / n
    return math.floor(80 * bulk + 5 * excess + 48 * color / k)
