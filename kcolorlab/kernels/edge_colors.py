"""Edge coloring on the graph itself, whose line graph may be far larger.

Vizing's fans (Misra and Gries 1992) need one color more than the highest degree. A random walk
then tries to do without it: an uncolored edge wanders until an alternating path frees a color.
"""

from typing import NamedTuple

import numpy as np

from kcolorlab.kernels.arrays import UNCOLORED, Array, Scalars, ints, ix, signed
from kcolorlab.kernels.jit import inline, kernel, routine
from kcolorlab.kernels.ledger import Ledger
from kcolorlab.kernels.rng import below

_NONE = -1


class Counts(Scalars):
    max_degree: int  # Δ. The colors are 0 to Δ, and the walk does without the last.
    pending: int  # The length of `EdgeColors.pending`.


class EdgeColors(NamedTuple):
    counts: Counts  # The colors, and the edges left.
    ends: Array  # By edge: its two vertices.
    colors: Array  # By edge: its color, or UNCOLORED.
    edge_at: Array  # By vertex and color: the edge there, or _NONE.
    pending: Array  # The uncolored edges.
    path: Array  # The edges of the two-colored path at hand.
    fan: Array  # The edges of the fan at hand.
    fan_place: Array  # By vertex: where its edge is in the fan; stale unless `fan` agrees.


def new_edge_colors(ends: Array, n: int, degree: int) -> EdgeColors:
    m = len(ends)
    counts = Counts(max_degree=degree, pending=m)
    tables = ints(m) + UNCOLORED, np.full((n, degree + 1), _NONE, np.int32)
    pending = np.arange(m, dtype=np.int32)
    return EdgeColors(counts, ends.astype(np.int32), *tables, pending, ints(n), ints(n), ints(n))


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
        if state.edge_at[v, color] != _NONE:
            other = _free_at_both(state, v, v, k, rng) if below(rng, 4) else below(rng, k)
            start, first, second = v, color, other
            if state.edge_at[v, other] != _NONE:  # Only stirs: it changes what is free at u.
                start, first, second = u, other, color
            ledger.meter.work -= _swap_path(state, start, first, second)
            color = _free_at_both(state, u, v, k, rng)
        ledger.meter.work -= 60 + 2 * k
        if color == _NONE:
            color = _free_at_both(state, u, u, k, rng)
            state.pending[place] = state.edge_at[v, color]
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
        edge = signed(state.edge_at[center, color])
        if edge == _NONE:
            break
        place = state.fan_place[_other_end(state, edge, center)]
        if place < size and fan[place] == edge:
            work += _swap_path(state, center, color, _free_at_both(state, center, center, k, rng))
            # The path ends at one of the two tips that lacked the color, at most.
            if state.edge_at[_other_end(state, fan[place - 1], center), color] == _NONE:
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
    while state.edge_at[vertex, color] != _NONE:
        state.path[length] = state.edge_at[vertex, color]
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
        if (state.edge_at[ix(u), ix(color)] & state.edge_at[ix(v), ix(color)]) == _NONE:
            return color
        color = color + 1 if color + 1 < k else 0
    return _NONE


@routine
def _paint(state: EdgeColors, edge: int, color: int) -> None:
    for side in range(2):
        vertex = state.ends[edge, side]
        if state.colors[edge] != UNCOLORED:
            state.edge_at[vertex, state.colors[edge]] = _NONE
        if color != UNCOLORED:
            state.edge_at[vertex, color] = edge
    state.colors[edge] = color


@inline
def _other_end(state: EdgeColors, edge: int, vertex: int) -> int:
    return signed(state.ends[edge, 0]) + signed(state.ends[edge, 1]) - vertex
