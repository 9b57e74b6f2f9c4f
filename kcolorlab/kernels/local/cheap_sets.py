"""A tabu search for independent sets, in which each pair of vertices has a cost.

An edge costs most. The search swaps vertices in and out of a set of fixed size to lower the sum
of its pairs' costs. Each time that the set has no edge, it is made maximal and tested.
"""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives import bitsets, simd
from kcolorlab.kernels.primitives.adjacency import Adjacency, order_of, row_of
from kcolorlab.kernels.primitives.arrays import Array, aligned, fill, ints, ix, padded, signed
from kcolorlab.kernels.primitives.ledger import Ledger, count_step, may_continue
from kcolorlab.kernels.primitives.rng import below
from kcolorlab.kernels.primitives.simd import lanes_of, load, splat, store
from kcolorlab.kernels.primitives.state import Bitset, Ints, Scalars, allocate

LARGEST_SET = 250  # So that a sum of costs stays below `_BARRED`.
EDGE = 100  # The cost of an edge. Every other pair costs less.
STRIP = 64  # The columns of a matrix product that are computed together.
_BARRED = 2**15  # Added to the sum of a vertex that may not enter the set.
_SWAPS = 2000  # In one attempt.
_RING = 64  # More than the longest bar.


class SetAttempt(Scalars):
    smallest: int = 0  # The least value that `wanted` is drawn from.
    largest: int = 0  # The greatest.
    bar: int = 6  # A vertex that leaves is barred for one to three times this many swaps.
    random_ties: bool = False  # Whether to draw among the cheapest vertices.
    left: int = 0  # The attempts that may still be started.
    wanted: int = 0  # The size of the set.
    swaps: int = 0  # The swaps so far.
    edges: int = 0  # The edges within the set.
    entering: int = -1  # The cheapest vertex that is not barred, or -1 between attempts.
    found: int = 0  # The size of the set that passed the test, or 0.


class CheapSets(NamedTuple):
    attempt: SetAttempt  # The search from one random vertex.
    rng: Array  # The random state.
    costs: Array  # By pair of vertices. The last row is zeros, and stands for no vertex.
    sums: Array  # By vertex: its costs with the members.
    members: Ints  # The set, and after it the vertices that make it maximal.
    stays_until: Array  # By place in `members`: the swap from which that member may leave.
    returning: Array  # A ring, by swap: the vertex whose bar is lifted then, or -1.
    uncolored: Bitset  # A bitset of the vertices that are in no class yet.
    candidates: Bitset  # A bitset of those with no neighbor among the members.
    listed: Ints  # Room to list a bitset's vertices.
    caps: Array  # By size: a set passes if no vertex has more neighbors in it than this.


def new_state(n: int, rng: Array) -> CheapSets:
    width, caps = padded(n, 32), np.arange(n + 1, dtype=np.int32)
    tables = {"costs": aligned(np.uint8, n + 1, width), "sums": aligned(np.uint16, width)}
    bars = {"stays_until": ints(LARGEST_SET), "returning": ints(_RING)}
    return allocate(CheapSets, n, rng=rng, caps=caps, **tables, **bars)


def start_among(state: CheapSets, free: Array, smallest: int, largest: int, attempts: int) -> None:
    """Begin a search for sets of the vertices that are `free`, with sizes in the given range."""
    bitsets.assign_flags(state.uncolored, free)
    attempt = state.attempt
    attempt.smallest, attempt.largest = max(smallest, 1), max(largest, 1)
    attempt.left, attempt.entering = attempts, -1


@kernel
def add_neighbors(graph: Adjacency, strip: Array, sums: Array, first: int, last: int) -> None:
    """For each vertex from `first` up to `last`, add up its neighbors' rows of `strip`.

    Both arrays hold `STRIP` numbers of 16 bits for each vertex.
    """
    for vertex in range(first, last):
        a = b = c = d = splat(strip, 0)
        for neighbor in row_of(graph, vertex):
            row = signed(neighbor) * STRIP
            a, b = a + load(strip, row), b + load(strip, row + 16)
            c, d = c + load(strip, row + 32), d + load(strip, row + 48)
        store(sums, vertex * STRIP, a)
        store(sums, vertex * STRIP + 16, b)
        store(sums, vertex * STRIP + 32, c)
        store(sums, vertex * STRIP + 48, d)


