"""MAXIS: a pruned depth-first search for a large independent set."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.constructive.peeling import Remainder
from kcolorlab.kernels.primitives import bitsets
from kcolorlab.kernels.primitives.adjacency import Adjacency, degree_within
from kcolorlab.kernels.primitives.arrays import NEVER, Array, copy, ix, longs, signed
from kcolorlab.kernels.primitives.ledger import Ledger, count_step, may_continue
from kcolorlab.kernels.primitives.simd import count_ones, lowest_one
from kcolorlab.kernels.primitives.state import ByDepth, Ints, Longs, Scalars, allocate

SORTS = ("min", "max", "mean")
MIN, MAX, MEAN = range(len(SORTS))
_LOW_HALF, _DEEP = 2**32 - 1, 24


class MaxisRules(NamedTuple):
    branches: Array  # By the number of candidates: how many of them are tried.
    sorts: Array  # By depth: which degrees come first, as a place in SORTS.
    sort_limits: tuple[int, int]  # Above these percentages of the vertices, MAX or else MEAN.
    fixed_depth: int  # Above this depth there is no branching.
    order: Array  # The vertices, in the order that breaks ties.
    rank: Array  # By vertex: its place in that order.
    by_lists: bool = False  # Whether degrees are counted along the lists, not the bits.
    patience: int = NEVER  # The nodes without gain that end a search for a set above _DEEP.


class MaxisWalk(Scalars):
    depth: int = -1  # The vertices chosen; -1 between searches.
    vertices: int = 0  # The candidates at depth 0.
    small_from: int = 0  # The depth from which the candidates fit one word.
    best_size: int = 0  # The vertices in `MaxisState.best`.
    best_degree: int = 0  # Their total degree.
    idle: int = 0  # The nodes since that set was found.


class MaxisState(NamedTuple):
    """The stack. Once 64 candidates or fewer are left, they are renumbered to fit one word."""

    rules: MaxisRules  # The settings.
    search: MaxisWalk  # The depth, and the best set's measures.
    chosen: Ints  # By depth: the vertex added there.
    best: Ints  # The best set so far.
    candidates: Array  # By depth: the vertices that could join, as a bitset.
    small_candidates: Array  # By depth: the same in one word, once they are renumbered.
    counts: ByDepth  # By depth: the number of candidates.
    total_degrees: ByDepth  # By depth: the total degree of the vertices chosen above it.
    keys: Array  # The sorted branches of every depth, each with its vertex's rank in the low half.
    next_key: ByDepth  # By depth: the place in `keys` of its next branch.
    end_key: ByDepth  # By depth: the place after its last branch.
    listed: Ints  # The candidates at hand.
    scores: Longs  # By place in `listed`: what the candidate is sorted by.
    small_vertices: Ints  # By new number: the vertex.
    small_rows: Array  # By new number: its neighbors, in one word.
    small_place: Ints  # By vertex: its new number.


def new_state(rules: MaxisRules) -> MaxisState:
    n = len(rules.order)
    words = {name: np.zeros(n + 1, np.uint64) for name in ("small_candidates", "small_rows")}
    keys = longs((n + 1) * int(rules.branches.max()))
    return allocate(
        MaxisState, n, rules=rules, candidates=bitsets.new_sets(n, n + 1), keys=keys, **words
    )


@kernel
def find_set(ledger: Ledger, graph: Adjacency, rest: Remainder, state: MaxisState) -> bool:
    """Search the uncolored vertices. The set found is `state.best[: state.search.best_size]`."""
    search = state.search
    if search.depth < 0:
        search.depth = search.best_size = search.best_degree = search.idle = 0
        search.vertices = rest.counts.vertices
        bitsets.copy_set(state.candidates[0], rest.uncolored)
        ledger.meter.work -= _open_large(graph, state, 0)
    while True:
        depth = search.depth
        # Sets as large as the best are still explored: one may have a higher total degree.
        while depth >= 0 and (
            state.next_key[ix(depth)] == state.end_key[ix(depth)]
            or depth + state.counts[ix(depth)] < search.best_size
        ):
            depth -= 1
        is_hopeless = search.idle > state.rules.patience and search.best_size > _DEEP
        search.depth = -1 if is_hopeless else depth
        if search.depth < 0:
            return True
        if not may_continue(ledger):
            return False
        count_step(ledger, _branch(graph, rest, state, depth))


@inline
def _branch(graph: Adjacency, rest: Remainder, state: MaxisState, depth: int) -> int:
    search, here, below = state.search, ix(depth), ix(depth + 1)
    vertex = state.rules.order[ix(state.keys[ix(state.next_key[here])] & _LOW_HALF)]
    state.next_key[here] += 1
    state.counts[here] -= 1
    state.chosen[here] = vertex
    state.total_degrees[below] = total = state.total_degrees[here] + rest.degrees[ix(vertex)]
    search.depth = size = depth + 1
    search.idle += 1
    if size > search.best_size or (size == search.best_size and total > search.best_degree):
        search.best_size, search.best_degree, search.idle = size, total, 0
        copy(state.best, state.chosen, size)
    if depth >= search.small_from:
        place = state.small_place[ix(vertex)]
        state.small_candidates[here] &= ~bitsets.bit(place)
        state.small_candidates[below] = state.small_candidates[here] & ~state.small_rows[ix(place)]
        return _open_small(state, size)
    bitsets.drop(state.candidates[here], vertex)
    bitsets.copy_set(state.candidates[below], state.candidates[here])
    bitsets.drop_neighbors(state.candidates[below], graph.bits, vertex)
    return _open_large(graph, state, size)


@routine
def _open_large(graph: Adjacency, state: MaxisState, depth: int) -> int:
    candidates = state.candidates[depth]
    count = bitsets.list_members(candidates, state.listed)
    if count <= 64:
        state.search.small_from = depth
        copy(state.small_vertices, state.listed, count)
        for place in range(count):
            state.small_place[state.listed[place]] = place
        bitsets.compress(graph.bits, state.listed, count, state.small_rows)
        state.small_candidates[depth] = bitsets.first_ones(count)
        return count * count + _open_small(state, depth)
    state.search.small_from = len(state.counts)
    for i, vertex in enumerate(state.listed[:count]):
        state.scores[ix(i)] = degree_within(graph, candidates, vertex, state.rules.by_lists)
    _plan_branches(state, depth, count)
    return count * (4 + len(candidates) // 2)


@inline
def _open_small(state: MaxisState, depth: int) -> int:
    candidates = word = state.small_candidates[ix(depth)]
    if depth + count_ones(candidates) < state.search.best_size:
        state.counts[ix(depth)] = 0
        return 15
    count = 0
    while word:
        place = ix(lowest_one(word))
        state.listed[ix(count)] = state.small_vertices[place]
        state.scores[ix(count)] = count_ones(state.small_rows[place] & candidates)
        count += 1
        word = bitsets.without_lowest(word)
    _plan_branches(state, depth, count)
    return 30 + 6 * count


@inline
def _plan_branches(state: MaxisState, depth: int, count: int) -> None:
    """Keep the first few of the listed candidates, whose scores are their degrees."""
    rules, scores, (up, mid) = state.rules, state.scores, state.rules.sort_limits
    share, whole = 100 * count, state.search.vertices
    sort = MAX if share > up * whole else MEAN if share > mid * whole else rules.sorts[ix(depth)]
    if sort == MAX:
        for i in range(count):
            scores[ix(i)] = count - scores[ix(i)]
    elif sort == MEAN:
        total = 0
        for i in range(count):
            total += scores[ix(i)]
        for i in range(count):
            scores[ix(i)] = min(abs(count * scores[ix(i)] - total), 2**31 - 1)
    for i in range(count):
        scores[ix(i)] = scores[ix(i)] << 32 | rules.rank[ix(state.listed[ix(i)])]
    first = state.end_key[ix(depth - 1)] if depth else 0
    branches = min(1 if depth < rules.fixed_depth else rules.branches[ix(count)], count)
    key = -1
    for branch in range(branches):
        # Unsigned, the keys already taken wrap round to the top, so the loop needs no test.
        gap = ~np.uint64(0)
        for i in range(count):
            gap = min(gap, np.uint64(scores[ix(i)] - key - 1))
        key += signed(gap) + 1
        state.keys[ix(first + branch)] = key
    state.counts[ix(depth)] = count
    state.next_key[ix(depth)], state.end_key[ix(depth)] = first, first + branches
