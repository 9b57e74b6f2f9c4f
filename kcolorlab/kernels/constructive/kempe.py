"""Kempe reductions: for each pair of classes, swap the chains that are heavier in the later one."""

from typing import NamedTuple

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives.arrays import (
    Adjacency,
    Array,
    Scalars,
    degree_of,
    fill,
    ints,
    neighbors_of,
)
from kcolorlab.kernels.primitives.bitsets import adjacent
from kcolorlab.kernels.primitives.ledger import Ledger

_END = -1


class Turn(Scalars):
    classes: int = 0  # The number of classes, some of which may have become empty.
    low: int = 0  # The earlier class of the pair at hand.
    high: int = 0  # The later one.


class Kempe(NamedTuple):
    turn: Turn  # Which pair of classes is next.
    heads: Array  # By color: the first vertex of its class, which is a linked list.
    after: Array  # By vertex: the next in its class.
    pair: Array  # The members of the two classes at hand, the earlier class first.
    chain: Array  # The members of the chain at hand.
    reached: Array  # By vertex: whether a chain of this pair has taken it in.


def new_kempe(n: int) -> Kempe:
    return Kempe(Turn(), ints(n + 1), ints(n), ints(n), ints(n), ints(n))


@kernel
def begin_reduction(state: Kempe, colors: Array, k: int) -> None:
    state.turn.classes, state.turn.low, state.turn.high = k, 0, 1
    fill(state.heads, _END, k)
    for vertex in range(len(colors)):
        _push(state, vertex, colors[vertex])


@kernel
def reduce_pairs(ledger: Ledger, graph: Adjacency, state: Kempe, colors: Array) -> bool:
    """Go on through the pairs. When done, the colors are 0 to `state.turn.classes` - 1 again."""
    turn = state.turn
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
            if len(graph.bits) and len(others) < degree_of(graph, vertex):
                work += 3 * len(others) + 5
                for other in others:
                    if adjacent(graph.bits, vertex, other):
                        length = _reach(state, other, length)
            else:
                work += 3 * degree_of(graph, vertex) + 5
                for neighbor in neighbors_of(graph, vertex):
                    if colors[neighbor] == low + high - colors[vertex]:
                        length = _reach(state, neighbor, length)
        if surplus > 0:
            for vertex in state.chain[:length]:
                colors[vertex] = low + high - colors[vertex]
    for vertex in state.pair[:count]:
        _push(state, vertex, colors[vertex])
    return work + 5 * count


@inline
def _reach(state: Kempe, vertex: int, length: int) -> int:
    if state.reached[vertex]:
        return length
    state.chain[length], state.reached[vertex] = vertex, True
    return length + 1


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
    state.turn.classes = k
