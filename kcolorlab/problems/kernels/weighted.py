"""Impasse search for weighted coloring, in which a class costs its heaviest vertex.

The classes together never cost more than a limit. An uncolored vertex joins a class, and ejects its
neighbors there. If that passes the limit, other classes pay with their heaviest vertices. A
vertex's penalty, which is the price of ejecting it, grows while it is uncolored.

In any coloring, the class of rank i by cost costs at least the i-th *floor*. A class is charged its
floor even while it is lighter, so the search never makes a saving that it would have to give back.
"""

from typing import NamedTuple

import numpy as np

from kcolorlab.kit import (
    NEVER,
    UNCOLORED,
    Adjacency,
    Array,
    Ledger,
    Scalars,
    add_to_neighbors,
    aligned,
    below,
    bit,
    copy,
    count_step,
    inline,
    ints,
    ix,
    kernel,
    longs,
    lowest_one,
    may_continue,
    neighbors_of,
    routine,
    signed,
)

_FIRST_PENALTY = 10
_MEMORY = 300  # Penalties are halved once they have gained this much for each vertex.
_TENURE = 7  # The most steps for which an ejected vertex may not return.
_PATIENCE = 400  # The steps for each vertex after which the limit is eased.
_BARRED = 2**32  # The price of a move that is not allowed.


class Rules(NamedTuple):
    period: int  # The steps between two rises of the uncolored vertices' penalties.
    caution: float  # The factor on the price of the vertices that other classes pay with.


class Tally(Scalars):
    cost: int  # The sum of `State.charges`.
    least: int  # The sum of the floors.
    limit: int = NEVER  # The most that `cost` may be.
    best: int = NEVER  # The cost of `State.best`.
    waiting: int = 0  # The number of uncolored vertices.
    gained: int = 0  # By the penalties, since they were halved.
    toll: float = 0.0  # The least price of making any class cheaper,
    rate: float = 0.0  # and the least for each unit of cost.
    step: int = 0  # The steps taken.
    rise_at: int = 0  # The step at which penalties rise,
    appraise_at: int = 0  # at which `toll` and `rate` are renewed,
    ease_at: int = NEVER  # and at which the limit is eased.
    work: int = 0  # Of this step.


class State(NamedTuple):
    tally: Tally  # The costs, and the schedule.
    rules: Rules  # What differs between searches.
    rng: Array  # The random state.
    weights: Array  # By vertex, in falling order; then 0, for a mark that ends every class.
    colors: Array  # By vertex: its color, or UNCOLORED.
    best: Array  # The cheapest coloring so far.
    waiting: Array  # The uncolored vertices.
    penalties: Array  # By vertex.
    members: Array  # By color: its class as a bitset, whose first member is the heaviest.
    tops: Array  # By color: the weight of that member.
    ranks: Array  # By color: its place in `ranked`.
    ranked: Array  # The colors, from the highest top.
    floors: Array  # By rank.
    charges: Array  # By color: the higher of its top and its floor.
    prices: Array  # By color and vertex: the penalties of the vertex's neighbors in that class.
    tabu: Array  # By vertex and color: the step from which the vertex may return.


