"""Simulated annealing by Kempe chains, which neither make nor mend a conflict.

It lowers the sum of the squares of the classes' loads, or the weight of the edges between
classes that are near each other. No move breaks a list of colors or overfills a class. Each
cooling is longer than the last, so the search needs no clock and is good whenever it stops.
"""

import math
from typing import NamedTuple

import numpy as np

from kcolorlab.kit import (
    NEVER,
    Adjacency,
    Array,
    Ledger,
    Scalars,
    below,
    copy,
    inline,
    ints,
    ix,
    kernel,
    longs,
    routine,
    signed,
    uniform,
)
from kcolorlab.problems.kernels.tabu import Terms

_HOTTEST, _COLDEST = 0.1, 0.15  # As shares of the geometric mean and of the least step uphill.
_WHOLE_CLASSES_ONE_IN, _PARTNERS = 50, 10


class Course(Scalars):
    step: int = 0  # The swaps proposed.
    balance: bool  # Whether the squares of the loads count.
    cost: int = 0  # That of the colors at hand, less that of the first.
    least_cost: int = 0  # That of `Annealing.best`.
    floor: int  # A cost that cannot be beaten.


class Swap(Scalars):
    length: int = 0  # The vertices in `Annealing.chain`.
    change: int = 0  # What swapping them would add to the cost.
    transfer: int = 0  # The load that would go from the first class to the second.
    barred: bool = False  # Whether a vertex would get a color that it may not have.


class Heat(Scalars):
    period: int  # The steps of this cooling.
    reheat_at: int  # The step at which the next begins.
    temperature: float = 0.0  # The first period only descends, and measures the steps uphill.
    cooling: float = 1.0  # The temperature's factor at each step.
    uphill_logs: float = 0.0  # The sum of the logarithms of the steps uphill.
    uphill_count: int = 0  # Their number.
    least_uphill: int = NEVER  # The smallest of them.


class Annealing(NamedTuple):
    course: Course  # The costs.
    swap: Swap  # The move that is proposed.
    heat: Heat  # The temperature and its schedule.
    near: Array  # By pair of colors: 1 if an edge between them costs its weight. Symmetric.
    colors: Array  # By vertex: its color.
    best: Array  # The colors of least cost.
    loads: Array  # By color: the seats taken.
    chain: Array  # The vertices of the proposed swap.
    reached: Array  # By vertex: the last step that put it in the chain.


def new_annealing(
    terms: Terms, colors: Array, near: Array, *, balance: bool, gap: int
) -> Annealing:
    """`gap` is the most that the cost could fall. Costs are counted from that of `colors`."""
    n, k = terms.allowed.shape
    course = Course(balance=balance, floor=-gap)
    heat = Heat(period=20 * n + 200, reheat_at=20 * n + 200)
    loads = longs(k)
    np.add.at(loads, colors, terms.sizes)
    colors = colors.astype(np.int32)
    return Annealing(
        course, Swap(), heat, near.view(np.int8), colors, colors.copy(), loads, ints(n), longs(n)
    )


@kernel
def anneal(ledger: Ledger, graph: Adjacency, terms: Terms, state: Annealing, rng: Array) -> bool:
    course, swap, colors, loads = state.course, state.swap, state.colors, state.loads
    n, k = terms.allowed.shape
    while ledger.meter.work > 0 and course.least_cost > course.floor and k > 1:
        course.step += 1
        ledger.meter.iteration += 1
        _cool(state)
        vertex = below(rng, n)
        low, high = signed(colors[vertex]), below(rng, k - 1)
        high += high >= low
        ledger.meter.work -= 40 + _propose(graph, terms, state, vertex, low, high, rng)
        filled = high if swap.transfer > 0 else low
        if swap.barred or loads[filled] + abs(swap.transfer) > terms.seats[filled]:
            continue
        if course.balance:
            swap.change += 2 * swap.transfer * (loads[high] - loads[low] + swap.transfer)
        if not _accepts(state, rng):
            continue
        for member in state.chain[: swap.length]:
            colors[member] = low + high - colors[member]
        loads[low] -= swap.transfer
        loads[high] += swap.transfer
        course.cost += swap.change
        if course.cost < course.least_cost:
            course.least_cost, ledger.meter.improved_at = course.cost, ledger.meter.iteration
            copy(state.best, colors, n)
            ledger.meter.work -= n // 4
    return course.least_cost <= course.floor or k < 2


@inline
def _propose(
    graph: Adjacency, terms: Terms, state: Annealing, vertex: int, low: int, high: int, rng: Array
) -> int:
    """Gather one chain of two classes, or two, or all of them. Return the work done."""
    course, swap, colors = state.course, state.swap, state.colors
    swap.length = swap.change = swap.transfer = 0
    swap.barred = False
    work = _gather(graph, terms, state, vertex, low, high)
    if not course.balance and below(rng, _WHOLE_CLASSES_ONE_IN) == 0:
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
    wanted = state.swap.transfer - (state.loads[low] - state.loads[high]) / 2
    partner, error, tries = signed(state.chain[0]), np.inf, min(n, _PARTNERS * k)
    vertex = below(rng, n)
    for tried in range(tries):
        vertex = vertex + 1 if vertex + 1 < n else 0
        if state.colors[ix(vertex)] == high and abs(terms.sizes[ix(vertex)] - wanted) < error:
            partner, error = vertex, abs(terms.sizes[ix(vertex)] - wanted)
            if not state.course.balance:
                return partner, tried
    return partner, tries


@routine
def _gather(
    graph: Adjacency, terms: Terms, state: Annealing, start: int, low: int, high: int
) -> int:
    course, swap, colors = state.course, state.swap, state.colors
    if state.reached[start] == course.step:
        return 0
    done, length, step, change, work = swap.length, swap.length + 1, course.step, 0, 0
    state.chain[done], state.reached[start] = start, step
    while done < length and not swap.barred:
        vertex = state.chain[done]
        done += 1
        old = colors[vertex]
        new = low + high - old
        swap.barred = not terms.allowed[vertex, new]
        swap.transfer += terms.sizes[vertex] if old == low else -terms.sizes[vertex]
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
    swap.length = length
    swap.change += change
    return work


@inline
def _accepts(state: Annealing, rng: Array) -> bool:
    swap, heat = state.swap, state.heat
    if swap.change <= 0:
        return True
    heat.uphill_logs += math.log(swap.change)
    heat.uphill_count += 1
    heat.least_uphill = min(heat.least_uphill, swap.change)
    is_within_reach = swap.change < 20 * heat.temperature
    return is_within_reach and uniform(rng) < math.exp(-swap.change / heat.temperature)


@inline
def _cool(state: Annealing) -> None:
    course, heat = state.course, state.heat
    heat.temperature *= heat.cooling
    if course.step >= heat.reheat_at and heat.uphill_count:
        heat.period += heat.period // 2
        heat.reheat_at = course.step + heat.period
        coldest = _COLDEST * heat.least_uphill
        hottest = _HOTTEST * math.exp(heat.uphill_logs / heat.uphill_count)
        heat.temperature = max(hottest, 4 * coldest)
        heat.cooling = (coldest / heat.temperature) ** (1 / heat.period)
