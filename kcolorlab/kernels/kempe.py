"""Kempe reductions: for each pair of classes, swap the chains that are heavier in the later one."""

from typing import NamedTuple

from kcolorlab.kernels.arrays import (
    Adjacency,
    Array,
    Record,
    degree_of,
    fill,
    ints,
    neighbors_of,
    record,
)
from kcolorlab.kernels.bitsets import adjacent
from kcolorlab.kernels.jit import inline, kernel, routine
from kcolorlab.kernels.ledger import Ledger

_END = -1


class Kempe(NamedTuple):
    at: Record
    heads: Array  # Each class is a linked list.
    after: Array
    pair: Array  # The members of the two classes at hand, the earlier class first.
    chain: Array
    reached: Array


def new_kempe(n: int) -> Kempe:
    return Kempe(record(k=0, low=0, high=0), ints(n + 1), ints(n), ints(n), ints(n), ints(n))


@kernel
def begin_reduction(state: Kempe, colors: Array, k: int) -> None:
    state.at.k, state.at.low, state.at.high = k, 0, 1
    fill(state.heads, _END, k)
    for vertex in range(len(colors)):
        _push(state, vertex, colors[vertex])


@kernel
def reduce_pairs(ledger: Ledger, graph: Adjacency, state: Kempe, colors: Array) -> bool:
    """Go on through the pairs. When done, the colors are 0 to `state.at.k` - 1 again."""
    at = state.at
    while at.high < at.k:
        if ledger.meter.work <= 0:
            return False
        ledger.meter.work -= _reduce_pair(graph, state, colors, at.low, at.high)
        at.high += 1
        if at.high == at.k:
            at.low += 1
            at.high = at.low + 1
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
    for color in range(state.at.k):
        size = _take_class(state, color, 0)
        for vertex in state.pair[:size]:
            colors[vertex] = k
        k += size > 0
    state.at.k = k
