"""Brélaz's DSATUR, with a tournament of the vertices, in memory proportional to the graph."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.adjacency import Adjacency, lacks_lists, neighbors_of, row_of
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, ints, ix, longs, signed
from kcolorlab.kernels.primitives.bitsets import bit, has, new_sets, without_lowest
from kcolorlab.kernels.primitives.ledger import Ledger, count_step, may_continue
from kcolorlab.kernels.primitives.simd import lowest_one

_SATURATION = 1 << 32  # A priority is saturation * 2**32 + the number of uncolored neighbors.
_COLORED = -1  # In place of a priority.


class DsaturState(NamedTuple):
    count_uncolored: bool  # Whether the number of uncolored neighbors breaks ties.
    colors: Array  # By vertex: its color, or UNCOLORED.
    order: Array  # The vertices, in the order that breaks the last ties.
    leaves: Array  # By vertex: its place in `tree`, whose second half is in that order.
    tree: Array  # The priorities; each node before them has the higher of its two children.
    lost: Array  # By vertex: the neighbors colored since its priority was last lowered.
    seen: Array  # For each vertex, a bitset of its neighbors' colors.
    seen_starts: Array  # By vertex: the first word of its bitset in `seen`.
    reach: Array  # In place of `seen`, for a graph of bits: by color, the neighbors of its class.


def new_state(graph: Adjacency, order: Array, count_uncolored: bool) -> DsaturState:
    n, degrees = len(order), np.diff(graph.starts)
    first = 1 << (n - 1).bit_length()
    leaves, tree, seen_starts = ints(n), longs(2 * first) + _COLORED, longs(n + 1)
    leaves[order] = first + np.arange(n)
    tree[leaves] = degrees if count_uncolored else 0
    while first := first // 2:
        children = tree[2 * first : 4 * first]
        tree[first : 2 * first] = np.maximum(children[::2], children[1::2])
    # Room for eight colors a neighbor. A higher color is rare, and is looked up instead.
    words, reach = np.minimum(degrees // 8, degrees.max() // 64) + 1, new_sets(n, 0)
    if len(graph.neighbors) < graph.starts[-1]:
        words[:], reach = 0, new_sets(n, degrees.max() + 1)
    np.cumsum(words, out=seen_starts[1:])
    seen = np.zeros(seen_starts[-1], np.uint64), seen_starts, reach
    return DsaturState(count_uncolored, ints(n) + UNCOLORED, order, leaves, tree, ints(n), *seen)


@kernel
def color_vertices(ledger: Ledger, graph: Adjacency, state: DsaturState) -> bool:
    tree, leaves = state.tree, state.leaves
    while may_continue(ledger):
        vertex = state.order[_winner(tree)]
        if state.lost[vertex]:  # A priority is lowered only when it wins.
            _set_priority(tree, leaves[vertex], tree[1] - state.lost[vertex])
            state.lost[vertex] = 0
            continue
        _set_priority(tree, leaves[vertex], _COLORED)
        if lacks_lists(graph):
            color, work = _color_by_bits(graph, state, vertex)
        else:
            color, work = _lowest_unseen(state, vertex), 100 + 10 * len(neighbors_of(graph, vertex))
            for neighbor in neighbors_of(graph, vertex):
                if _sees_anew(graph, state, neighbor, color):
                    _saturate(state, signed(neighbor))
        if state.count_uncolored:
            for neighbor in row_of(graph, vertex):
                state.lost[neighbor] += 1
        state.colors[vertex] = color
        count_step(ledger, work)
        ledger.meter.improved_at = ledger.meter.iteration
        if tree[1] == _COLORED:
            return True
    return False


@inline
def _color_by_bits(graph: Adjacency, state: DsaturState, vertex: int) -> tuple[int, int]:
    """Return the color and the work. Only the neighbors to which the color is new are visited."""
    color, work = 0, graph.bits.shape[1] * (20 if state.count_uncolored else 3)
    while has(state.reach[color], vertex):
        color += 1
    for w, word in enumerate(graph.bits[vertex]):
        new = word & ~state.reach[color, w]
        state.reach[color, w] |= word
        while new:
            _saturate(state, 64 * w + lowest_one(new))
            new, work = without_lowest(new), work + 40
    return color, work


@inline
def _saturate(state: DsaturState, vertex: int) -> None:
    if state.colors[ix(vertex)] == UNCOLORED:
        leaf = state.leaves[ix(vertex)]
        _set_priority(state.tree, leaf, state.tree[ix(leaf)] + _SATURATION)


@inline
def _lowest_unseen(state: DsaturState, vertex: int) -> int:
    w = state.seen_starts[vertex]
    while not ~state.seen[w]:
        w += 1
    return 64 * (w - state.seen_starts[vertex]) + lowest_one(~state.seen[w])


@inline
def _sees_anew(graph: Adjacency, state: DsaturState, vertex: int, color: int) -> bool:
    w = state.seen_starts[vertex] + (color >> 6)
    if w < state.seen_starts[ix(vertex + 1)]:
        word = state.seen[ix(w)]
        state.seen[ix(w)] = word | bit(color)
        return word & bit(color) == 0
    for neighbor in neighbors_of(graph, vertex):  # noqa: SIM110
        if state.colors[neighbor] == color:
            return False
    return True


@inline
def _winner(tree: Array) -> int:
    """Return the place in the order of the first vertex with the highest priority."""
    node, first = 1, len(tree) // 2
    while node < first:
        node = 2 * node + (tree[ix(2 * node)] != tree[1])
    return node - first


@inline
def _set_priority(tree: Array, node: int, priority: int) -> None:
    while node and tree[ix(node)] != priority:
        tree[ix(node)] = priority
        node, priority = node >> 1, max(priority, tree[ix(node ^ 1)])
