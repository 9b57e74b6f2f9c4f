"""Kempe reductions: for each pair of classes, swap the chains that are heavier in the later one."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives.adjacency import Adjacency, degree_of, row_of
from kcolorlab.kernels.primitives.arrays import Array, fill
from kcolorlab.kernels.primitives.bitsets import adjacent
from kcolorlab.kernels.primitives.ledger import Ledger
from kcolorlab.kernels.primitives.state import Ints, Scalars

_END = -1


class Turn(Scalars):
    classes: int = 0  # The number of classes, some of which may have become empty.
    low: int = 0  # The earlier class of the pair at hand.
    high: int = 0  # The later one; 0 unless a reduction is under way.


class Kempe(NamedTuple):
    turn: Turn  # Which pair of classes is next.
    heads: Ints  # By color: the first vertex of its class, which is a linked list.
    after: Ints  # By vertex: the next in its class.
    pair: Ints  # The members of the two classes at hand, the earlier class first.
    chain: Ints  # The members of the chain at hand.
    reached: Ints  # By vertex: whether a chain of this pair has taken it in.


@kernel
def reduce_pairs(ledger: Ledger, graph: Adjacency, state: Kempe, colors: Array, k: int) -> bool:
    """Go on through the pairs. When done, the colors are 0 to `state.turn.classes` - 1 again."""
    turn = state.turn
    if turn.high == 0:
        turn.classes, turn.low, turn.high = k, 0, 1
        fill(state.heads, _END, k)
        for vertex, color in enumerate(colors):
            _push(state, vertex, color)
    while turn.high < turn.classes:
        if ledger.meter.work <= 0:
            return False
        ledger.meter.work -= _reduce_pair(graph, state, colors, turn.low, turn.high)
        turn.high += 1
        if turn.high == turn.classes:
            turn.low += 1
            turn.high = turn.low + 1
    _close_gaps(state, colors)
    return True


@routine
def _reduce_pair(graph: Adjacency, state: Kempe, colors: Array, low: int, high: int) -> int:
    lows = _take_class(state, low, 0)
    count = _take_class(state, high, lows)
    work = 20
    for start in state.pair[lows:count]:
        if state.reached[start]:
            continue
        state.chain[0], state.reached[start] = start, True
        length, done, surplus = 1, 0, 0
        while done < length:
            vertex = state.chain[done]
            done += 1
            surplus += 1 if colors[vertex] == high else -1
            others = state.pair[:lows] if colors[vertex] == high else state.pair[lows:count]
            by_class = len(graph.bits) > 0 and len(others) < degree_of(graph, vertex)
            tried = others.view(np.uint32) if by_class else row_of(graph, vertex)
            work += 3 * len(tried) + 5
            wanted = low + high - colors[vertex]
            for other in tried:
                joins = adjacent(graph.bits, vertex, other) if by_class else colors[other] == wanted
                if joins and not state.reached[other]:
                    state.chain[length], state.reached[other] = other, True
                    length += 1
        if surplus > 0:
            for vertex in state.chain[:length]:
                colors[vertex] = low + high - colors[vertex]
    for vertex in state.pair[:count]:
        _push(state, vertex, colors[vertex])
    return work + 5 * count


@inline
def _push(state: Kempe, vertex: int, color: int) -> None:
    state.after[vertex] = state.heads[color]
    state.heads[color] = vertex


@inline
def _take_class(state: Kempe, color: int, count: int) -> int:
    vertex = state.heads[color]
    while vertex != _END:
        state.pair[count], state.reached[vertex] = vertex, False
        count += 1
        vertex = state.after[vertex]
    state.heads[color] = _END
    return count


@inline
def _close_gaps(state: Kempe, colors: Array) -> None:
    k = 0
    for color in range(state.turn.classes):
        size = _take_class(state, color, 0)
        for vertex in state.pair[:size]:
            colors[vertex] = k
        k += size > 0
    state.turn.classes, state.turn.high = k, 0
