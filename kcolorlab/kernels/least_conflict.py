"""Tabu search over assignments of k colors, for the least weight of conflicts.

Two more things may count: the load of a class beyond its seats, and the vertices away from a
home color. A cost that ranks above another has a price that rises while it is not zero and
falls while it is, so that the search keeps crossing the border of what is feasible.
"""

from typing import NamedTuple

import numpy as np

from kcolorlab.kernels.arrays import UNCOLORED, Adjacency, Array, Record, ix, longs, record, signed
from kcolorlab.kernels.episodes import (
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
    triple,
)
from kcolorlab.kernels.jit import inline, kernel, routine
from kcolorlab.kernels.ledger import Ledger
from kcolorlab.kernels.rng import below

_PRICE_STEP = 1.03
_LEAST_PRICE, _MOST_CONFLICT_PRICE, _MOST_SEAT_PRICE = 0.1, 1e3, 1e25
_MOVED = 2  # Its place in a cost. The overload and the conflicts come first, in either order.


class Terms(NamedTuple):
    weights: Array  # By place in the graph's lists of neighbors.
    allowed: Array  # By vertex and color.
    sizes: Array
    seats: Array
    homes: Array  # UNCOLORED for a vertex without one.


class Search(NamedTuple):
    at: Record
    colors: Array
    table: Array  # By vertex and color: the weight of the edges to that class.
    tabu: Array
    loads: Array
    troubled: Roster
    episodes: Episodes


def new_search(
    graph: Adjacency,
    terms: Terms,
    colors: Array,
    rng: Array,
    *,
    seats_first: bool,
    floor: tuple[int, int, int],
) -> Search:
    """Start from `colors`, with each uncolored vertex placed where it costs least."""
    n, k = terms.allowed.shape
    has_homes = bool((terms.homes != UNCOLORED).any())
    conflict_unit = 1 / max(float(terms.weights.sum()) / max(len(terms.weights), 1), 1.0)
    seat_unit = 1 / max(float(terms.sizes.sum()) / max(n, 1), 1.0)
    at = record(
        overload=int(not seats_first),
        conflicts=int(seats_first),
        conflict_price=conflict_unit,
        seat_price=seat_unit,
        conflict_unit=conflict_unit,
        seat_unit=seat_unit,
        conflicts_adapt=has_homes or not seats_first,
        seats_adapt=has_homes or seats_first,
        score=0.0,
        ties=0,
        vertex=0,
        color=0,
    )
    unplaced = np.full(n, UNCOLORED, np.int32)
    tables = longs(n, k), longs(n, k), longs(k)
    search = Search(at, unplaced, *tables, new_roster(n), new_episodes(n, floor))
    order = np.lexsort((-np.diff(graph.starts), -terms.sizes, terms.allowed.sum(1), colors < 0))
    _start(graph, terms, search, colors.astype(np.int32), order, rng)
    anchor_at(search.episodes, search.colors)
    return search


@kernel
def _start(
    graph: Adjacency, terms: Terms, search: Search, colors: Array, order: Array, rng: Array
) -> None:
    for vertex in order:
        chosen = signed(colors[vertex])
        if chosen == UNCOLORED:
            least, ties = (0, 0), 0
            for color in range(len(terms.seats)):
                cost = _excess(terms, search, vertex, color), search.table[vertex, color]
                if not terms.allowed[vertex, color] or (ties and cost > least):
                    continue
                ties = ties + 1 if cost == least else 1
                if below(rng, ties) == 0:
                    chosen, least = color, cost
        _recolor(graph, terms, search, vertex, chosen)


@kernel
def reduce_conflicts(
    ledger: Ledger, graph: Adjacency, terms: Terms, search: Search, rng: Array
) -> bool:
    at, episodes = search.at, search.episodes
    while ledger.meter.work > 0 and not is_at_floor(episodes):
        if episodes.at.step >= episodes.at.ends_at:
            ledger.meter.work -= _kick(graph, terms, search, rng)
        looked_at = _choose(terms, search, rng)
        ledger.meter.work -= 60 + looked_at * (10 + 3 * len(terms.seats))
        if at.ties:
            tenure = draw_tenure(episodes, looked_at, rng)
            search.tabu[at.vertex, search.colors[at.vertex]] = episodes.at.step + tenure
            ledger.meter.work -= _recolor(graph, terms, search, at.vertex, at.color)
        _adapt_prices(search)
        end_step(ledger, episodes, search.colors)
    return is_at_floor(episodes)


@inline
def _choose(terms: Terms, search: Search, rng: Array) -> int:
    """Put the best move in `search.at`, and return the number of vertices looked at."""
    at, count, n = search.at, search.troubled.at.count, len(search.colors)
    at.ties, at.score = 0, np.inf
    looked_at, place = min(count, WINDOW), below(rng, count)
    for _ in range(looked_at):
        place = place + 1 if place + 1 < count else 0
        _consider(terms, search, signed(search.troubled.members[ix(place)]), rng)
    if search.episodes.cost[at.overload]:
        vertex = below(rng, n)
        for _ in range(n):
            vertex = vertex + 1 if vertex + 1 < n else 0
            color = search.colors[ix(vertex)]
            if search.loads[color] > terms.seats[color] and search.troubled.places[vertex] < 0:
                _consider(terms, search, vertex, rng)
                looked_at += 1
                if looked_at >= 2 * WINDOW:
                    break
        looked_at += min(n, WINDOW * len(terms.seats)) // (10 + 3 * len(terms.seats))
    return looked_at


