"""Tabu search over assignments of k colors, for the least weight of conflicts.

Two more things may count: the load of a class beyond its seats, and the vertices away from a
home color. A cost that ranks above another has a price that rises while it is not zero and
falls while it is, so that the search keeps crossing the border of what is feasible.
"""

from typing import NamedTuple

import numpy as np

from kcolorlab.kit import (
    UNCOLORED,
    Adjacency,
    Array,
    Ledger,
    Scalars,
    below,
    inline,
    ix,
    kernel,
    longs,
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
    triple,
)

_PRICE_STEP = 1.03
_LEAST_PRICE, _MOST_CONFLICT_PRICE, _MOST_SEAT_PRICE = 0.1, 1e3, 1e25
_MOVED = 2  # Its place in a cost. The overload and the conflicts come first, in either order.


class Terms(NamedTuple):
    weights: Array  # By place in the graph's lists of neighbors: the edge's weight.
    allowed: Array  # By vertex and color: whether the vertex may have it.
    sizes: Array  # By vertex: the seats that it takes.
    seats: Array  # By color: the seats that its class has.
    homes: Array  # By vertex: the color that it should keep, or UNCOLORED.


class Prices(Scalars):
    overload_place: int  # Where the overload is in a cost.
    conflicts_place: int  # Where the weight of the conflicts is.
    conflict_price: float  # What a unit of that weight adds to a move's score.
    seat_price: float  # What a seat too few adds.
    conflict_unit: float  # The price at which an average edge costs 1.
    seat_unit: float  # The price at which an average vertex's seats cost 1.
    conflicts_adapt: bool  # Whether the price of conflicts rises and falls.
    seats_adapt: bool  # Whether that of seats does.


class Move(Scalars):
    vertex: int = 0  # The vertex to recolor.
    color: int = 0  # Its new color.
    score: float = 0.0  # The change in cost, at the present prices.
    ties: int = 0  # The moves seen with that score; 0 if there is no move.


class Search(NamedTuple):
    prices: Prices  # How the parts of a cost are weighed.
    move: Move  # The best move of the step at hand.
    colors: Array  # By vertex: its color.
    table: Array  # By vertex and color: the weight of the edges to that class.
    tabu: Array  # By vertex and color: the step from which the move is allowed.
    loads: Array  # By color: the seats taken.
    troubled: Roster  # The vertices in conflict, or away from home.
    episodes: Episodes  # The costs, the anchor and the best state.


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
    prices = Prices(
        overload_place=int(not seats_first),
        conflicts_place=int(seats_first),
        conflict_price=conflict_unit,
        seat_price=seat_unit,
        conflict_unit=conflict_unit,
        seat_unit=seat_unit,
        conflicts_adapt=has_homes or not seats_first,
        seats_adapt=has_homes or seats_first,
    )
    unplaced = np.full(n, UNCOLORED, np.int32)
    tables = longs(n, k), longs(n, k), longs(k)
    search = Search(prices, Move(), unplaced, *tables, new_roster(n), new_episodes(n, floor))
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
    move, episodes = search.move, search.episodes
    while ledger.meter.work > 0 and not is_at_floor(episodes):
        if episodes.schedule.step >= episodes.schedule.ends_at:
            ledger.meter.work -= _kick(graph, terms, search, rng)
        looked_at = _choose(terms, search, rng)
        ledger.meter.work -= 60 + looked_at * (10 + 3 * len(terms.seats))
        if move.ties:
            tenure = draw_tenure(episodes, looked_at, rng)
            search.tabu[move.vertex, search.colors[move.vertex]] = episodes.schedule.step + tenure
            ledger.meter.work -= _recolor(graph, terms, search, move.vertex, move.color)
        _adapt_prices(search)
        end_step(ledger, episodes, search.colors)
    return is_at_floor(episodes)


