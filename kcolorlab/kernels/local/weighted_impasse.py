"""Impasse search in which a vertex grows heavier each time that it is ejected."""

from typing import Any, NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.adjacency import Adjacency, neighbors_of
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, fill, ints, ix, longs, signed
from kcolorlab.kernels.primitives.bitsets import has
from kcolorlab.kernels.primitives.ledger import Ledger, count_step, log_progress, may_continue
from kcolorlab.kernels.primitives.rng import below, uniform
from kcolorlab.kernels.primitives.state import Scalars

_AT_ONCE = 8  # The members of a class that are priced between two tests of its cost.


class Ring(Scalars):
    exponent: float  # A vertex weighs 1 + ejections ** exponent.
    noise: float  # A color's cost is off by up to twice this share of it.
    first: int = 0  # The place in `EjectState.waiting` of the next vertex to color.
    length: int  # The number of uncolored vertices.
    shortest: int  # The least that `length` has been.


class EjectState(NamedTuple):
    queue: Ring  # The settings, and which part of `waiting` is in use.
    rng: Array  # The random state.
    colors: Array  # By vertex: its color, or UNCOLORED.
    waiting: Array  # A ring of the uncolored vertices.
    ejections: Array  # By vertex: how often it has lost its color.
    weights: Array  # By vertex: the cost of ejecting it.
    costs: Array  # By color + 1, so that uncolored neighbors need no test.


def new_state(colors: Array, k: int, exponent: float, noise: float, rng: Array) -> EjectState:
    n, uncolored = len(colors), np.flatnonzero(colors == UNCOLORED)
    queue = Ring(exponent=exponent, noise=noise, length=len(uncolored), shortest=len(uncolored))
    colors, waiting = colors.astype(np.int32), ints(n)
    waiting[: len(uncolored)] = uncolored
    return EjectState(queue, rng, colors, waiting, longs(n), np.ones(n), np.zeros(k + 1))


class Classes(NamedTuple):
    """The members of each class, the heaviest first. Past its size, a row has weights of 0."""

    sizes: Array
    members: Array
    weights: Array


def classes_of(state: EjectState) -> Classes:
    """List the classes, with room for each to grow to twice the size of the largest."""
    order = np.lexsort((-state.weights, state.colors))[state.queue.length :]
    colors, k = state.colors[order], len(state.costs) - 1
    sizes, seats = np.bincount(colors, minlength=k), np.arange(len(order))
    seats -= np.searchsorted(colors, colors)
    shape = k, (sizes.max() // 8 + 1) * 16 | 16  # An odd number of cache lines a row.
    classes = Classes(sizes, np.zeros(shape, np.uint32), np.zeros(shape, np.float32))
    classes.members[colors, seats], classes.weights[colors, seats] = order, state.weights[order]
    return classes


@kernel
def weighted_impasse(ledger: Ledger, graph: Adjacency, state: EjectState, classes: Any) -> bool:
    """Place queued vertices until none is left, or one of the `Classes`, if given, is full."""
    queue, n, is_full = state.queue, len(state.colors), False
    while queue.length and not is_full and may_continue(ledger):
        vertex = signed(state.waiting[queue.first])
        queue.first = queue.first + 1 if queue.first + 1 < n else 0
        queue.length -= 1
        if classes is None:
            count_step(ledger, _place_by_neighbors(graph, state, vertex))
        else:
            count_step(ledger, _place_by_classes(graph.bits[vertex], state, classes, vertex))
            is_full = classes.sizes[state.colors[vertex]] == classes.members.shape[1]
        if 0 < queue.length < queue.shortest:
            queue.shortest = queue.length
            if queue.length < 1000 or queue.length % 1000 == 0:  # Keeps a huge graph's trace short.
                log_progress(ledger, score=queue.length, trying=len(state.costs) - 1)
    return is_full or queue.length == 0


@inline
def _place_by_neighbors(graph: Adjacency, state: EjectState, vertex: int) -> int:
    colors, costs, neighbors = state.colors, state.costs, neighbors_of(graph, vertex)
    fill(costs, 0, len(costs))
    for neighbor in neighbors:
        costs[ix(colors[neighbor] + 1)] += state.weights[neighbor]
    chosen, least, noise = 0, np.inf, state.queue.noise
    for color in range(len(costs) - 1):
        cost = costs[ix(color + 1)]
        if cost * (1 - 2 * noise) < least:  # Otherwise no noise could make it the least.
            cost *= 1 + 2 * noise * (uniform(state.rng) + uniform(state.rng) - 1)
            if cost < least:
                chosen, least = color, cost
    if least > 0:
        for neighbor in neighbors:
            if colors[neighbor] == chosen:
                _eject(state, signed(neighbor))
    colors[vertex] = chosen
    return 80 + 2 * len(costs) + len(neighbors) * (3 if len(colors) < 50_000 else 30) // 2


@inline
def _place_by_classes(row: Array, state: EjectState, classes: Classes, vertex: int) -> int:
    color, work = _cheapest(row, state, classes)
    members, weights, size = classes.members[color], classes.weights[color], 0
    for i in range(classes.sizes[color]):
        member, weight, weights[i] = members[i], weights[i], 0
        if has(row, member):
            _eject(state, signed(member))
        else:
            members[size], weights[size], size = member, weight, size + 1
    state.colors[vertex], classes.sizes[color], seat = color, size + 1, size
    while seat and weights[seat - 1] < state.weights[vertex]:
        members[seat], weights[seat], seat = members[seat - 1], weights[seat - 1], seat - 1
    members[seat], weights[seat] = vertex, state.weights[vertex]
    return 100 + work + 2 * size + len(row) // 2


@inline
def _cheapest(row: Array, state: EjectState, classes: Classes) -> tuple[int, int]:
    """Return the class to join, and the work. A class is left as soon as it costs too much."""
    sizes, members, weights = classes
    k, noise, work = len(sizes), state.queue.noise, 0
    chosen = color = below(state.rng, k)
    least = too_much = np.inf
    for _ in range(k):
        cost, seat = 0.0, 0
        while seat < sizes[ix(color)] and cost < too_much:
            part = np.float32(0)
            for i in range(_AT_ONCE):  # Without a branch, which would be mispredicted.
                at = ix(color), ix(seat + i)
                part += weights[at] * np.float32(has(row, members[at]))
            cost, seat = cost + float(part), seat + _AT_ONCE
        work += 4 + seat
        if cost < too_much:
            cost *= 1 + 2 * noise * (uniform(state.rng) + uniform(state.rng) - 1)
            if cost < least:
                chosen, least, too_much = color, cost, cost / (1 - 2 * noise)
            if cost == 0:
                break
        color = color + 1 if color + 1 < k else 0
    return chosen, work


@inline
def _eject(state: EjectState, vertex: int) -> None:
    queue = state.queue
    state.colors[vertex] = UNCOLORED
    state.ejections[vertex] += 1
    state.weights[vertex] = 1 + state.ejections[vertex] ** queue.exponent
    state.waiting[(queue.first + queue.length) % len(state.colors)] = vertex
    queue.length += 1
