"""Impasse search in which a vertex grows heavier each time that it is ejected."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import kernel
from kcolorlab.kernels.primitives.adjacency import Adjacency, neighbors_of
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, fill, ints, ix, longs
from kcolorlab.kernels.primitives.ledger import Ledger, count_step, log_progress, may_continue
from kcolorlab.kernels.primitives.rng import uniform
from kcolorlab.kernels.primitives.state import Scalars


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


@kernel
def weighted_impasse(ledger: Ledger, graph: Adjacency, state: EjectState) -> bool:
    """Place queued vertices until the queue is empty."""
    queue, colors, costs, n = state.queue, state.colors, state.costs, len(state.colors)
    exponent, noise = queue.exponent, queue.noise
    while queue.length and may_continue(ledger):
        vertex = state.waiting[queue.first]
        queue.first = queue.first + 1 if queue.first + 1 < n else 0
        queue.length -= 1
        neighbors = neighbors_of(graph, vertex)
        fill(costs, 0, len(costs))
        for neighbor in neighbors:
            costs[ix(colors[neighbor] + 1)] += state.weights[neighbor]
        chosen, least = 0, np.inf
        for color in range(len(costs) - 1):
            cost = costs[ix(color + 1)]
            if cost * (1 - 2 * noise) < least:  # Otherwise no noise could make it the least.
                cost *= 1 + 2 * noise * (uniform(state.rng) + uniform(state.rng) - 1)
                if cost < least:
                    chosen, least = color, cost
        if least > 0:
            for neighbor in neighbors:
                if colors[neighbor] == chosen:
                    colors[neighbor] = UNCOLORED
                    state.ejections[neighbor] += 1
                    state.weights[neighbor] = 1 + state.ejections[neighbor] ** exponent
                    state.waiting[(queue.first + queue.length) % n] = neighbor
                    queue.length += 1
        colors[vertex] = chosen
        count_step(ledger, 80 + 2 * len(costs) + len(neighbors) * (3 if n < 50_000 else 30) // 2)
        if 0 < queue.length < queue.shortest:
            queue.shortest = queue.length
            if queue.length < 1000 or queue.length % 1000 == 0:  # Keeps a huge graph's trace short.
                log_progress(ledger, score=queue.length, trying=len(costs) - 1)
    return queue.length == 0
