"""Tabu search over k colors, for the least weight of conflicts, or of vertices left out.

To leave vertices out, a move uncolors the neighbors in its class, as in PartialCol (Blöchliger and
Zufferey 2008). Arrays by color have a last place for UNCOLORED, where a vertex's own weight counts
as its conflict. So the two searches price a move alike.

Two more things may count: the load of a class beyond its seats, and the vertices away from a
home color. A cost that ranks above another has a price that rises while it is not zero and
falls while it is, so that the search keeps crossing the border of what is feasible.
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
    neighbors_of,
    routine,
    signed,
)
from kcolorlab.problems.kernels.episodes import (
    Episodes,
    Roster,
    begin_episode,
    end_step,
    enroll,
    new_episodes,
    new_roster,
    save_best,
    triple,
)

Move = tuple[int, int]  # A vertex, and its new color.

_WINDOW = 400  # The most vertices of a kind that a step looks at, so that steps stay short.
_PRICE_STEP = 1.03
_MOVED = 2  # Its place in a cost. The overload and the conflicts come first, in either order.


class Terms(NamedTuple):
    weights: Array  # By place in the graph's lists of neighbors: the edge's weight.
    allowed: Array  # By vertex and color: whether the vertex may have it.
    sizes: Array  # By vertex: the seats that it takes.
    seats: Array  # By color: the seats that its class has.
    homes: Array  # By vertex: the color that it should keep, or UNCOLORED.


class Price(Scalars):
    place: int  # Where this part is in a cost.
    value: float  # What a unit of it adds to a move's score.
    usual: float  # The value at which an average edge, or an average vertex's seats, cost 1.
    most: float  # The highest value.
    adapts: bool  # Whether the value rises and falls.


class Search(NamedTuple):
    ejects: bool  # Whether vertices are left out, in place of conflicts.
    floor: tuple[int, int, int]  # A cost that cannot be beaten.
    conflict: Price  # That of the weight in conflict, or left out.
    seat: Price  # That of a seat too few.
    colors: Array  # By vertex: its color, or UNCOLORED.
    table: Array  # By vertex and color: the weight that the vertex is in conflict with there.
    tabu: Array  # By vertex and color: the step from which the move is allowed.
    room: Array  # By color: the seats that are free, or minus those that are lacking.
    troubled: Roster  # The vertices in conflict, left out, or away from home.
    candidates: Array  # The vertices that the step at hand looks at.
    episodes: Episodes  # The costs, the anchor and the best state.


def new_search(
    terms: Terms, losses: Array | None, floor: tuple[int, int, int], *, seats_first: bool = True
) -> Search:
    """Leave all vertices out. With `losses`, their weights, the search may keep them out."""
    (n, k), has_homes = terms.allowed.shape, bool((terms.homes != UNCOLORED).any())

    def price(amounts: Array, most: float, is_first: bool) -> Price:
        usual = 1 / max(amounts.sum(dtype=float) / max(len(amounts), 1), 1)
        adapts = has_homes or is_first
        return Price(place=int(not is_first), value=usual, usual=usual, most=most, adapts=adapts)

    prices = price(terms.weights, 1e3, not seats_first), price(terms.sizes, 1e25, seats_first)
    table, episodes = longs(n, k + 1), new_episodes(n)
    table[:, :k][~terms.allowed] = NEVER  # Such a move is then passed over at once.
    table[:, UNCOLORED] = 0 if losses is None else losses
    episodes.cost[prices[0].place] = table[:, UNCOLORED].sum()
    episodes.cost[_MOVED] = np.count_nonzero(terms.homes != UNCOLORED)
    by_color = table, longs(n, k + 1), np.append(terms.seats, NEVER)
    colors, lists = np.full(n, UNCOLORED, np.int32), (new_roster(n), ints(2 * _WINDOW))
    return Search(losses is not None, floor, *prices, colors, *by_color, *lists, episodes)


@kernel
def place_in_turn(
    graph: Adjacency, terms: Terms, search: Search, start: Array, order: Array, rng: Array
) -> None:
    """Give each vertex its color of `start`, or else the one where it costs least."""
    most = 0 if search.ejects else NEVER - 1
    for vertex in order:
        chosen = signed(start[vertex])
        if chosen == UNCOLORED or search.table[vertex, chosen] > most:
            chosen, least, ties = UNCOLORED, (most, most), 0
            for color in range(len(terms.seats)):
                cost = _excess(terms, search, vertex, color), search.table[vertex, color]
                if terms.allowed[vertex, color] and cost <= least:
                    least, ties = cost, ties + 1 if cost == least else 1
                    # The first free color leaves more room for the vertices still to come.
                    if ties == 1 or (not search.ejects and below(rng, ties) == 0):
                        chosen = color
        _recolor(graph, terms, search, vertex, chosen)
    end_step(search.episodes, search.colors)
    save_best(search.episodes)


@kernel
def descend(ledger: Ledger, graph: Adjacency, terms: Terms, search: Search, rng: Array) -> bool:
    """Search until the work is spent, and return whether the cost is down to the floor."""
    episodes, k = search.episodes, len(terms.seats)
    while ledger.meter.work > 0 and triple(episodes.best_cost) > search.floor:
        if episodes.schedule.step >= episodes.schedule.ends_at:
            ledger.meter.work -= _kick(graph, terms, search, rng)
        count = _list_candidates(ledger, search, rng)
        if search.ejects:  # With a constant, the compiler drops what this kind of search lacks.
            vertex, color = _best_move(terms, search, count, rng, True)
        else:
            vertex, color = _best_move(terms, search, count, rng, False)
        if vertex >= 0:
            ledger.meter.work -= _move(graph, terms, search, vertex, color, count, rng)
        _adapt(search.conflict, episodes.cost)
        _adapt(search.seat, episodes.cost)
        count_step(ledger, 60 + count * (5 + 3 * k // 2))
        if end_step(episodes, search.colors):
            ledger.meter.improved_at = ledger.meter.iteration
    save_best(episodes)
    return triple(episodes.best_cost) <= search.floor


@inline
def _list_candidates(ledger: Ledger, search: Search, rng: Array) -> int:
    """List some troubled vertices, and some of overfull classes. Return their number."""
    troubled, n = search.troubled, len(search.colors)
    count, place = min(troubled.counts.members, _WINDOW), below(rng, troubled.counts.members)
    before_end = min(count, troubled.counts.members - place)
    copy(search.candidates, troubled.members[place:], before_end)
    copy(search.candidates[before_end:], troubled.members, count - before_end)
    if search.episodes.cost[search.seat.place]:
        vertex, visits = below(rng, n), 0
        while visits < n and count < 2 * _WINDOW:
            vertex, visits = vertex + 1 if vertex + 1 < n else 0, visits + 1
            search.candidates[ix(count)] = vertex
            count += (search.room[search.colors[ix(vertex)]] < 0) & (troubled.places[vertex] < 0)
        ledger.meter.work -= visits
    return count


@inline
def _best_move(terms: Terms, search: Search, count: int, rng: Array, ejects: bool) -> Move:
    """Return the vertex and color of the lowest score, or -1. Only a new anchor may be tabu."""
    table, episodes = search.table, search.episodes
    price, seat_price = search.conflict.value, search.seat.value
    cost, anchored = triple(episodes.cost), triple(episodes.anchor_cost)
    move, least, fewest, ties = (-1, -1), np.inf, NEVER // 2, 0
    for i in range(count):
        vertex = signed(search.candidates[ix(i)])
        own, relief, is_away, overload, moved = UNCOLORED, 0, 0, 0, 0
        if not ejects:
            own = signed(search.colors[ix(vertex)])
            relief = min(terms.sizes[ix(vertex)], max(-search.room[own], 0))
            is_away = _is_away(terms.homes[ix(vertex)], own)
        own_weight, most_saved = table[ix(vertex), own], seat_price * relief + is_away
        for color in range(len(terms.seats)):
            conflicts = table[ix(vertex), ix(color)] - own_weight
            is_worse = conflicts > fewest if ejects else price * conflicts - most_saved > least
            if is_worse or color == own:
                continue
            if not ejects:
                overload = _excess(terms, search, vertex, color) - relief
                moved = _is_away(terms.homes[ix(vertex)], color) - is_away
            score = conflicts if ejects else price * conflicts + seat_price * overload + moved
            if not ejects and (score > least or not terms.allowed[ix(vertex), ix(color)]):
                continue
            if search.tabu[ix(vertex), ix(color)] > episodes.schedule.step:
                lead, rest = (conflicts, overload) if search.seat.place else (overload, conflicts)
                if (cost[0] + lead, cost[1] + rest, cost[_MOVED] + moved) >= anchored:
                    continue
            least, fewest, ties = score, conflicts, ties + 1 if score == least else 1
            if ties == 1 or below(rng, ties) == 0:
                move = vertex, color
    return move


@routine
def _move(
    graph: Adjacency, terms: Terms, search: Search, vertex: int, color: int, count: int, rng: Array
) -> int:
    """Make a move, and return the work done. Who leaves a class may not return for a while."""
    work = 0
    if search.ejects:
        # With few colors most vertices stay out for good, and should not lengthen the tenure.
        count, work = min(count, 10 * len(terms.seats)), 2 * degree_of(graph, vertex)
        for neighbor in neighbors_of(graph, vertex):
            if search.colors[neighbor] == color:
                search.tabu[neighbor, color] = _tenure_end(search, count, rng)
                work += _recolor(graph, terms, search, signed(neighbor), signed(UNCOLORED))
    search.tabu[vertex, search.colors[vertex]] = _tenure_end(search, count, rng)
    return work + _recolor(graph, terms, search, vertex, color)


@routine
def _recolor(graph: Adjacency, terms: Terms, search: Search, vertex: int, new: int) -> int:
    """Change a vertex's color, which may be none, and return the work done."""
    old, cost, home = signed(search.colors[vertex]), search.episodes.cost, terms.homes[vertex]
    search.room[old] += terms.sizes[vertex]
    cost[search.seat.place] += _excess(terms, search, vertex, new)
    cost[search.seat.place] -= _excess(terms, search, vertex, old)
    search.room[new] -= terms.sizes[vertex]
    cost[search.conflict.place] += search.table[vertex, new] - search.table[vertex, old]
    cost[_MOVED] += _is_away(home, new) - _is_away(home, old)
    search.colors[vertex] = new
    enroll(search.episodes.changed, vertex, True)
    _review(terms, search, vertex)
    work = _tell_neighbors(graph, terms, search, vertex, old, -1)
    return 30 + work + _tell_neighbors(graph, terms, search, vertex, new, 1)


