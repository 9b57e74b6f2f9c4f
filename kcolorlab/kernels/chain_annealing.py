"""Simulated annealing by Kempe chains, which neither make nor mend a conflict.

It lowers the sum of the squares of the classes' loads, or the weight of the edges between
classes that are near each other. No move breaks a list of colors or overfills a class. Each
cooling is longer than the last, so the search needs no clock and is good whenever it stops.
"""

import math
from typing import NamedTuple

import numpy as np

from kcolorlab.kernels.arrays import (
    NEVER,
    Adjacency,
    Array,
    Record,
    copy,
    ints,
    ix,
    longs,
    record,
    signed,
)
from kcolorlab.kernels.jit import inline, kernel, routine
from kcolorlab.kernels.least_conflict import Terms
from kcolorlab.kernels.ledger import Ledger
from kcolorlab.kernels.rng import below, uniform

_HOTTEST, _COLDEST = 0.1, 0.15  # As shares of the geometric mean and of the least step uphill.
_WHOLE_CLASSES_ONE_IN, _PARTNERS = 50, 10


class Annealing(NamedTuple):
    at: Record
    near: Array  # By pair of colors, symmetric.
    colors: Array
    best: Array
    loads: Array
    chain: Array
    reached: Array  # The last step that put each vertex in the chain.


def new_annealing(
    terms: Terms, colors: Array, near: Array, *, balance: bool, gap: int
) -> Annealing:
    """`gap` is the most that the cost could fall. Costs are counted from that of `colors`."""
    n, k = terms.allowed.shape
    at = record(
        step=0,
        balance=balance,
        cost=0,
        least=0,
        floor=-gap,
        length=0,  # The chain's, and what swapping it would do:
        change=0,
        transfer=0,
        barred=False,
        period=20 * n + 200,
        reheat_at=20 * n + 200,
        temperature=0.0,  # The first period only descends, and measures the steps uphill.
        cooling=1.0,
        uphill_logs=0.0,
        uphill_count=0,
        least_uphill=NEVER,
    )
    loads = longs(k)
    np.add.at(loads, colors, terms.sizes)
    colors = colors.astype(np.int32)
    return Annealing(at, near.astype(np.int64), colors, colors.copy(), loads, ints(n), longs(n))


@kernel
def anneal(ledger: Ledger, graph: Adjacency, terms: Terms, state: Annealing, rng: Array) -> bool:
    at, colors = state.at, state.colors
    n, k = terms.allowed.shape
    while ledger.meter.work > 0 and at.least > at.floor and k > 1:
        at.step += 1
        ledger.meter.iteration += 1
        _cool(state)
        vertex = below(rng, n)
        low, high = signed(colors[vertex]), below(rng, k - 1)
        high += high >= low
        ledger.meter.work -= 40 + _propose(graph, terms, state, vertex, low, high, rng)
        if at.barred or not _fits(terms, state, low, high):
            continue
        if at.balance:
            at.change += 2 * at.transfer * (state.loads[high] - state.loads[low] + at.transfer)
        if not _accepts(state, rng):
            continue
        for member in state.chain[: at.length]:
            colors[member] = low + high - colors[member]
        state.loads[low] -= at.transfer
        state.loads[high] += at.transfer
        at.cost += at.change
        if at.cost < at.least:
            at.least, ledger.meter.improved_at = at.cost, ledger.meter.iteration
            copy(state.best, colors, n)
            ledger.meter.work -= n // 4
    return at.least <= at.floor or k < 2


@inline
def _propose(
    graph: Adjacency, terms: Terms, state: Annealing, vertex: int, low: int, high: int, rng: Array
) -> int:
    """Gather one chain of two classes, or two, or all of them. Return the work done."""
    at, colors = state.at, state.colors
    at.length = at.change = at.transfer = 0
    at.barred = False
    work = _gather(graph, terms, state, vertex, low, high)
    if not at.balance and below(rng, _WHOLE_CLASSES_ONE_IN) == 0:
        for other in range(len(colors)):
            if colors[other] == low or colors[other] == high:
                work += _gather(graph, terms, state, other, low, high)
        work += len(colors)
    elif below(rng, 2):
        partner, tries = _partner(terms, state, low, high, rng)
        work += 2 * tries + _gather(graph, terms, state, partner, low, high)
    return work


@inline
def _partner(terms: Terms, state: Annealing, low: int, high: int, rng: Array) -> tuple[int, int]:
    """Draw a vertex to go the other way; for balance, the best in size of several."""
    n, k = terms.allowed.shape
    wanted = state.at.transfer - (state.loads[low] - state.loads[high]) / 2
    partner, error, tries = signed(state.chain[0]), np.inf, min(n, _PARTNERS * k)
    vertex = below(rng, n)
    for tried in range(tries):
        vertex = vertex + 1 if vertex + 1 < n else 0
        if state.colors[ix(vertex)] == high and abs(terms.sizes[ix(vertex)] - wanted) < error:
            partner, error = vertex, abs(terms.sizes[ix(vertex)] - wanted)
            if not state.at.balance:
                return partner, tried
    return partner, tries


@routine
def _gather(
    graph: Adjacency, terms: Terms, state: Annealing, start: int, low: int, high: int
) -> int:
    at, colors = state.at, state.colors
    if state.reached[start] == at.step:
        return 0
    done, length, step, change, work = at.length, at.length + 1, at.step, 0, 0
    state.chain[done], state.reached[start] = start, step
    while done < length and not at.barred:
        vertex = state.chain[done]
        done += 1
        old = colors[vertex]
        new = low + high - old
        at.barred = not terms.allowed[vertex, new]
        at.transfer += terms.sizes[vertex] if old == low else -terms.sizes[vertex]
        for arc in range(graph.starts[vertex], graph.starts[vertex + 1]):
            neighbor = graph.neighbors[ix(arc)]
            color = colors[neighbor]
            if (color != low) & (color != high):
                nearer = state.near[ix(new), ix(color)] - state.near[ix(old), ix(color)]
                change += terms.weights[ix(arc)] * nearer
            elif state.reached[neighbor] != step:
                state.chain[ix(length)], state.reached[neighbor] = neighbor, step
                length += 1
        work += 20 + 3 * (graph.starts[vertex + 1] - graph.starts[vertex])
    at.length = length
    at.change += change
    return work


@inline
def _fits(terms: Terms, state: Annealing, low: int, high: int) -> bool:
    filled = high if state.at.transfer > 0 else low
    return state.loads[filled] + abs(state.at.transfer) <= terms.seats[filled]


@inline
def _accepts(state: Annealing, rng: Array) -> bool:
    at = state.at
    if at.change <= 0:
        return True
    at.uphill_logs += math.log(at.change)
    at.uphill_count += 1
    at.least_uphill = min(at.least_uphill, at.change)
    return at.change < 20 * at.temperature and uniform(rng) < math.exp(-at.change / at.temperature)


@inline
def _cool(state: Annealing) -> None:
    at = state.at
    at.temperature *= at.cooling
    if at.step >= at.reheat_at and at.uphill_count:
        at.period += at.period // 2
        at.reheat_at = at.step + at.period
        coldest = _COLDEST * at.least_uphill
        at.temperature = max(_HOTTEST * math.exp(at.uphill_logs / at.uphill_count), 4 * coldest)
        at.cooling = (coldest / at.temperature) ** (1 / at.period)