@routine
def _consider(terms: Terms, search: Search, vertex: int, rng: Array) -> None:
    at, episodes = search.at, search.episodes
    own, home = search.colors[ix(vertex)], terms.homes[ix(vertex)]
    relief = min(terms.sizes[ix(vertex)], max(search.loads[own] - terms.seats[own], 0))
    own_weight = search.table[ix(vertex), own]
    for color in range(len(terms.seats)):
        conflicts = search.table[ix(vertex), ix(color)] - own_weight
        overload = _excess(terms, search, vertex, color) - relief
        moved = signed(own == home) - signed(color == home)
        score = at.conflict_price * conflicts + at.seat_price * overload + moved
        if score > at.score or color == own or not terms.allowed[ix(vertex), ix(color)]:
            continue
        if search.tabu[ix(vertex), ix(color)] > episodes.at.step:
            first, second = (conflicts, overload) if at.overload else (overload, conflicts)
            cost = episodes.cost
            after = cost[0] + first, cost[1] + second, cost[_MOVED] + moved
            if after >= triple(episodes.anchor_cost):
                continue
        at.ties = at.ties + 1 if score == at.score else 1
        at.score = score
        if at.ties == 1 or below(rng, at.ties) == 0:
            at.vertex, at.color = vertex, color


@inline
def _excess(terms: Terms, search: Search, vertex: int, color: int) -> int:
    """Return the overload that a vertex would add to a class that it is not in."""
    size = terms.sizes[ix(vertex)]
    return min(size, max(search.loads[ix(color)] + size - terms.seats[ix(color)], 0))


@routine
def _recolor(graph: Adjacency, terms: Terms, search: Search, vertex: int, new: int) -> int:
    """Move or place a vertex, and return the work done."""
    at, cost, table, old = search.at, search.episodes.cost, search.table, search.colors[vertex]
    if old != UNCOLORED:
        search.loads[old] -= terms.sizes[vertex]
        cost[at.overload] -= _excess(terms, search, vertex, old)
        cost[at.conflicts] -= table[vertex, old]
        cost[_MOVED] -= _is_away(terms, search, vertex)
    search.colors[vertex] = new
    enroll(search.episodes.changed, vertex, True)
    cost[at.overload] += _excess(terms, search, vertex, new)
    cost[at.conflicts] += table[vertex, new]
    cost[_MOVED] += _is_away(terms, search, vertex)
    search.loads[new] += terms.sizes[vertex]
    for arc in range(graph.starts[vertex], graph.starts[vertex + 1]):
        neighbor, weight = graph.neighbors[ix(arc)], terms.weights[ix(arc)]
        table[neighbor, ix(new)] += weight
        if old != UNCOLORED:
            table[neighbor, ix(old)] -= weight
        color = search.colors[neighbor]
        if ((color == old) | (color == new)) & (color != UNCOLORED):
            _review(terms, search, signed(neighbor))
    _review(terms, search, vertex)
    return 30 + 5 * (graph.starts[vertex + 1] - graph.starts[vertex])


@inline
def _is_away(terms: Terms, search: Search, vertex: int) -> bool:
    return (terms.homes[vertex] != UNCOLORED) & (terms.homes[vertex] != search.colors[vertex])


@inline
def _review(terms: Terms, search: Search, vertex: int) -> None:
    in_conflict = search.table[vertex, search.colors[vertex]] > 0
    enroll(search.troubled, vertex, in_conflict | _is_away(terms, search, vertex))


@inline
def _adapt_prices(search: Search) -> None:
    at, cost = search.at, search.episodes.cost
    if at.conflicts_adapt:
        price = at.conflict_price * (_PRICE_STEP if cost[at.conflicts] else 1 / _PRICE_STEP)
        at.conflict_price = min(max(price, _LEAST_PRICE * at.conflict_unit), _MOST_CONFLICT_PRICE)
    if at.seats_adapt:
        price = at.seat_price * (_PRICE_STEP if cost[at.overload] else 1 / _PRICE_STEP)
        at.seat_price = min(max(price, _LEAST_PRICE * at.seat_unit), _MOST_SEAT_PRICE)


@inline
def _kick(graph: Adjacency, terms: Terms, search: Search, rng: Array) -> int:
    """Go back to the anchor, and force some vertices into other classes for a while."""
    at, episodes, troubled = search.at, search.episodes, search.troubled
    n, k = terms.allowed.shape
    work = 10 * episodes.changed.at.count
    while episodes.changed.at.count:
        vertex = take_last(episodes.changed)
        if search.colors[vertex] != episodes.anchor[vertex]:
            work += _recolor(graph, terms, search, vertex, signed(episodes.anchor[vertex]))
    if below(rng, 2):
        at.conflict_price, at.seat_price = at.conflict_unit, at.seat_unit
    for _ in range(begin_episode(episodes, troubled.at.count, rng)):
        vertex, color = below(rng, n), below(rng, k)
        if troubled.at.count and below(rng, 4):
            vertex = signed(troubled.members[below(rng, troubled.at.count)])
        if terms.allowed[vertex, color]:
            work += _recolor(graph, terms, search, vertex, color)
            until = episodes.at.step + draw_tenure(episodes, troubled.at.count, rng)
            for other in range(k):
                search.tabu[vertex, other] = until
    return work
