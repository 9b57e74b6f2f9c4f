"""Edge coloring on the graph itself, whose line graph may be far larger.

Vizing's fans (Misra and Gries 1992) need one color more than the highest degree. A random walk
then tries to do without it: an uncolored edge wanders until an alternating path frees a color.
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
    max_degree: int  # Δ. The colors are 0 to Δ, and the walk does without the last.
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
    fan: Array  # The edges of the fan at hand.
    fan_place: Array  # By vertex: where its edge is in the fan; stale unless `fan` agrees.


def new_edge_colors(ends: Array, degrees: Array) -> EdgeColors:
    m, n, degree = len(ends), len(degrees), int(degrees.max(initial=0))
    # A power of two, so that a vertex of high degree has a bucket for each color.
    buckets = 2 ** np.ceil(np.log2(np.clip(2 * degrees, 1, degree + 1))).astype(np.int64)
    return EdgeColors(
        counts=Counts(max_degree=degree, pending=m),
        ends=ends.astype(np.int32),
        colors=np.full(m, UNCOLORED, np.int32),
        bucket_starts=np.concatenate([[0], np.cumsum(buckets)]),
        buckets=np.full(buckets.sum(), _NONE, np.int32),
        next_end=ints(2 * m),
        pending=np.arange(m, dtype=np.int32),
        path=ints(n),
        fan=ints(n),
        fan_place=ints(n),
    )


@kernel
def color_by_sums(state: EdgeColors, k: int) -> None:
    """Give edge (u, v) the color (u + v) mod k if that is free, as most are in a dense graph."""
    state.counts.pending = 0
    for edge in range(len(state.colors)):
        u, v = signed(state.ends[edge, 0]), signed(state.ends[edge, 1])
        color = (u + v) % k
        if _edge_at(state, u, color) == _NONE and _edge_at(state, v, color) == _NONE:
            _paint(state, edge, color)
        else:
            state.pending[state.counts.pending] = edge
            state.counts.pending += 1


@kernel
def color_by_fans(ledger: Ledger, state: EdgeColors, rng: Array) -> bool:
    counts = state.counts
    while counts.pending and ledger.meter.work > 0:
        counts.pending -= 1
        edge = signed(state.pending[counts.pending])
        u, v = signed(state.ends[edge, 0]), signed(state.ends[edge, 1])
        color = _free_at_both(state, u, v, counts.max_degree, rng)
        ledger.meter.work -= 50 + counts.max_degree // 4
        if color == _NONE:
            ledger.meter.work -= _color_by_fan(state, edge, u, rng)
        else:
            _paint(state, edge, color)
    return counts.pending == 0


@kernel
def drop_last_color(state: EdgeColors) -> None:
    for edge in range(len(state.colors)):
        if state.colors[edge] == state.counts.max_degree:
            _paint(state, edge, signed(UNCOLORED))
            state.pending[state.counts.pending] = edge
            state.counts.pending += 1


@kernel
def walk_edges(ledger: Ledger, state: EdgeColors, rng: Array) -> bool:
    counts, k = state.counts, state.counts.max_degree
    while counts.pending and ledger.meter.work > 0:
        ledger.meter.iteration += 1
        place, side = below(rng, counts.pending), below(rng, 2)
        edge = signed(state.pending[place])
        u, v = signed(state.ends[edge, side]), signed(state.ends[edge, 1 - side])
        color = _free_at_both(state, u, u, k, rng)
        if _edge_at(state, v, color) != _NONE:
            other = _free_at_both(state, v, v, k, rng) if below(rng, 4) else below(rng, k)
            start, first, second = v, color, other
            if _edge_at(state, v, other) != _NONE:  # Only stirs: it changes what is free at u.
                start, first, second = u, other, color
            ledger.meter.work -= _swap_path(state, start, first, second)
            color = _free_at_both(state, u, v, k, rng)
        ledger.meter.work -= 60 + 2 * k
        if color == _NONE:
            color = _free_at_both(state, u, u, k, rng)
            state.pending[place] = _edge_at(state, v, color)
            _paint(state, signed(state.pending[place]), signed(UNCOLORED))
        else:
            counts.pending -= 1
            state.pending[place] = state.pending[counts.pending]
            ledger.meter.improved_at = ledger.meter.iteration
        _paint(state, edge, color)
    return counts.pending == 0


@inline
def _color_by_fan(state: EdgeColors, edge: int, center: int, rng: Array) -> int:
    fan, k, size, work = state.fan, state.counts.max_degree + 1, 0, 0
    while True:
        tip = _other_end(state, edge, center)
        fan[size], state.fan_place[tip] = edge, size
        size += 1
        color = _free_at_both(state, tip, tip, k, rng)
        work += 30 + k // 2
        edge = _edge_at(state, center, color)
        if edge == _NONE:
            break
        place = state.fan_place[_other_end(state, edge, center)]
        if place < size and fan[place] == edge:
            work += _swap_path(state, center, color, _free_at_both(state, center, center, k, rng))
            # The path ends at one of the two tips that lacked the color, at most.
            if _edge_at(state, _other_end(state, fan[place - 1], center), color) == _NONE:
                size = place
            break
    for place in range(size - 1, -1, -1):
        passed_on = signed(state.colors[fan[place]])
        _paint(state, signed(fan[place]), color)
        color = passed_on
    return work


@routine
def _swap_path(state: EdgeColors, vertex: int, first: int, second: int) -> int:
    """Swap two colors along their path from a vertex that lacks `second`."""
    length, color = 0, first
    while _edge_at(state, vertex, color) != _NONE:
        state.path[length] = _edge_at(state, vertex, color)
        vertex = _other_end(state, state.path[length], vertex)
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
        if _edge_at(state, u, color) == _NONE and _edge_at(state, v, color) == _NONE:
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
    if (
        state.bucket_starts[ix(vertex + 1)] - state.bucket_starts[ix(vertex)]
        <= state.counts.max_degree
    ):
        while end != _NONE and state.colors[ix(end >> 1)] != color:
            end = signed(state.next_end[ix(end)])
    return end >> 1


@inline
def _other_end(state: EdgeColors, edge: int, vertex: int) -> int:
    return signed(state.ends[edge, 0]) + signed(state.ends[edge, 1]) - vertex
