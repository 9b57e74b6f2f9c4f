"""An exhaustive search for the maximal independent sets that weigh more than a threshold.

An independent set has at most one vertex of a clique. So a node covers its candidates with
cliques, each at the price of its heaviest vertex, for as long as the set could not pass the
threshold with them, and branches on the vertices that are left. The vertices must be numbered
from the lightest up, which makes a clique's last vertex its heaviest.

With `splits`, a clique costs only its lightest vertex, and the others need further cliques for
the rest of their weight. That takes longer at each node, and pays on sparse graphs.
"""

from typing import Any, NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives import bitsets
from kcolorlab.kernels.primitives.arrays import NEVER, Array, aligned, ints, ix, longs, signed
from kcolorlab.kernels.primitives.bitsets import bit, without_lowest
from kcolorlab.kernels.primitives.simd import count_ones, highest_one, lowest_one
from kcolorlab.kernels.primitives.state import Scalars

_NARROW = 4  # Words. The candidates are renumbered into so few, which fit in registers.
_WORTH_NARROWING = 24  # Branches.


class SetWalk(Scalars):
    threshold: int  # A set must weigh more.
    rising: bool  # Whether each set that is found becomes the threshold.
    splits: bool  # Whether a vertex's weight may be split among cliques.
    part: int  # Which of the root's branches to take: those at this place in every `parts`.
    parts: int  # The number of searches that share the tree.
    depth: int = -1  # The number of vertices in the set.
    narrow_from: int = NEVER  # The depth from which the renumbered candidates are in use.
    found: int = 0  # The rows of `SetState.found` that are in use.
    done: bool = False  # Whether the tree has ended.


class SetState(NamedTuple):
    """`rows`, `weights` and `names` have the graph's vertices, then the renumbered candidates."""

    search: SetWalk  # What is asked, and how far the search is.
    rows: Array  # By vertex: its neighbors as bits, one row after another.
    weights: Array  # By vertex.
    names: Array  # By vertex: its number in the graph.
    candidates: Array  # By depth: the vertices that may join the set.
    branches: Array  # By depth: the candidates that are still to be tried.
    totals: Array  # By depth: the weight of the set so far.
    chosen: Array  # By depth: the vertex that joined.
    scratch: Array  # One row of bits.
    places: Array  # By vertex of the graph: its place among the renumbered candidates.
    unpaid: Array  # By vertex: the weight that no clique has covered yet.
    clique: Array  # The members of the clique that is being built.
    found: Array  # Sets, as rows of bits.


def new_state(bits: Array, weights: Array, search: SetWalk) -> SetState:
    (n, words), spare = bits.shape, 64 * _NARROW
    rows = aligned(np.uint64, (n + spare) * words)
    rows[: bits.size] = bits.ravel()
    candidates = np.zeros((n + 2, words), np.uint64)
    candidates[0] = bitsets.full_set(n)
    return SetState(
        search,
        rows,
        np.concatenate([weights, longs(spare)]),
        np.arange(n + spare, dtype=np.int32),
        candidates,
        np.zeros_like(candidates),
        longs(n + 2),
        ints(n + 2),
        np.zeros(words, np.uint64),
        ints(n),
        longs(n),
        ints(n),
        np.zeros((256, words), np.uint64),
    )


@kernel
def search_sets(state: SetState, work: int) -> int:
    """Search until the work is done, `found` is full or the tree ends. Return the work left."""
    search, n, wide = state.search, len(state.places), len(state.scratch)
    candidates, branches, depth = state.candidates, state.branches, search.depth
    while work > 0 and search.found < len(state.found):
        narrow = depth >= search.narrow_from
        words, offset = (_NARROW, n) if narrow else (wide, 0)
        if depth >= 0:
            vertex = _take_last(branches, depth, words)
            if vertex < 0:
                search.narrow_from = NEVER if depth == search.narrow_from else search.narrow_from
                depth -= 1
                search.done = depth < 0
                if search.done:
                    break
                continue
            candidates[ix(depth), ix(vertex >> 6)] &= ~bit(vertex)
            if depth == 0 and (n - 1 - vertex) % search.parts != search.part:
                continue
            row = offset * wide + vertex * words
            for w in range(words):
                candidates[ix(depth + 1), w] = candidates[ix(depth), w] & ~state.rows[ix(row + w)]
            state.chosen[ix(depth)] = state.names[ix(offset + vertex)]
            state.totals[ix(depth + 1)] = state.totals[ix(depth)] + state.weights[offset + vertex]
        depth += 1
        slack = search.threshold - state.totals[ix(depth)]
        if slack < 0:
            work -= _complete(state, depth, words, offset)
        elif words == _NARROW and not search.splits:
            work -= _cover_narrow(state, depth, slack, offset)
        else:
            work -= _cover(state, depth, slack)
            if depth and not search.splits and bitsets.size_of(branches[depth]) >= _WORTH_NARROWING:
                work -= _narrow(state, depth)
    search.depth = depth
    return work


@inline
def _take_last(sets: Array, depth: int, words: int) -> int:
    for w in range(words - 1, -1, -1):
        word = sets[ix(depth), ix(w)]
        if word:
            place = highest_one(word)
            sets[ix(depth), ix(w)] = word ^ bit(place)
            return 64 * w + place
    return -1


