"""Depth-first search over partial colorings, with the most saturated vertex first."""

from typing import Any, NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives import simd
from kcolorlab.kernels.primitives.adjacency import Adjacency
from kcolorlab.kernels.primitives.arrays import NEVER, UNCOLORED, Array, aligned, ix, padded
from kcolorlab.kernels.primitives.bitsets import WORDS_PER_VECTOR, has, new_sets, without_lowest
from kcolorlab.kernels.primitives.ledger import Ledger, count_step, keep, log_progress, may_continue
from kcolorlab.kernels.primitives.state import ByDepth, Scalars, Uncolored, allocate

# The vertex with the lowest key is next. A key is 32 bits: whether the vertex is colored, 15
# for its saturation, and 16 for the tie-break.
MAX_VERTICES = 2**15 - 1
_COLORED, _SATURATION = 2**31, 2**16
_SPENT = 2**30  # As the next color to try: there is none.


class Position(Scalars):
    saturation_step: int  # What a key gains when the vertex sees a new color.
    neighbor_step: int  # What a key gains when a neighbor is colored.
    first_blocked: int = NEVER  # From this depth
    last_blocked: int = NEVER  # to this one, no second color is tried.
    depth: int = 0  # The vertices colored; -1 if the search has no branch left.
    limited: bool = False  # Whether a branch was passed over, so that failure proves nothing.


class TreeState(NamedTuple):
    position: Position  # The rules, and where the search is in the tree.
    bits: Array  # The graph's rows.
    rank: Array  # By vertex: its place in the order that breaks the last ties.
    forced: Array  # The vertices to color first.
    colors: Uncolored  # By vertex: its color, or UNCOLORED.
    keys: Array  # By vertex: the lowest is colored next.
    forbidden: Array  # By color: the vertices that have a neighbor of it.
    vertices: ByDepth  # By depth: the vertex colored there.
    next_color: ByDepth  # By depth: the lowest color not yet tried.
    used: ByDepth  # By depth: the colors in use above it.
    allowance: ByDepth  # By depth: the alternative branches left. Set the first to limit them.
    newly_forbidden: Array  # By depth: the vertices that it added to `forbidden`.


def new_state(
    graph: Adjacency, order: Array, forced: Any = (), *, least: bool = False, ties: bool = True
) -> TreeState:
    """With `least` the least saturated vertex is next, and uncolored neighbors break `ties`."""
    n, degrees = len(order), np.diff(graph.starts)
    rank, keys = np.argsort(order).astype(np.int32), aligned(np.uint32, padded(n, 8))
    keys[:n] = (n - degrees if ties else rank) + (0 if least else n * _SATURATION)
    keys[n:] = 2**32 - 1
    step = _SATURATION if least else -_SATURATION
    state = allocate(
        TreeState,
        n,
        position=Position(saturation_step=step, neighbor_step=ties),
        bits=graph.bits,
        rank=rank,
        forced=np.array(forced, np.int32),
        keys=keys,
        forbidden=new_sets(n, int(degrees.max()) + 2),
        newly_forbidden=new_sets(n, n),
    )
    state.allowance[0] = NEVER
    state.vertices[0] = forced[0] if len(forced) else np.lexsort((rank, keys[:n]))[0]
    return state


