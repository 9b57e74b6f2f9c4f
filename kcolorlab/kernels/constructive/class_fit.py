"""First-fit coloring one class at a time, for an order that keeps old classes together."""

from typing import NamedTuple

from kcolorlab.jit.decorators import inline, routine
from kcolorlab.kernels.primitives import bitsets
from kcolorlab.kernels.primitives.arrays import NEVER, Array, ix, signed
from kcolorlab.kernels.primitives.simd import equal_lanes, load, lowest_one, splat, store
from kcolorlab.kernels.primitives.state import Bitset, Ints, Longs

SPARE = 8  # Places past the end of a list of vertices, for writes that come before their test.
_FEW = 12


class Partition(NamedTuple):
    colors: Array
    members: Array  # Class c is members[starts[c] : starts[c + 1]].
    starts: Array


class Lineup(NamedTuple):
    """The order of a pass, and the pass's workspace."""

    order: Array  # The vertices, old class by old class.
    bounds: Array  # Where each old class starts in `order`.
    position: Ints  # The inverse of `order`.
    uncolored: Bitset
    free: Bitset  # The uncolored vertices with no neighbor in the class being built.
    waiting: Longs  # A list of those, each as its position times 2**32 plus itself.


@routine
def fit_by_class(bits: Array, lineup: Lineup, old_k: int, classes: Partition) -> int:
    """Write the first-fit coloring to `classes`, and return its number of colors.

    What is left of an old class is independent, so all of it joins the new class untested. The
    vertices that are free of those join in order.
    """
    order, uncolored, members = lineup.order, lineup.uncolored, classes.members
    n = len(classes.colors)
    for i in range(n):
        lineup.position[ix(order[ix(i)])] = i
    bitsets.put_all(uncolored, n)
    k = colored = 0
    for old in range(old_k):
        first, end = colored, signed(lineup.bounds[ix(old + 1)])
        # Dropping the vertices here too would make each test wait for the store before it.
        for position in range(signed(lineup.bounds[ix(old)]), end):
            vertex = order[ix(position)]
            members[ix(colored)] = vertex
            colored += bitsets.has(uncolored, vertex)
        if colored > first:
            if _find_free(bits, lineup, classes, first, colored, k):
                colored = _add_free(bits, lineup, classes, end, colored, k)
            k += 1
            classes.starts[ix(k)] = colored
    return k


@inline
def _find_free(
    bits: Array, lineup: Lineup, classes: Partition, first: int, end: int, color: int
) -> bool:
    """Color the members from `first` to `end`, and return whether any vertex is free of them.

    Four vectors stay in registers meanwhile. Past a row's end they repeat its last one.
    """
    uncolored, free, words, found = lineup.uncolored, lineup.free, len(lineup.free), False
    last = words - bitsets.WORDS_PER_VECTOR
    for w0 in range(0, words, 4 * bitsets.WORDS_PER_VECTOR):
        w1, w2, w3 = min(w0 + 4, last), min(w0 + 8, last), min(w0 + 12, last)
        a = b = c = d = splat(free, 0)
        for i in range(first, end):
            vertex = signed(classes.members[ix(i)])
            classes.colors[ix(vertex)], row = color, vertex * words
            bitsets.drop(uncolored, vertex)
            a, b = a | load(bits, row + w0), b | load(bits, row + w1)
            c, d = c | load(bits, row + w2), d | load(bits, row + w3)
        a, b = load(uncolored, w0) & ~a, load(uncolored, w1) & ~b
        c, d = load(uncolored, w2) & ~c, load(uncolored, w3) & ~d
        store(free, w0, a)
        store(free, w1, b)
        store(free, w2, c)
        store(free, w3, d)
        found |= equal_lanes(a | b | c | d, splat(free, 0)) != 15
    return found


@inline
def _add_free(
    bits: Array, lineup: Lineup, classes: Partition, position: int, colored: int, color: int
) -> int:
    """Add each free vertex that is still free when its turn comes, and return the new count."""
    free, waiting = lineup.free, lineup.waiting
    while bitsets.size_of(free) > _FEW:  # Among many, the next in order is near.
        while not bitsets.has(free, lineup.order[ix(position)]):
            position += 1
        vertex = signed(lineup.order[ix(position)])
        colored = _join(lineup, classes, vertex, colored, color)
        bitsets.drop(free, vertex)
        bitsets.drop_neighbors(free, bits, vertex)
    count, earliest = 0, NEVER
    for chunk in range(0, len(free), 64):
        occupied = bitsets.occupied_words(free, free, 0, chunk)
        while occupied:
            w = chunk + lowest_one(occupied)
            word = free[ix(w)]
            vertex = 64 * w + lowest_one(word)
            free[ix(w)] = word = bitsets.without_lowest(word)
            occupied = bitsets.without_lowest(occupied) if word == 0 else occupied
            waiting[ix(count)] = entry = signed(lineup.position[ix(vertex)]) << 32 | vertex
            count, earliest = count + 1, min(earliest, entry)
    while count:
        joiner, left, vertex = earliest, 0, earliest & (2**32 - 1)
        colored, earliest = _join(lineup, classes, vertex, colored, color), NEVER
        for i in range(count):
            waiting[ix(left)] = entry = waiting[ix(i)]
            stays = (entry != joiner) & (not bitsets.adjacent(bits, vertex, entry & (2**32 - 1)))
            left += stays
            earliest = min(earliest, entry | (not stays) << 62)
        count = left
    return colored


@inline
def _join(lineup: Lineup, classes: Partition, vertex: int, colored: int, color: int) -> int:
    classes.members[ix(colored)], classes.colors[ix(vertex)] = vertex, color
    bitsets.drop(lineup.uncolored, vertex)
    return colored + 1