def new_state(weights: Array, floors: Array, k: int, rules: Rules, rng: Array) -> State:
    """Return k empty classes, for whole weights and floors in falling order."""
    n, floors = len(weights), np.append(floors, longs(k - len(floors)))
    members = np.zeros((k, n // 64 + 1), np.uint64)
    members[:, n >> 6] = 1 << (n & 63)
    return State(
        tally=Tally(cost=floors.sum(), least=floors.sum()),
        rules=rules,
        rng=rng,
        weights=np.append(weights, 0),
        colors=ints(n) + UNCOLORED,
        best=ints(n),
        waiting=ints(n),
        penalties=ints(n) + _FIRST_PENALTY,
        members=members,
        tops=longs(k),
        ranks=np.arange(k),
        ranked=np.arange(k),
        floors=floors,
        charges=floors.copy(),
        # An odd number of cache lines a row, or a column would fall into few cache sets.
        prices=aligned(np.int32, k, (n + 15) & -16 | 16),
        tabu=longs(n, k),
    )


@kernel
def fill_classes(graph: Adjacency, state: State, colors: Array) -> None:
    for vertex in range(len(colors)):
        _place(graph, state, vertex, signed(colors[vertex]))


@kernel
def lower_cost(ledger: Ledger, graph: Adjacency, state: State) -> bool:
    """Search for cheaper colorings, until one costs only the floors."""
    tally, n = state.tally, len(state.colors)
    while tally.best > tally.least and may_continue(ledger):
        joined = UNCOLORED
        if tally.waiting:
            joined = _move(graph, state)
        else:
            if tally.cost < tally.best:
                tally.best = tally.cost
                copy(state.best, state.colors, n)
                tally.work += n // 4
            tally.limit = max(tally.cost - 1, tally.least)
            tally.ease_at = tally.step + _PATIENCE * n
        while tally.cost > tally.limit:
            _lower_a_class(graph, state, joined)
        tally.step += 1
        if tally.step >= tally.rise_at:
            _raise_penalties(graph, state)
        if tally.step >= tally.appraise_at:
            _appraise(state)
        if tally.step >= tally.ease_at:  # A costlier coloring is a new start for the descent.
            tally.limit += max(state.weights[0] // 20, 1)
            tally.ease_at = tally.step + _PATIENCE * n
        count_step(ledger, tally.work)
        tally.work = 0
    return tally.best == tally.least


@inline
def _move(graph: Adjacency, state: State) -> int:
    """Color the better of two uncolored vertices, and return its color."""
    tally = state.tally
    place, least, chosen, color = below(state.rng, tally.waiting), _BARRED // 2, 0, UNCOLORED
    for _ in range(min(tally.waiting, 2)):
        place = place + 1 if place + 1 < tally.waiting else 0
        vertex = signed(state.waiting[ix(place)])
        price, cheapest = _cheapest_color(state, vertex)
        if price - state.penalties[ix(vertex)] < least:
            least, chosen, color = price - state.penalties[ix(vertex)], place, cheapest
    tally.work += 40 + 4 * len(state.tops)
    if color != UNCOLORED:
        vertex = signed(state.waiting[ix(chosen)])
        tally.waiting -= 1
        state.waiting[ix(chosen)] = state.waiting[ix(tally.waiting)]
        _eject_neighbors(graph, state, vertex, color)
        _place(graph, state, vertex, color)
    return color


@inline
def _cheapest_color(state: State, vertex: int) -> tuple[int, int]:
    """Return the least price of a color for the vertex, with up to 50% noise, and that color."""
    tally = state.tally
    step, toll, rate, savable = tally.step, tally.toll, tally.rate, tally.cost - tally.least
    unpaid = state.weights[ix(vertex)] - (tally.limit - tally.cost)
    least, salt = NEVER, below(state.rng, 2**31)
    for color in range(len(state.tops)):
        price, excess = signed(state.prices[ix(color), ix(vertex)]), unpaid - state.charges[color]
        barred = ((state.tabu[ix(vertex), ix(color)] > step) & (price > 0)) | (excess > savable)
        price += signed(min(max(toll, rate * excess), 2.0**30)) if excess > 0 else 0
        noise = (color + 1) * salt >> 20 & 255
        price = _BARRED if barred else price + (price * noise >> 9)
        least = min(least, price << 28 | noise << 20 | color)  # One key spares a branch.
    return least >> 28, least & (2**20 - 1)


@routine
def _lower_a_class(graph: Adjacency, state: State, spared: int) -> None:
    """Eject the heaviest vertices of the class where a unit of cost has the least price."""
    weights, k, excess = state.weights, len(state.tops), state.tally.cost - state.tally.limit
    least, chosen, new_top, color = np.inf, 0, 0, below(state.rng, k)
    for _ in range(k):
        color = color + 1 if color + 1 < k else 0
        top, floor = state.tops[color], state.floors[state.ranks[color]]
        price, saved, vertex = _BARRED if color == spared else 0, 0, _next_member(state, color, 0)
        while saved < min(excess, top - floor) and price < least * excess:
            price += state.penalties[vertex]
            vertex = _next_member(state, color, vertex + 1)
            saved = min(excess, top - max(weights[vertex], floor))
            if price < least * saved:
                least, chosen, new_top = price / saved, color, weights[vertex]
            state.tally.work += 8
    while state.tops[chosen] > new_top:
        _eject(graph, state, _next_member(state, chosen, 0))


@routine
def _appraise(state: State) -> None:
    """Estimate what it takes to make a class cheaper, which is too slow to find for each move."""
    toll, rate, visits = 2.0**28, 2.0**28, len(state.tops)
    for rank, color in enumerate(state.ranked):
        top, floor = state.tops[color], state.floors[rank]
        if top > floor:
            price, vertex = 0, _next_member(state, color, 0)
            while state.weights[vertex] == top:
                price += state.penalties[vertex]
                vertex = _next_member(state, color, vertex + 1)
                visits += 1
            toll = min(toll, price)
            rate = min(rate, price / (top - max(state.weights[vertex], floor)))
    tally = state.tally
    tally.toll, tally.rate = toll * state.rules.caution, rate * state.rules.caution
    tally.appraise_at = tally.step + 10 + visits // 4
    tally.work += 5 * visits


@routine
def _raise_penalties(graph: Adjacency, state: State) -> None:
    tally, penalties = state.tally, state.penalties
    for vertex in state.waiting[: tally.waiting]:
        penalties[vertex] += 1
    tally.gained += tally.waiting
    tally.work += tally.waiting
    tally.rise_at = tally.step + state.rules.period
    if tally.gained > _MEMORY * len(penalties):
        tally.gained = 0
        for vertex, color in enumerate(state.colors):
            forgotten = (penalties[vertex] - _FIRST_PENALTY) // 2
            penalties[vertex] -= forgotten
            if color != UNCOLORED:
                add_to_neighbors(graph, vertex, state.prices, signed(color), -forgotten)


@inline
def _eject_neighbors(graph: Adjacency, state: State, vertex: int, color: int) -> None:
    if len(graph.bits):
        for w in range((len(state.colors) + 63) // 64):
            word = state.members[ix(color), ix(w)] & graph.bits[ix(vertex), ix(w)]
            while word:
                _eject(graph, state, 64 * w + lowest_one(word))
                word &= word - np.uint64(1)
    else:
        for neighbor in neighbors_of(graph, vertex):
            if state.colors[neighbor] == color:
                _eject(graph, state, signed(neighbor))


@inline
def _place(graph: Adjacency, state: State, vertex: int, color: int) -> None:
    state.colors[ix(vertex)] = color
    _toggle(graph, state, vertex, color, signed(state.penalties[ix(vertex)]))


@inline
def _eject(graph: Adjacency, state: State, vertex: int) -> None:
    tally, color = state.tally, signed(state.colors[ix(vertex)])
    state.colors[ix(vertex)], state.waiting[ix(tally.waiting)] = UNCOLORED, vertex
    tally.waiting += 1
    state.tabu[ix(vertex), ix(color)] = tally.step + 1 + below(state.rng, _TENURE)
    _toggle(graph, state, vertex, color, -signed(state.penalties[ix(vertex)]))


@inline
def _toggle(graph: Adjacency, state: State, vertex: int, color: int, change: int) -> None:
    state.members[ix(color), ix(vertex >> 6)] ^= bit(vertex)
    state.tally.work += add_to_neighbors(graph, vertex, state.prices, color, change)
    if state.weights[ix(vertex)] >= state.tops[ix(color)]:
        top = state.weights[_next_member(state, color, 0)]
        if top != state.tops[ix(color)]:
            _set_top(state, color, top)


@routine
def _set_top(state: State, color: int, top: int) -> None:
    tops, ranked, rank = state.tops, state.ranked, state.ranks[color]
    tops[color] = top
    while rank > 0 and tops[ranked[rank - 1]] < top:
        _set_rank(state, ranked[rank - 1], rank)
        rank -= 1
    while rank + 1 < len(tops) and tops[ranked[rank + 1]] > top:
        _set_rank(state, ranked[rank + 1], rank)
        rank += 1
    _set_rank(state, color, rank)


@inline
def _set_rank(state: State, color: int, rank: int) -> None:
    charge = max(state.tops[color], state.floors[rank])
    state.tally.cost += charge - state.charges[color]
    state.ranks[color], state.ranked[rank], state.charges[color] = rank, color, charge
    state.tally.work += 5


@inline
def _next_member(state: State, color: int, first: int) -> int:
    w = first >> 6
    word = state.members[ix(color), ix(w)] & ~(bit(first) - np.uint64(1))
    while not word:
        w += 1
        word = state.members[ix(color), ix(w)]
    return 64 * w + lowest_one(word)