@kernel
def explore(ledger: Ledger, state: TreeState) -> bool:
    """Look for colorings with fewer colors than the ledger's, until the tree is exhausted."""
    position, n = state.position, len(state.colors)
    while position.depth >= 0:
        depth = position.depth
        if not may_continue(ledger):
            return False
        color = _next_color(ledger, state, depth)
        if color == _SPENT:
            position.depth -= 1
            if position.depth >= 0:
                _unassign(state, position.depth)
            ledger.meter.work -= 20 + n // 6
            continue
        _assign(state, depth, color)
        count_step(ledger, 50 + n // 3)
        if depth + 1 == n:
            keep(ledger, state.colors, state.used[n])
            log_progress(ledger)
            _unassign(state, depth)
        else:
            position.depth += 1
            state.vertices[position.depth] = _choose(state, position.depth)
            state.next_color[position.depth] = 0
    return True


@kernel
def hand_over(ledger: Ledger, busy: TreeState, idle: TreeState) -> bool:
    """Give an idle search the untried branches nearest to a busy one's root, if it has any."""
    for depth in range(busy.position.depth):
        idle.vertices[depth], idle.allowance[depth] = busy.vertices[depth], busy.allowance[depth]
        idle.next_color[depth] = busy.next_color[depth]
        if _first_free(ledger, idle, depth) != _SPENT:
            busy.next_color[depth], idle.position.depth = _SPENT, depth
            return True
        _assign(idle, depth, busy.colors[busy.vertices[depth]])
        idle.next_color[depth] = _SPENT
    for depth in range(busy.position.depth - 1, -1, -1):
        _unassign(idle, depth)
    return False


@inline
def _first_free(ledger: Ledger, state: TreeState, depth: int) -> int:
    """Return the lowest untried color that could still lead to a better coloring."""
    used, vertex = state.used[ix(depth)], state.vertices[ix(depth)]
    if used < ledger.meter.best_k:
        end = min(used + 1, ledger.meter.best_k - 1, len(state.forbidden))
        for color in range(state.next_color[ix(depth)], end):
            if not has(state.forbidden[ix(color)], vertex):
                return color
    return _SPENT


@inline
def _next_color(ledger: Ledger, state: TreeState, depth: int) -> int:
    color, position = _first_free(ledger, state, depth), state.position
    is_alternative = color != _SPENT and state.next_color[ix(depth)] > 0
    state.allowance[ix(depth + 1)] = left = state.allowance[ix(depth)] - is_alternative
    if is_alternative and (left < 0 or position.first_blocked <= depth <= position.last_blocked):
        position.limited = True
        return _SPENT
    return color


@routine
def _assign(state: TreeState, depth: int, color: int) -> None:
    vertex, words = state.vertices[depth], state.bits.shape[1]
    state.colors[vertex], state.next_color[depth] = color, color + 1
    state.used[depth + 1] = max(state.used[depth], color + 1)
    for w in range(0, words, WORDS_PER_VECTOR):
        before = simd.load(state.forbidden, color * words + w)
        row = simd.load(state.bits, vertex * words + w)
        simd.store(state.newly_forbidden, depth * words + w, row & ~before)
        simd.store(state.forbidden, color * words + w, row | before)
    _shift_keys(state, depth, 1)


@routine
def _unassign(state: TreeState, depth: int) -> None:
    vertex, words = state.vertices[depth], state.bits.shape[1]
    first, state.colors[vertex] = state.colors[vertex] * words, UNCOLORED
    for w in range(0, words, WORDS_PER_VECTOR):
        newly = simd.load(state.newly_forbidden, depth * words + w)
        simd.store(state.forbidden, first + w, simd.load(state.forbidden, first + w) & ~newly)
    _shift_keys(state, depth, -1)


@inline
def _shift_keys(state: TreeState, depth: int, sign: int) -> None:
    keys, vertex, row_bits = state.keys, state.vertices[depth], 64 * state.bits.shape[1]
    per_color = simd.splat(keys, sign * state.position.saturation_step)
    per_neighbor = simd.splat(keys, sign * state.position.neighbor_step)
    for i in range(0, len(keys), simd.lanes_of(keys)):
        saturated = simd.spread(keys, state.newly_forbidden, depth * row_bits + i) & per_color
        adjacent = simd.spread(keys, state.bits, vertex * row_bits + i) & per_neighbor
        simd.store(keys, i, simd.load(keys, i) + saturated + adjacent)
    keys[vertex] ^= _COLORED


@inline
def _choose(state: TreeState, depth: int) -> int:
    if depth < len(state.forced):
        return state.forced[depth]
    keys = state.keys
    lowest = simd.splat(keys, -1)
    for i in range(0, len(keys), simd.lanes_of(keys)):
        lowest = simd.minimum(lowest, simd.load(keys, i))
    wanted, chosen = simd.splat(keys, simd.smallest_lane(lowest)), -1
    for i in range(0, len(keys), simd.lanes_of(keys)):
        equal = simd.equal_lanes(simd.load(keys, i), wanted)
        while equal:
            vertex = i + simd.lowest_one(equal)
            if chosen < 0 or state.rank[vertex] < state.rank[chosen]:
                chosen = vertex
            equal = without_lowest(equal)
    return chosen