@routine
def _cover(state: SetState, depth: int, slack: int) -> int:
    """Leave as branches the candidates that cliques worth `slack` do not cover."""
    left, fitting, words, work = state.branches[depth], state.scratch, len(state.scratch), 40
    unpaid, clique = state.unpaid, state.clique
    for w in range(words):
        word = left[w] = state.candidates[depth, w]
        while word:
            vertex, word = 64 * w + lowest_one(word), without_lowest(word)
            unpaid[ix(vertex)] = state.weights[ix(vertex)]
    for start in range(words):
        while left[start]:
            count, least, most = 0, NEVER, 0
            for w in range(start, words):
                fitting[ix(w)] = left[ix(w)]
            for w in range(start, words):
                while fitting[ix(w)]:
                    vertex = 64 * w + lowest_one(fitting[ix(w)])
                    clique[ix(count)], count = vertex, count + 1
                    least, most = min(least, unpaid[ix(vertex)]), unpaid[ix(vertex)]
                    for later in range(w, words):
                        fitting[ix(later)] &= state.rows[ix(vertex * words + later)]
            price = least if state.search.splits else most
            slack, work = slack - price, work + count * (12 + words // 2)
            if slack < 0:
                return work
            for vertex in clique[:count]:
                unpaid[ix(vertex)] -= price
                left[ix(vertex >> 6)] ^= bit(vertex) * np.uint64(unpaid[ix(vertex)] <= 0)
    return work


@inline
def _cover_narrow(state: SetState, depth: int, slack: int, offset: int) -> int:
    """Do as `_cover` does, in four words. The search spends nearly all its time here."""
    rows, sets, base, work = state.rows, state.candidates, offset * len(state.scratch), 30
    a, b, c, d = sets[ix(depth), 0], sets[ix(depth), 1], sets[ix(depth), 2], sets[ix(depth), 3]
    sets, vertex = state.branches, 0
    while slack >= 0:
        sets[ix(depth), 0], sets[ix(depth), 1], sets[ix(depth), 2], sets[ix(depth), 3] = a, b, c, d
        if not a | b | c | d:
            break
        p, q, r, s = a, b, c, d
        while p | q | r | s:
            vertex = _first(p, q, r, s)
            row, mask, w = base + _NARROW * vertex, bit(vertex), vertex >> 6
            a, b = a ^ mask * np.uint64(w == 0), b ^ mask * np.uint64(w == 1)
            c, d = c ^ mask * np.uint64(w == 2), d ^ mask * np.uint64(w == 3)
            p, q = p & rows[ix(row)], q & rows[ix(row + 1)]
            r, s = r & rows[ix(row + 2)], s & rows[ix(row + 3)]
            work += 8
        slack -= state.weights[ix(offset + vertex)]
    return work


@inline
def _first(a: Any, b: Any, c: Any, d: Any) -> int:
    # An empty word's lowest one is 64. Arithmetic spares branches that cannot be predicted.
    low = lowest_one(a) + (lowest_one(b) & -signed(a == 0))
    high = lowest_one(c) + (lowest_one(d) & -signed(c == 0))
    return low + (high & -signed(a | b == 0))


@routine
def _narrow(state: SetState, depth: int) -> int:
    """Renumber the candidates from zero for the subtree, if they are few enough."""
    n, words = len(state.places), len(state.scratch)
    candidates, branches, old = state.candidates[depth], state.branches[depth], state.scratch
    if bitsets.size_of(candidates) > 64 * _NARROW:
        return 0
    count = bitsets.list_members(candidates, state.names[n:])
    for place in range(count):
        vertex = state.names[n + place]
        state.places[vertex], state.weights[n + place] = place, state.weights[vertex]
    for place in range(count):
        source, target = state.names[n + place] * words, n * words + place * _NARROW
        for w in range(_NARROW):
            state.rows[target + w] = 0
        for w in range(words):
            word = candidates[w] & state.rows[source + w]
            while word:
                other = state.places[ix(64 * w + lowest_one(word))]
                state.rows[ix(target + (other >> 6))] |= bit(other)
                word = without_lowest(word)
    for w in range(words):
        old[w], branches[w], candidates[w] = branches[w], 0, 0
    for place in range(count):
        bitsets.put(candidates, place)
        if bitsets.has(old, state.names[n + place]):
            bitsets.put(branches, place)
    state.search.narrow_from = depth
    return count * (40 + count // 2)


@routine
def _complete(state: SetState, depth: int, words: int, offset: int) -> int:
    """Go on from a set that is heavy enough, and keep it if it is maximal."""
    search, wide, first = state.search, len(state.scratch), -1
    for w in range(words - 1, -1, -1):
        state.branches[depth, w] = 0
        if state.candidates[depth, w]:
            first = 64 * w + lowest_one(state.candidates[depth, w])
    if first >= 0:
        # A maximal set has the first candidate or one of its neighbors.
        for w in range(words):
            row = offset * wide + first * words
            state.branches[depth, w] = state.candidates[depth, w] & state.rows[row + w]
        state.branches[depth, first >> 6] |= bit(first)
        return 40
    reached = 0
    for w in range(wide):
        members, neighbors = np.uint64(0), np.uint64(0)
        for vertex in state.chosen[:depth]:
            members |= bit(vertex) * np.uint64(vertex >> 6 == w)
            neighbors |= state.rows[vertex * wide + w]
        state.found[search.found, w] = members
        reached += count_ones(members | neighbors)
    if search.rising:
        search.threshold = state.totals[depth]
    search.found += search.rising or reached == len(state.places)
    return 40 + 2 * wide * depth