@inline
def _tell_neighbors(
    graph: Adjacency, terms: Terms, search: Search, vertex: int, color: int, sign: int
) -> int:
    """Enter in the table that a vertex joins or leaves a class, and return the work done."""
    if color == UNCOLORED:
        return 0
    if search.ejects:
        loss = sign * search.table[vertex, UNCOLORED]
        for neighbor in neighbors_of(graph, vertex):
            search.table[neighbor, ix(color)] += loss
    else:
        for arc in range(graph.starts[vertex], graph.starts[vertex + 1]):
            neighbor = graph.neighbors[ix(arc)]
            search.table[neighbor, ix(color)] += sign * terms.weights[ix(arc)]
            if search.colors[neighbor] == color:
                _review(terms, search, signed(neighbor))
    return 5 * degree_of(graph, vertex) // 2


@inline
def _excess(terms: Terms, search: Search, vertex: int, color: int) -> int:
    """Return the overload that a vertex would add to a class that it is not in."""
    size = terms.sizes[ix(vertex)]
    return min(size, max(size - search.room[color], 0))


@inline
def _is_away(home: int, color: int) -> int:
    return signed((home != UNCOLORED) & (home != color))


@inline
def _review(terms: Terms, search: Search, vertex: int) -> None:
    color = search.colors[vertex]
    trouble = search.table[vertex, color] + _is_away(terms.homes[vertex], color)
    enroll(search.troubled, vertex, color == UNCOLORED if search.ejects else trouble > 0)


