"""Depth-first search over partial colorings, with the most saturated vertex first."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives.arrays import (
    NEVER,
    UNCOLORED,
    Adjacency,
    Array,
    Scalars,
    aligned,
    ints,
    ix,
    longs,
    padded,
    signed,
)
from kcolorlab.kernels.primitives.bitsets import WORDS_PER_VECTOR, has, new_sets, without_lowest
from kcolorlab.kernels.primitives.ledger import (
    ABSENT,
    Ledger,
    count_step,
    keep,
    log_progress,
    may_continue,
)
from kcolorlab.kernels.primitives.simd import (
    add,
    both,
    either,
    equal_lanes,
    lanes_of,
    load,
    lowest_one,
    minimum,
    smallest_lane,
    splat,
    spread,
    store,
    without,
)

# The vertex with the lowest key is next. A key is 32 bits: whether the vertex is colored, 15
# for its saturation, and 16 for the tie-break.
MAX_VERTICES = 2**15 - 1
_COLORED, _SATURATION = 2**31, 2**16
_SPENT = 2**30  # As the next color to try: there is none.


class TreeRules(NamedTuple):
    rank: Array  # By vertex: its place in the order that breaks the last ties.
    forced: Array  # The vertices to color first.
    may_branch: Array  # By depth: whether a second color may be tried there.
    saturation_step: int  # What a key gains when the vertex sees a new color.
    neighbor_step: int  # What a key gains when a neighbor is colored.


class Position(Scalars):
    depth: int  # The vertices colored; -1 if the search has no branch left.
    limited: bool = False  # Whether a branch was passed over, so that failure proves nothing.


class TreeState(NamedTuple):
    position: Position  # Where the search is in the tree.
    colors: Array  # By vertex: its color, or UNCOLORED.
    keys: Array  # By vertex: the lowest is colored next.
    forbidden: Array  # By color: the vertices that have a neighbor of it.
    vertices: Array  # By depth: the vertex colored there.
    next_color: Array  # By depth: the lowest color not yet tried.
    used: Array  # By depth: the colors in use above it.
    allowance: Array  # By depth: the alternative branches that may still be taken.
    newly_forbidden: Array  # By depth: the vertices that it added to `forbidden`.


def new_rules(
    order: Array, forced: Array, may_branch: Array, *, least_saturated: bool, count_uncolored: bool
) -> TreeRules:
    rank = ints(len(order))
    rank[order] = np.arange(len(order))
    step = _SATURATION if least_saturated else -_SATURATION
    return TreeRules(rank, forced.astype(np.int32), may_branch, step, int(count_uncolored))


def new_state(
    graph: Adjacency, rules: TreeRules, branching: int = NEVER, *, idle: bool = False
) -> TreeState:
    n, degrees = len(rules.rank), np.diff(graph.starts)
    keys = aligned(np.uint32, padded(n, 8))
    keys[:n] = n - degrees if rules.neighbor_step else rules.rank
    keys[:n] += 0 if rules.saturation_step > 0 else n * _SATURATION
    keys[n:] = 2**32 - 1
    state = TreeState(
        position=Position(depth=-1 if idle else 0),
        colors=ints(n) + UNCOLORED,
        keys=keys,
        forbidden=new_sets(n, int(degrees.max()) + 2),
        vertices=ints(n + 1) + UNCOLORED,
        next_color=longs(n + 1),
        used=longs(n + 1),
        allowance=longs(n + 1),
        newly_forbidden=new_sets(n, n),
    )
    state.allowance[0] = branching
    state.vertices[0] = (
        rules.forced[0] if len(rules.forced) else np.lexsort((rules.rank, keys[:n]))[0]
    )
    return state


@kernel
def explore(ledger: Ledger, graph: Adjacency, rules: TreeRules, state: TreeState) -> bool:
    """Look for colorings with fewer colors than the ledger's, until the tree is exhausted."""
    position, n = state.position, len(state.colors)
    while position.depth >= 0:
        depth = position.depth
        if not may_continue(ledger):
            return False
        color = _next_color(ledger, rules, state, depth)
        if color == _SPENT:
            position.depth -= 1
            if position.depth >= 0:
                _unassign(graph.bits, rules, state, position.depth)
            ledger.meter.work -= 20 + n // 6
            continue
        _assign(graph.bits, rules, state, depth, color)
        count_step(ledger, 50 + n // 3)
        if depth + 1 == n:
            keep(ledger, state.colors, state.used[n])
            log_progress(ledger, 0, ABSENT, ABSENT, ABSENT)
            _unassign(graph.bits, rules, state, depth)
        else:
            position.depth += 1
            state.vertices[position.depth] = _choose(rules, state, position.depth)
            state.next_color[position.depth] = 0
    return True


@kernel
def hand_over(
    ledger: Ledger, graph: Adjacency, rules: TreeRules, busy: TreeState, idle: TreeState
) -> bool:
    """Give an idle search the untried branches nearest to a busy one's root, if it has any."""
    for depth in range(busy.position.depth):
        _copy_level(busy, idle, depth)
        if _first_free(ledger, idle, depth) != _SPENT:
            busy.next_color[depth], idle.position.depth = _SPENT, depth
            return True
        _assign(graph.bits, rules, idle, depth, signed(busy.colors[busy.vertices[depth]]))
        idle.next_color[depth] = _SPENT
    for depth in range(busy.position.depth - 1, -1, -1):
        _unassign(graph.bits, rules, idle, depth)
    return False


@inline
def _copy_level(source: TreeState, target: TreeState, depth: int) -> None:
    target.vertices[depth] = source.vertices[depth]
    target.next_color[depth] = source.next_color[depth]
    target.allowance[depth] = source.allowance[depth]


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
def _next_color(ledger: Ledger, rules: TreeRules, state: TreeState, depth: int) -> int:
    color = _first_free(ledger, state, depth)
    if color != _SPENT and state.next_color[ix(depth)] > 0:
        if state.allowance[ix(depth)] == 0 or not rules.may_branch[ix(depth)]:
            state.position.limited = True
            return _SPENT
        state.allowance[ix(depth + 1)] = state.allowance[ix(depth)] - 1
    else:
        state.allowance[ix(depth + 1)] = state.allowance[ix(depth)]
    return color


@routine
def _assign(bits: Array, rules: TreeRules, state: TreeState, depth: int, color: int) -> None:
    vertex, words = state.vertices[depth], bits.shape[1]
    state.colors[vertex], state.next_color[depth] = color, color + 1
    state.used[depth + 1] = max(state.used[depth], color + 1)
    for w in range(0, words, WORDS_PER_VECTOR):
        before, row = load(state.forbidden, color * words + w), load(bits, vertex * words + w)
        store(state.newly_forbidden, depth * words + w, without(row, before))
        store(state.forbidden, color * words + w, either(row, before))
    _shift_keys(bits, rules, state, depth, 1)


@routine
def _unassign(bits: Array, rules: TreeRules, state: TreeState, depth: int) -> None:
    vertex, words = state.vertices[depth], bits.shape[1]
    first, state.colors[vertex] = state.colors[vertex] * words, UNCOLORED
    for w in range(0, words, WORDS_PER_VECTOR):
        newly = load(state.newly_forbidden, depth * words + w)
        store(state.forbidden, first + w, without(load(state.forbidden, first + w), newly))
    _shift_keys(bits, rules, state, depth, -1)


@inline
def _shift_keys(bits: Array, rules: TreeRules, state: TreeState, depth: int, sign: int) -> None:
    keys, vertex, row_bits = state.keys, state.vertices[depth], 64 * bits.shape[1]
    per_color = splat(keys, sign * rules.saturation_step)
    per_neighbor = splat(keys, sign * rules.neighbor_step)
    for i in range(0, len(keys), lanes_of(keys)):
        saturated = both(spread(keys, state.newly_forbidden, depth * row_bits + i), per_color)
        adjacent = both(spread(keys, bits, vertex * row_bits + i), per_neighbor)
        store(keys, i, add(load(keys, i), add(saturated, adjacent)))
    keys[vertex] ^= _COLORED


@inline
def _choose(rules: TreeRules, state: TreeState, depth: int) -> int:
    if depth < len(rules.forced):
        return rules.forced[depth]
    keys = state.keys
    lowest = splat(keys, -1)
    for i in range(0, len(keys), lanes_of(keys)):
        lowest = minimum(lowest, load(keys, i))
    wanted, chosen = splat(keys, smallest_lane(lowest)), -1
    for i in range(0, len(keys), lanes_of(keys)):
        equal = equal_lanes(load(keys, i), wanted)
        while equal:
            vertex = i + lowest_one(equal)
            if chosen < 0 or rules.rank[vertex] < rules.rank[chosen]:
                chosen = vertex
            equal = without_lowest(equal)
    return chosen
