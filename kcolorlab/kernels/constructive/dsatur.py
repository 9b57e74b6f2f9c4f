"""Brélaz's DSATUR, with a heap, in memory proportional to the graph."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.adjacency import Adjacency, neighbors_of
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, ints, ix, longs
from kcolorlab.kernels.primitives.bitsets import bit
from kcolorlab.kernels.primitives.ledger import Ledger, count_step, may_continue
from kcolorlab.kernels.primitives.simd import lowest_one
from kcolorlab.kernels.primitives.state import Scalars

_SATURATION = 1 << 32  # A priority is saturation * 2**32 + the number of uncolored neighbors.


class Heap(Scalars):
    length: int  # The uncolored vertices, which fill the start of `DsaturState.heap`.
    count_uncolored: bool  # Whether the number of uncolored neighbors breaks ties.


class DsaturState(NamedTuple):
    queue: Heap  # The heap's length and its rule.
    colors: Array  # By vertex: its color, or UNCOLORED.
    rank: Array  # By vertex: its place in the initial order, which breaks the last ties.
    priority: Array  # By vertex: the highest is colored next.
    lost: Array  # By vertex: the neighbors colored since its priority was last lowered.
    heap: Array  # The uncolored vertices, as a binary heap.
    place: Array  # By vertex: where it is in the heap.
    seen: Array  # For each vertex, a bitset of its neighbors' colors.
    seen_starts: Array  # By vertex: the first word of its bitset in `seen`.


def new_state(graph: Adjacency, order: Array, count_uncolored: bool) -> DsaturState:
    n, degrees = len(order), np.diff(graph.starts)
    rank, place, seen_starts = ints(n), ints(n), longs(n + 1)
    rank[order] = np.arange(n)
    priority = degrees if count_uncolored else longs(n)
    heap = order[np.argsort(-priority[order], kind="stable")].astype(np.int32)
    place[heap] = np.arange(n)
    # Room for eight colors a neighbor. A higher color is rare, and is looked up instead.
    np.cumsum(np.minimum(degrees // 8, degrees.max() // 64) + 1, out=seen_starts[1:])
    return DsaturState(
        queue=Heap(length=n, count_uncolored=count_uncolored),
        colors=ints(n) + UNCOLORED,
        rank=rank,
        priority=priority,
        lost=ints(n),
        heap=heap,
        place=place,
        seen=np.zeros(seen_starts[-1], np.uint64),
        seen_starts=seen_starts,
    )


@kernel
def color_vertices(ledger: Ledger, graph: Adjacency, state: DsaturState) -> bool:
    while may_continue(ledger):
        vertex = _pop(state)
        color = _lowest_unseen(state, vertex)
        neighbors = neighbors_of(graph, vertex)
        for neighbor in neighbors:
            state.lost[neighbor] += state.queue.count_uncolored
            if _sees_anew(graph, state, neighbor, color) and state.colors[neighbor] == UNCOLORED:
                state.priority[neighbor] += _SATURATION
                _sift_up(state, neighbor)
        state.colors[vertex] = color
        count_step(ledger, 100 + 10 * len(neighbors))
        ledger.meter.improved_at = ledger.meter.iteration
        if state.queue.length == 0:
            return True
    return False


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
def _pop(state: DsaturState) -> int:
    """Remove the first vertex. Priorities are lowered only when they reach the top."""
    while state.lost[state.heap[0]]:
        vertex = state.heap[0]
        state.priority[vertex] -= state.lost[vertex]
        state.lost[vertex] = 0
        _sift_down(state, vertex)
    vertex = state.heap[0]
    state.queue.length -= 1
    _sift_down(state, state.heap[state.queue.length])
    return vertex


@inline
def _precedes(state: DsaturState, u: int, v: int) -> bool:
    a, b = state.priority[ix(u)], state.priority[ix(v)]
    return (a > b) | ((a == b) & (state.rank[ix(u)] < state.rank[ix(v)]))


@inline
def _seat(state: DsaturState, vertex: int, place: int) -> None:
    state.heap[ix(place)] = vertex
    state.place[ix(vertex)] = place


@inline
def _sift_up(state: DsaturState, vertex: int) -> None:
    place = int(state.place[ix(vertex)])
    while place > 0 and _precedes(state, vertex, state.heap[ix((place - 1) >> 1)]):
        _seat(state, state.heap[ix((place - 1) >> 1)], place)
        place = (place - 1) >> 1
    _seat(state, vertex, place)


@inline
def _sift_down(state: DsaturState, vertex: int) -> None:
    """Put a vertex at the top, and let it sink."""
    place, child = 0, 1
    while child < state.queue.length:
        if child + 1 < state.queue.length:
            child += _precedes(state, state.heap[ix(child + 1)], state.heap[ix(child)])
        if not _precedes(state, state.heap[ix(child)], vertex):
            break
        _seat(state, state.heap[ix(child)], place)
        place, child = child, 2 * child + 1
    _seat(state, vertex, place)
