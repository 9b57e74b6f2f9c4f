"""Iterated tabu search in episodes, for costs with weights.

Where weights differ widely, a tabu search circles among its cheap moves. So an episode ends
when it stalls, and the next one starts from the anchor, with a kick and a tenure drawn anew.
The anchor is the best state since the last restart. Costs are triples, compared in order.
"""

from typing import NamedTuple

from kcolorlab.kernels.arrays import NEVER, Array, Record, copy, fill, ints, longs, record, signed
from kcolorlab.kernels.jit import inline, routine
from kcolorlab.kernels.ledger import Ledger
from kcolorlab.kernels.rng import below, uniform

WINDOW = 400  # The most vertices that a step looks at, so that steps stay short on large graphs.
_SHORTEST, _MOST_DOUBLINGS = 40, 12
_FAILURES_TO_RESTART = 300


class Roster(NamedTuple):
    """A set of vertices that can be listed, and changed in constant time."""

    at: Record
    members: Array
    places: Array


class Episodes(NamedTuple):
    at: Record
    cost: Array
    anchor_cost: Array
    best_cost: Array
    anchor: Array
    best: Array
    # Only these are copied, so that a step on a large graph need not pass over all of it.
    changed: Roster  # Where the colors may differ from the anchor.
    unsaved: Roster  # Where the anchor may differ from the best.


def new_episodes(n: int, floor: tuple[int, int, int]) -> Episodes:
    """`floor` is a cost that cannot be beaten."""
    at = record(
        step=0,
        length=50 * _SHORTEST,
        ends_at=NEVER,
        failures=0,
        takes_tie=False,
        tenure=0.6,
        first=floor[0],
        second=floor[1],
        third=floor[2],
    )
    costs = longs(3), longs(3) + NEVER, longs(3) + NEVER
    return Episodes(at, *costs, ints(n), ints(n), new_roster(n), new_roster(n))


def anchor_at(episodes: Episodes, colors: Array) -> None:
    """Take the state that a search starts from as the anchor and the best."""
    episodes.best[:] = episodes.anchor[:] = colors
    episodes.best_cost[:] = episodes.anchor_cost[:] = episodes.cost
    episodes.at.ends_at = episodes.at.length


def new_roster(n: int) -> Roster:
    return Roster(record(count=0), ints(n), ints(n) - 1)


@inline
def enroll(roster: Roster, vertex: int, belongs: bool) -> None:
    place = roster.places[vertex]
    if belongs and place < 0:
        roster.members[roster.at.count], roster.places[vertex] = vertex, roster.at.count
        roster.at.count += 1
    elif place >= 0 and not belongs:
        roster.at.count -= 1
        last = roster.members[roster.at.count]
        roster.members[place], roster.places[last] = last, place
        roster.places[vertex] = -1


@inline
def take_last(roster: Roster) -> int:
    roster.at.count -= 1
    vertex = signed(roster.members[roster.at.count])
    roster.places[vertex] = -1
    return vertex


@inline
def triple(cost: Array) -> tuple[int, int, int]:
    return cost[0], cost[1], cost[2]


@inline
def is_at_floor(episodes: Episodes) -> bool:
    at = episodes.at
    return triple(episodes.best_cost) <= (at.first, at.second, at.third)


@inline
def draw_tenure(episodes: Episodes, candidates: int, rng: Array) -> int:
    return 1 + below(rng, 10) + signed(episodes.at.tenure * min(candidates, WINDOW))


@routine
def end_step(ledger: Ledger, episodes: Episodes, colors: Array) -> None:
    """Count a step, and remember the state that it led to if that is worth it."""
    at, cost, anchored = episodes.at, triple(episodes.cost), triple(episodes.anchor_cost)
    at.step += 1
    ledger.meter.iteration += 1
    if cost < anchored:
        at.ends_at, at.failures = at.step + at.length, 0
    elif cost > anchored or not at.takes_tie:
        return
    at.takes_tie = False
    ledger.meter.work -= 10 * episodes.changed.at.count
    while episodes.changed.at.count:
        vertex = take_last(episodes.changed)
        episodes.anchor[vertex] = colors[vertex]
        enroll(episodes.unsaved, vertex, True)
    copy(episodes.anchor_cost, episodes.cost, 3)
    if cost < triple(episodes.best_cost):
        while episodes.unsaved.at.count:
            vertex = take_last(episodes.unsaved)
            episodes.best[vertex] = colors[vertex]
        copy(episodes.best_cost, episodes.cost, 3)
        ledger.meter.improved_at = ledger.meter.iteration


@routine
def begin_episode(episodes: Episodes, candidates: int, rng: Array) -> int:
    """Draw the episode's length and tenure, and return the number of random moves to start it."""
    at = episodes.at
    at.length = _SHORTEST
    # Each length is half as likely as the one before, so that all get the same time.
    while at.length < _SHORTEST << _MOST_DOUBLINGS and below(rng, 2):
        at.length *= 2
    at.ends_at, at.takes_tie = at.step + at.length, True
    at.tenure = 0.03 * 40.0 ** uniform(rng)
    at.failures += 1
    if at.failures < _FAILURES_TO_RESTART + len(episodes.anchor):
        return 1 + below(rng, 2 << below(rng, 4))
    fill(episodes.anchor_cost, NEVER, 3)
    return 10 + below(rng, min(2 * candidates + 10, len(episodes.anchor)))
