"""Tabu search over proper partial colorings, for the least weight left uncolored.

A move colors a vertex and uncolors its neighbors in that class, as in PartialCol (Blöchliger
and Zufferey 2008). With one color, this is a search for the heaviest independent set.
"""

from typing import NamedTuple

import numpy as np

from kcolorlab.kit import (
    NEVER,
    UNCOLORED,
    Adjacency,
    Array,
    Ledger,
    below,
    degree_of,
    inline,
    ix,
    kernel,
    longs,
    neighbors_of,
    routine,
    signed,
)
from kcolorlab.problems.kernels.episodes import (
    WINDOW,
    Episodes,
    Roster,
    anchor_at,
    begin_episode,
    draw_tenure,
    end_step,
    enroll,
    is_at_floor,
    new_episodes,
    new_roster,
    take_last,
)

_BARRED = NEVER // 2  # Added to the table for a color that is not allowed.


class Partial(NamedTuple):
    weights: Array  # By vertex, and all above zero.
    colors: Array  # By vertex: its color, or UNCOLORED.
    table: Array  # By vertex and color: the weight of the neighbors in that class.
    tabu: Array  # By vertex and color: the step from which the move is allowed.
    uncolored: Roster  # The vertices left out.
    episodes: Episodes  # The costs, the anchor and the best state.


def new_partial(
    graph: Adjacency, weights: Array, allowed: Array, colors: Array, order: Array, floor: int
) -> Partial:
    """Start greedily in `order`: a vertex takes its own color if that is free, or the first."""
    n, k = allowed.shape
    table = longs(n, k)
    table[~allowed] = _BARRED
    episodes = new_episodes(n, (floor, 0, 0))
    episodes.cost[0] = weights.sum()
    blank = np.full(n, UNCOLORED, np.int32)
    state = Partial(weights, blank, table, longs(n, k), new_roster(n), episodes)
    _start(graph, state, colors.astype(np.int32), order.astype(np.int64))
    anchor_at(state.episodes, state.colors)
    return state


@kernel
def _start(graph: Adjacency, state: Partial, colors: Array, order: Array) -> None:
    k = state.table.shape[1]
    for vertex in order:
        color = signed(colors[vertex])
        if color == UNCOLORED or state.table[vertex, color]:
            color = 0
            while color < k and state.table[vertex, color]:
                color += 1
        _set(graph, state, vertex, color if color < k else UNCOLORED)


@kernel
def reduce_uncolored(ledger: Ledger, graph: Adjacency, state: Partial, rng: Array) -> bool:
    episodes = state.episodes
    while ledger.meter.work > 0 and not is_at_floor(episodes):
        if episodes.schedule.step >= episodes.schedule.ends_at:
            ledger.meter.work -= _kick(graph, state, rng)
        vertex, color = _best_move(state, rng)
        looked_at = min(state.uncolored.counts.members, WINDOW)
        ledger.meter.work -= 60 + looked_at * (5 + 3 * state.table.shape[1] // 2)
        if vertex >= 0:
            ledger.meter.work -= _force(graph, state, vertex, color, rng)
        end_step(ledger, episodes, state.colors)
    return is_at_floor(episodes)


@inline
def _best_move(state: Partial, rng: Array) -> tuple[int, int]:
    episodes, count = state.episodes, state.uncolored.counts.members
    aspiration = episodes.anchor_cost[0] - episodes.cost[0]
    least, ties, move, place = _BARRED // 2, 0, (-1, -1), below(rng, count)
    for _ in range(min(count, WINDOW)):
        place = place + 1 if place + 1 < count else 0
        vertex = signed(state.uncolored.members[ix(place)])
        weight = state.weights[ix(vertex)]
        for color in range(state.table.shape[1]):
            change = state.table[ix(vertex), ix(color)] - weight
            if change > least:
                continue
            if change < aspiration or state.tabu[ix(vertex), ix(color)] <= episodes.schedule.step:
                ties = ties + 1 if change == least else 1
                least = change
                if ties == 1 or below(rng, ties) == 0:
                    move = vertex, color
    return move


@routine
def _force(graph: Adjacency, state: Partial, vertex: int, color: int, rng: Array) -> int:
    """Color a vertex, and keep the neighbors that it ejects out of the class for a while."""
    episodes, work = state.episodes, 2 * degree_of(graph, vertex)
    # With few colors most vertices stay out for good, and should not lengthen the tenure.
    candidates = min(state.uncolored.counts.members, 10 * state.table.shape[1])
    for neighbor in neighbors_of(graph, vertex):
        if state.colors[neighbor] == color:
            work += _set(graph, state, signed(neighbor), signed(UNCOLORED))
            state.tabu[neighbor, color] = episodes.schedule.step + draw_tenure(
                episodes, candidates, rng
            )
    return work + _set(graph, state, vertex, color)


@routine
def _set(graph: Adjacency, state: Partial, vertex: int, new: int) -> int:
    """Change a vertex's color, which may be none, and return the work done."""
    old, weight = state.colors[vertex], state.weights[vertex]
    if old != UNCOLORED:
        state.episodes.cost[0] += weight
        for neighbor in neighbors_of(graph, vertex):
            state.table[neighbor, ix(old)] -= weight
    if new != UNCOLORED:
        state.episodes.cost[0] -= weight
        for neighbor in neighbors_of(graph, vertex):
            state.table[neighbor, ix(new)] += weight
    state.colors[vertex] = new
    enroll(state.episodes.changed, vertex, True)
    enroll(state.uncolored, vertex, new == UNCOLORED)
    return 20 + 2 * degree_of(graph, vertex)


@inline
def _kick(graph: Adjacency, state: Partial, rng: Array) -> int:
    """Go back to the anchor, and force some vertices in."""
    episodes, uncolored = state.episodes, state.uncolored
    work = 10 * episodes.changed.counts.members
    while episodes.changed.counts.members:
        vertex = take_last(episodes.changed)
        if state.colors[vertex] != episodes.anchor[vertex]:
            work += _set(graph, state, vertex, signed(episodes.anchor[vertex]))
    for _ in range(begin_episode(episodes, uncolored.counts.members, rng)):
        if uncolored.counts.members:
            vertex = signed(uncolored.members[below(rng, uncolored.counts.members)])
            color = below(rng, state.table.shape[1])
            if state.table[vertex, color] < _BARRED:
                work += _force(graph, state, vertex, color, rng)
    return work