@inline
def _choose(terms: Terms, search: Search, rng: Array) -> int:
    """Put the best move in `search.move`, and return the number of vertices looked at."""
    move, count, n = search.move, search.troubled.counts.members, len(search.colors)
    move.ties, move.score = 0, np.inf
    looked_at, place = min(count, WINDOW), below(rng, count)
    for _ in range(looked_at):
        place = place + 1 if place + 1 < count else 0
        _consider(terms, search, signed(search.troubled.members[ix(place)]), rng)
    if search.episodes.cost[search.prices.overload_place]:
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
    prices, move, episodes = search.prices, search.move, search.episodes
    own, home = search.colors[ix(vertex)], terms.homes[ix(vertex)]
    relief = min(terms.sizes[ix(vertex)], max(search.loads[own] - terms.seats[own], 0))
    own_weight = search.table[ix(vertex), own]
    for color in range(len(terms.seats)):
        conflicts = search.table[ix(vertex), ix(color)] - own_weight
        overload = _excess(terms, search, vertex, color) - relief
        moved = signed(own == home) - signed(color == home)
        score = prices.conflict_price * conflicts + prices.seat_price * overload + moved
        if score > move.score or color == own or not terms.allowed[ix(vertex), ix(color)]:
            continue
        if search.tabu[ix(vertex), ix(color)] > episodes.schedule.step:
            first, second = (
                (conflicts, overload) if prices.overload_place else (overload, conflicts)
            )
            cost = episodes.cost
            after = cost[0] + first, cost[1] + second, cost[_MOVED] + moved
            if after >= triple(episodes.anchor_cost):
                continue
        move.ties = move.ties + 1 if score == move.score else 1
        move.score = score
        if move.ties == 1 or below(rng, move.ties) == 0:
            move.vertex, move.color = vertex, color


@inline
def _excess(terms: Terms, search: Search, vertex: int, color: int) -> int:
    """Return the overload that a vertex would add to a class that it is not in."""
    size = terms.sizes[ix(vertex)]
    return min(size, max(search.loads[ix(color)] + size - terms.seats[ix(color)], 0))


@routine
def _recolor(graph: Adjacency, terms: Terms, search: Search, vertex: int, new: int) -> int:
    """Move or place a vertex, and return the work done."""
    prices, cost, table, old = (
        search.prices,
        search.episodes.cost,
        search.table,
        search.colors[vertex],
    )
    if old != UNCOLORED:
        search.loads[old] -= terms.sizes[vertex]
        cost[prices.overload_place] -= _excess(terms, search, vertex, old)
        cost[prices.conflicts_place] -= table[vertex, old]
        cost[_MOVED] -= _is_away(terms, search, vertex)
    search.colors[vertex] = new
    enroll(search.episodes.changed, vertex, True)
    cost[prices.overload_place] += _excess(terms, search, vertex, new)
    cost[prices.conflicts_place] += table[vertex, new]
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
    prices, cost = search.prices, search.episodes.cost
    if prices.conflicts_adapt:
        price = prices.conflict_price * (
            _PRICE_STEP if cost[prices.conflicts_place] else 1 / _PRICE_STEP
        )
        prices.conflict_price = min(
            max(price, _LEAST_PRICE * prices.conflict_unit), _MOST_CONFLICT_PRICE
        )
    if prices.seats_adapt:
        price = prices.seat_price * (
            _PRICE_STEP if cost[prices.overload_place] else 1 / _PRICE_STEP
        )
        prices.seat_price = min(max(price, _LEAST_PRICE * prices.seat_unit), _MOST_SEAT_PRICE)


@inline
def _kick(graph: Adjacency, terms: Terms, search: Search, rng: Array) -> int:
    """Go back to the anchor, and force some vertices into other classes for a while."""
    prices, episodes, troubled = search.prices, search.episodes, search.troubled
    n, k = terms.allowed.shape
    work = 10 * episodes.changed.counts.members
    while episodes.changed.counts.members:
        vertex = take_last(episodes.changed)
        if search.colors[vertex] != episodes.anchor[vertex]:
            work += _recolor(graph, terms, search, vertex, signed(episodes.anchor[vertex]))
    if below(rng, 2):
        prices.conflict_price, prices.seat_price = prices.conflict_unit, prices.seat_unit
    for _ in range(begin_episode(episodes, troubled.counts.members, rng)):
        vertex, color = below(rng, n), below(rng, k)
        if troubled.counts.members and below(rng, 4):
            vertex = signed(troubled.members[below(rng, troubled.counts.members)])
        if terms.allowed[vertex, color]:
            work += _recolor(graph, terms, search, vertex, color)
            until = episodes.schedule.step + draw_tenure(episodes, troubled.counts.members, rng)
            for other in range(k):
                search.tabu[vertex, other] = until
    return work
