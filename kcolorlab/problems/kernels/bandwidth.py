"""Impasse search for bandwidth coloring, in which each edge keeps its ends' colors apart.

An uncolored vertex takes the lowest of its cheapest colors, and ejects the neighbors that are too
near. An edge's penalty, which is the price of an ejection along it, grows with each ejection.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse

from kcolorlab.kit import (
    NEVER,
    UNCOLORED,
    Adjacency,
    Array,
    Ledger,
    Scalars,
    below,
    copy,
    count_step,
    degree_of,
    fill,
    inline,
    ints,
    ix,
    kernel,
    longs,
    may_continue,
    signed,
)

_FIRST_PENALTY = 3
_PATIENCE = 2000  # The steps for each vertex after which the search starts afresh.
_CALM = 200  # One in this many vertices without a free color takes a random one.
_FAR = -NEVER  # The color of an uncolored vertex, too far from any other to need a test.


class Tally(Scalars):
    memory: int  # Penalties are halved after this many ejections for each vertex.
    best: int = NEVER  # The span of `State.best`: its highest color, counted from 1.
    span: int = 0  # The colors that may be used.
    waiting: int = 0  # The number of uncolored vertices.
    ejections: int = 0  # Since the penalties were halved.
    steps: int = 0  # Since the last complete coloring, or fresh start.


class State(NamedTuple):
    tally: Tally  # The spans, and the schedule.
    rng: Array  # The random state.
    distances: Array  # By arc, which is a place in the graph's lists of neighbors.
    opposites: Array  # By arc: the arc of the same edge from its other end.
    penalties: Array  # By arc.
    needs: Array  # By vertex: a span in which it always has a free color.
    colors: Array  # By vertex: its color, or _FAR.
    best: Array  # The narrowest coloring so far.
    waiting: Array  # The uncolored vertices.
    changes: Array  # By color: its price less that of the color below.


def spans_needed(graph: Adjacency, distances: Array) -> Array:
    """Return for each vertex a span that its neighbors cannot block whole."""
    return 1 + np.diff(np.append(0, np.cumsum(2 * distances))[graph.starts])


def new_state(graph: Adjacency, distances: Array, colors: Array, memory: int, rng: Array) -> State:
    needs, n = spans_needed(graph, distances), len(colors)
    arcs = np.arange(len(distances)), graph.neighbors, graph.starts
    return State(
        tally=Tally(memory=memory),
        rng=rng,
        distances=distances,
        opposites=scipy.sparse.csc_array(arcs, (n, n)).tocsr().data,
        penalties=ints(len(distances)) + _FIRST_PENALTY,
        needs=needs,
        colors=colors.astype(np.int64),
        best=longs(n),
        waiting=ints(n),
        changes=longs(needs.max(initial=0) + 1),
    )


@kernel
def fit_in_turn(graph: Adjacency, state: State, order: Array) -> None:
    """Color all vertices anew, each with its lowest free color."""
    fill(state.colors, _FAR, len(order))
    for vertex in order:
        state.colors[vertex] = _cheapest_color(graph, state, vertex, state.needs[vertex])


@kernel
def narrow(ledger: Ledger, graph: Adjacency, state: State) -> bool:
    """Search for narrower colorings of a graph that has an edge. It is never done."""
    tally, n = state.tally, len(state.colors)
    while may_continue(ledger):
        if tally.waiting == 0:
            tally.span = 0
            for color in state.colors:
                tally.span = max(tally.span, color)
            if tally.span + 1 < tally.best:
                tally.best = tally.span + 1
                copy(state.best, state.colors, n)
            ledger.meter.work -= _uncolor_from(state, tally.span)
        elif tally.steps > _PATIENCE * n:
            tally.span = NEVER
            ledger.meter.work -= _uncolor_from(state, _FAR)
        tally.steps += 1
        place = below(state.rng, tally.waiting)
        vertex = signed(state.waiting[ix(place)])
        tally.waiting -= 1
        state.waiting[ix(place)] = state.waiting[ix(tally.waiting)]
        span = min(tally.span, state.needs[ix(vertex)])
        _place(graph, state, vertex, _cheapest_color(graph, state, vertex, span))
        if tally.ejections > tally.memory * n:
            tally.ejections = 0
            for arc in range(len(state.penalties)):
                state.penalties[arc] = (state.penalties[arc] + _FIRST_PENALTY) >> 1
        count_step(ledger, 20 + span // 2 + degree_of(graph, vertex) * (2 if n < 50_000 else 20))
    return False


@inline
def _uncolor_from(state: State, lowest: int) -> int:
    tally = state.tally
    tally.waiting = tally.steps = 0
    for vertex, color in enumerate(state.colors):
        if color >= lowest:
            state.colors[vertex], state.waiting[tally.waiting] = _FAR, vertex
            tally.waiting += 1
    return 2 * len(state.colors)


@inline
def _cheapest_color(graph: Adjacency, state: State, vertex: int, span: int) -> int:
    changes = state.changes
    fill(changes, 0, span + 1)
    for arc in range(graph.starts[ix(vertex)], graph.starts[ix(vertex + 1)]):
        color, distance = state.colors[graph.neighbors[ix(arc)]], state.distances[ix(arc)]
        changes[ix(min(max(color - distance + 1, 0), span))] += state.penalties[ix(arc)]
        changes[ix(min(max(color + distance, 0), span))] -= state.penalties[ix(arc)]
    price, least = 0, NEVER
    for color in range(span):
        price += changes[ix(color)]
        least = min(least, price << 30 | color)  # One key spares a branch.
    # No penalty can make a color cheapest whose ejections include another's, so chance must.
    if least >> 30 and below(state.rng, _CALM) == 0:
        return below(state.rng, span)
    return least & (2**30 - 1)


@inline
def _place(graph: Adjacency, state: State, vertex: int, color: int) -> None:
    tally, colors = state.tally, state.colors
    colors[ix(vertex)] = color
    for arc in range(graph.starts[ix(vertex)], graph.starts[ix(vertex + 1)]):
        neighbor = graph.neighbors[ix(arc)]
        if abs(colors[neighbor] - color) < state.distances[ix(arc)]:
            colors[neighbor], state.waiting[ix(tally.waiting)] = _FAR, neighbor
            tally.waiting += 1
            tally.ejections += 1
            state.penalties[ix(arc)] += 1
            state.penalties[state.opposites[ix(arc)]] += 1


@kernel
def stack_in_turn(graph: Adjacency, distances: Array, order: Array, colors: Array) -> None:
    """Give each vertex of `order` the lowest color above its colored neighbors."""
    for vertex in order:
        color = 0
        for arc in range(graph.starts[vertex], graph.starts[vertex + 1]):
            if colors[graph.neighbors[arc]] != UNCOLORED:
                color = max(color, colors[graph.neighbors[arc]] + distances[arc])
        colors[vertex] = color