@inline
def _tenure_end(search: Search, candidates: int, rng: Array) -> int:
    schedule = search.episodes.schedule
    return schedule.step + 1 + below(rng, 10) + signed(schedule.tenure * min(candidates, _WINDOW))


@inline
def _adapt(price: Price, cost: Array) -> None:
    if price.adapts:
        price.value *= _PRICE_STEP if cost[price.place] else 1 / _PRICE_STEP
        price.value = min(max(price.value, price.usual / 10), price.most)


@inline
def _kick(graph: Adjacency, terms: Terms, search: Search, rng: Array) -> int:
    """Go back to the anchor, and force some vertices into other classes for a while."""
    episodes, troubled, (n, k) = search.episodes, search.troubled, terms.allowed.shape
    work = 10 * episodes.changed.counts.members
    for vertex in episodes.changed.members[: episodes.changed.counts.members]:
        if search.colors[vertex] != episodes.anchor[vertex]:
            work += _recolor(graph, terms, search, signed(vertex), signed(episodes.anchor[vertex]))
        episodes.changed.places[vertex] = -1
    episodes.changed.counts.members = 0
    copy(episodes.cost, episodes.anchor_cost, 3)  # On the way back, neighbors may have clashed.
    if below(rng, 2):
        search.conflict.value, search.seat.value = search.conflict.usual, search.seat.usual
    for _ in range(begin_episode(episodes, troubled.counts.members, rng)):
        vertex, color, count = below(rng, n), below(rng, k), troubled.counts.members
        if count and below(rng, 4):
            vertex = signed(troubled.members[below(rng, count)])
        if terms.allowed[vertex, color]:
            work += _move(graph, terms, search, vertex, color, count, rng)
            fill(search.tabu[vertex], _tenure_end(search, count, rng), k)
    return work
