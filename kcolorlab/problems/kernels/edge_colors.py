"""Edge coloring on the graph itself, whose line graph may be far larger.

An uncolored edge wanders until an alternating path frees a color for it. Its random steps include
those of Vizing's proof, which turn a fan and swap a path. So in a simple graph the walk always
ends if it has one color more than the highest degree.
"""

from typing import NamedTuple

import numpy as np

from kcolorlab.kit import (
    UNCOLORED,
    Array,
    Ledger,
    Scalars,
    below,
    inline,
    ints,
    ix,
    kernel,
    routine,
    signed,
)

_NONE = -1


class Counts(Scalars):
    k: int  # The colors that may be used: no fewer than the highest degree.
    pending: int  # The length of `EdgeColors.pending`.


class EdgeColors(NamedTuple):
    counts: Counts  # The colors, and the edges left.
    ends: Array  # By edge: its two vertices.
    colors: Array  # By edge: its color, or UNCOLORED.
    bucket_starts: Array  # By vertex: where its hash table of colors is, sized by its degree.
    buckets: Array  # The first end of an edge in each chain, as 2 * edge + side, or _NONE.
    next_end: Array  # By end: the next in its chain, or _NONE.
    pending: Array  # The uncolored edges.
    path: Array  # The edges of the two-colored path at hand.


def new_edge_colors(ends: Array, degrees: Array, wishes: Array, k: int) -> EdgeColors:
    """Start with each edge in the color that it wishes for, if that is free and below k."""
    # A power of two, so that a vertex of high degree has a bucket for each color.
    buckets = 2 ** np.ceil(np.log2(np.clip(2 * degrees, 1, k))).astype(np.int64)
    state = EdgeColors(
        counts=Counts(k=k, pending=0),
        ends=ends.astype(np.int32),
        colors=np.full(len(ends), UNCOLORED, np.int32),
        bucket_starts=np.concatenate([[0], np.cumsum(buckets)]),
        buckets=np.full(buckets.sum(), _NONE, np.int32),
        next_end=ints(2 * len(ends)),
        pending=ints(len(ends)),
        path=ints(len(degrees)),
    )
    _grant(state, wishes.astype(np.int32))
    return state


@kernel
def _grant(state: EdgeColors, wishes: Array) -> None:
    for edge in range(len(wishes)):
        u, v, color = signed(state.ends[edge, 0]), signed(state.ends[edge, 1]), signed(wishes[edge])
        if color < state.counts.k and _is_free_at_both(state, u, v, color):
            _paint(state, edge, color)
        else:
            state.pending[state.counts.pending] = edge
            state.counts.pending += 1


@kernel
def walk_edges(ledger: Ledger, state: EdgeColors, rng: Array) -> bool:
    counts, k = state.counts, state.counts.k
    while counts.pending and ledger.meter.work > 0:
        ledger.meter.work -= 60 + k // 4
        place, side = below(rng, counts.pending), below(rng, 2)
        edge = signed(state.pending[place])
        u, v = signed(state.ends[edge, side]), signed(state.ends[edge, 1 - side])
        color = _free_at_both(state, u, v, k - 1, rng)  # The last color is the next to go.
        if color == _NONE:
            at_u, at_v = _free_at_both(state, u, u, k, rng), _free_at_both(state, v, v, k, rng)
            if below(rng, 4):
                ledger.meter.work -= _swap_path(state, v, at_u, at_v)
            else:  # This only stirs: it changes what is free at u.
                ledger.meter.work -= _swap_path(state, u, below(rng, k), at_u)
            color = _free_at_both(state, u, v, k, rng)
            ledger.meter.work -= 2 * k
        if color == _NONE:
            color = _free_at_both(state, u, u, k, rng)
            state.pending[place] = _edge_at(state, v, color)
            _paint(state, signed(state.pending[place]), signed(UNCOLORED))
        else:
            counts.pending -= 1
            state.pending[place] = state.pending[counts.pending]
            ledger.meter.improved_at += 1
        _paint(state, edge, color)
    return counts.pending == 0


@routine
def _swap_path(state: EdgeColors, vertex: int, first: int, second: int) -> int:
    """Swap two colors along their path from a vertex that lacks `second`."""
    length, color = 0, first
    while _edge_at(state, vertex, color) != _NONE:
        state.path[length] = _edge_at(state, vertex, color)
        ends = state.ends[state.path[length]]
        vertex = signed(ends[0]) + signed(ends[1]) - vertex
        color = first + second - color
        length += 1
    for edge in state.path[:length]:
        _paint(state, signed(edge), signed(UNCOLORED))
    for place in range(length):
        _paint(state, signed(state.path[place]), first if place % 2 else second)
    return 30 * length


@routine
def _free_at_both(state: EdgeColors, u: int, v: int, k: int, rng: Array) -> int:
    color = below(rng, k)
    for _ in range(k):
        if _is_free_at_both(state, u, v, color):
            return color
        color = color + 1 if color + 1 < k else 0
    return _NONE


@routine
def _paint(state: EdgeColors, edge: int, color: int) -> None:
    for side in range(2):
        vertex, end = state.ends[edge, side], 2 * edge + side
        if state.colors[edge] != UNCOLORED:
            bucket = _bucket(state, vertex, state.colors[edge])
            before = signed(state.buckets[bucket])
            if before == end:
                state.buckets[bucket] = state.next_end[end]
            else:
                while state.next_end[before] != end:
                    before = signed(state.next_end[before])
                state.next_end[before] = state.next_end[end]
        if color != UNCOLORED:
            bucket = _bucket(state, vertex, color)
            state.next_end[end], state.buckets[bucket] = state.buckets[bucket], end
    state.colors[edge] = color


@inline
def _bucket(state: EdgeColors, vertex: int, color: int) -> int:
    start = state.bucket_starts[ix(vertex)]
    return start + (color & (state.bucket_starts[ix(vertex + 1)] - start - 1))


@inline
def _edge_at(state: EdgeColors, vertex: int, color: int) -> int:
    """Return the edge of that color at a vertex, or _NONE."""
    end = signed(state.buckets[ix(_bucket(state, vertex, color))])
    if state.bucket_starts[ix(vertex + 1)] - state.bucket_starts[ix(vertex)] < state.counts.k:
        while end != _NONE and state.colors[ix(end >> 1)] != color:
            end = signed(state.next_end[ix(end)])
    return end >> 1


@inline
def _is_free_at_both(state: EdgeColors, u: int, v: int, color: int) -> bool:
    return _edge_at(state, u, color) == _NONE and _edge_at(state, v, color) == _NONE