@kernel
def find_cheap_set(ledger: Ledger, graph: Adjacency, state: CheapSets) -> bool:
    """Search until a set is within its cap, or no attempt is left. An iteration is a swap."""
    attempt = state.attempt
    attempt.found = 0
    while may_continue(ledger):
        if attempt.entering < 0:
            if attempt.left == 0:
                return True
            ledger.meter.work -= _restart(state)
        # The first swaps of an attempt only fill the set.
        filled = attempt.swaps >= attempt.wanted - 1
        _swap(state)
        count_step(ledger, 40 + len(state.sums) // 10 + 3 * attempt.wanted)
        if filled and attempt.edges == 0:
            size = _make_maximal(graph, state)
            ledger.meter.work -= 50 + size * (10 + len(state.uncolored))
            if _is_within_cap(graph, state, size):
                attempt.found = size
                return True
    return False


@inline
def _restart(state: CheapSets) -> int:
    attempt, sums = state.attempt, state.sums
    attempt.left -= 1
    attempt.swaps = attempt.edges = 0
    attempt.wanted = attempt.smallest + below(state.rng, attempt.largest - attempt.smallest + 1)
    fill(sums, _BARRED, len(sums))
    count = bitsets.list_members(state.uncolored, state.listed)
    for i in range(count):
        sums[ix(state.listed[ix(i)])] = 0
    fill(state.returning, -1, _RING)
    attempt.entering = state.listed[below(state.rng, count)]
    return 50 + 2 * len(sums)


@inline
def _swap(state: CheapSets) -> None:
    """Let the cheapest vertex in, and the dearest member out."""
    attempt, members, sums = state.attempt, state.members, state.sums
    swap, entering = attempt.swaps, attempt.entering
    count, added = min(swap, attempt.wanted), state.costs[entering]
    place, highest = count, -1
    for i in range(count):
        member = ix(members[ix(i)])
        attempt.edges += added[member] == EDGE
        cost = signed(sums[member]) + signed(added[member])
        cost = cost if state.stays_until[ix(i)] <= swap else 0
        if cost > highest:
            place, highest = i, cost
    if count < attempt.wanted:
        place, leaving = count, len(state.costs) - 1
    else:
        leaving = signed(members[ix(place)])
        turn = swap + attempt.bar + below(state.rng, 2 * attempt.bar)
        while state.returning[ix(turn % _RING)] >= 0:
            turn += 1
        state.returning[ix(turn % _RING)] = leaving
    members[ix(place)], state.stays_until[ix(place)] = entering, swap + 1 + below(state.rng, 4)
    sums[ix(entering)] += _BARRED
    returning = state.returning[ix(swap % _RING)]
    if returning >= 0:
        sums[ix(returning)] -= _BARRED
        state.returning[ix(swap % _RING)] = -1
    removed = state.costs[leaving]
    for i in range(count):
        attempt.edges -= removed[ix(members[ix(i)])] == EDGE
    for vertex in range(len(sums)):
        sums[ix(vertex)] += added[ix(vertex)] - removed[ix(vertex)]
    attempt.swaps += 1
    vectors = len(sums) // lanes_of(sums)
    start = lanes_of(sums) * below(state.rng, vectors) if attempt.random_ties else 0
    attempt.entering = _cheapest(sums, start) if attempt.swaps < _SWAPS else -1


@inline
def _cheapest(sums: Array, start: int) -> int:
    """Return the first vertex from `start` on with the lowest sum, or -1 if all are barred."""
    lowest, lanes = load(sums, 0), lanes_of(sums)
    for i in range(0, len(sums), 2 * lanes):
        lowest = simd.minimum(lowest, simd.minimum(load(sums, i), load(sums, i + lanes)))
    least = simd.smallest_lane(lowest)
    if least >= _BARRED:
        return -1
    wanted, i = splat(sums, least), start
    while not simd.equal_lanes(load(sums, i), wanted):
        i = i + lanes if i + lanes < len(sums) else 0
    return i + simd.lowest_one(simd.equal_lanes(load(sums, i), wanted))


@inline
def _make_maximal(graph: Adjacency, state: CheapSets) -> int:
    """Append the cheapest vertices that fit to the members, and return how many there are."""
    candidates, members, size = state.candidates, state.members, 0
    bitsets.copy_set(candidates, state.uncolored)
    while True:
        if size >= state.attempt.wanted:
            least = _BARRED
            for i in range(bitsets.list_members(candidates, state.listed)):
                vertex = state.listed[ix(i)]
                if state.sums[ix(vertex)] % _BARRED < least:
                    members[ix(size)], least = vertex, state.sums[ix(vertex)] % _BARRED
            if least == _BARRED:
                return size
        bitsets.drop_neighbors(candidates, graph.bits, signed(members[ix(size)]))
        bitsets.drop(candidates, signed(members[ix(size)]))
        size += 1


@inline
def _is_within_cap(graph: Adjacency, state: CheapSets, size: int) -> bool:
    like, row_bits = state.sums, 64 * graph.bits.shape[1]
    for first in range(0, order_of(graph), lanes_of(like)):
        room = splat(like, _BARRED + min(state.caps[ix(size)], _BARRED - 1))
        for i in range(size):
            room = room + simd.spread(like, graph.bits, state.members[ix(i)] * row_bits + first)
        if simd.smallest_lane(room) < _BARRED:
            return False
    return True
