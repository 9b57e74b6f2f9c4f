"""Iterated tabu search in episodes, for costs with weights.

Where weights differ widely, a tabu search circles among its cheap moves. So an episode ends
when it stalls, and the next one starts from the anchor, with a kick and a tenure drawn anew.
The anchor is the best state since the last restart. Costs are triples, compared in order.
"""

from typing import NamedTuple

import numpy as np

from kcolorlab.kit import (
    NEVER,
    Array,
    Ledger,
    Scalars,
    below,
    copy,
    fill,
    inline,
    ints,
    longs,
    routine,
    signed,
    uniform,
)

WINDOW = 400  # The most vertices that a step looks at, so that steps stay short on large graphs.
_SHORTEST, _MOST_DOUBLINGS = 40, 12
_FAILURES_TO_RESTART = 300


class Counts(Scalars):
    members: int = 0  # The length of `Roster.members`.


class Roster(NamedTuple):
    """A set of vertices that can be listed, and changed in constant time."""

    counts: Counts  # The size of the set.
    members: Array  # Its vertices, in no order.
    places: Array  # By vertex: where it is among the members, or -1.


class Schedule(Scalars):
    step: int = 0  # The steps taken in all episodes.
    length: int = 50 * _SHORTEST  # The steps without gain after which this episode ends.
    ends_at: int = NEVER  # The step at which that will be.
    failures: int = 0  # The episodes since the anchor last improved.
    takes_tie: bool = False  # Whether a state as good as the anchor replaces it.
    tenure: float = 0.6  # This episode's tenure for each candidate.


class Episodes(NamedTuple):
    schedule: Schedule  # The episode at hand.
    floor: Array  # A cost that cannot be beaten.
    cost: Array  # That of the state at hand.
    anchor_cost: Array  # That of the anchor.
    best_cost: Array  # That of the best state.
    anchor: Array  # The colors that each episode starts from.
    best: Array  # The colors of the best state.
    # Only these are copied, so that a step on a large graph need not pass over all of it.
    changed: Roster  # Where the colors may differ from the anchor.
    unsaved: Roster  # Where the anchor may differ from the best.


def new_episodes(n: int, floor: tuple[int, int, int]) -> Episodes:
    costs = longs(3), longs(3) + NEVER, longs(3) + NEVER
    return Episodes(
        Schedule(),
        np.array(floor, np.int64),
        *costs,
        ints(n),
        ints(n),
        new_roster(n),
        new_roster(n),
    )


def anchor_at(episodes: Episodes, colors: Array) -> None:
    """Take the state that a search starts from as the anchor and the best."""
    episodes.best[:] = episodes.anchor[:] = colors
    episodes.best_cost[:] = episodes.anchor_cost[:] = episodes.cost
    episodes.schedule.ends_at = episodes.schedule.length


def new_roster(n: int) -> Roster:
    return Roster(Counts(), ints(n), ints(n) - 1)


@inline
def enroll(roster: Roster, vertex: int, belongs: bool) -> None:
    place = roster.places[vertex]
    if belongs and place < 0:
        roster.members[roster.counts.members], roster.places[vertex] = vertex, roster.counts.members
        roster.counts.members += 1
    elif place >= 0 and not belongs:
        roster.counts.members -= 1
        last = roster.members[roster.counts.members]
        roster.members[place], roster.places[last] = last, place
        roster.places[vertex] = -1


@inline
def take_last(roster: Roster) -> int:
    roster.counts.members -= 1
    vertex = signed(roster.members[roster.counts.members])
    roster.places[vertex] = -1
    return vertex


@inline
def triple(cost: Array) -> tuple[int, int, int]:
    return cost[0], cost[1], cost[2]


@inline
def is_at_floor(episodes: Episodes) -> bool:
    return triple(episodes.best_cost) <= triple(episodes.floor)


@inline
def draw_tenure(episodes: Episodes, candidates: int, rng: Array) -> int:
    return 1 + below(rng, 10) + signed(episodes.schedule.tenure * min(candidates, WINDOW))


@routine
def end_step(ledger: Ledger, episodes: Episodes, colors: Array) -> None:
    """Count a step, and remember the state that it led to if that is worth it."""
    schedule, cost, anchored = (
        episodes.schedule,
        triple(episodes.cost),
        triple(episodes.anchor_cost),
    )
    schedule.step += 1
    ledger.meter.iteration += 1
    if cost < anchored:
        schedule.ends_at, schedule.failures = schedule.step + schedule.length, 0
    elif cost > anchored or not schedule.takes_tie:
        return
    schedule.takes_tie = False
    ledger.meter.work -= 10 * episodes.changed.counts.members
    while episodes.changed.counts.members:
        vertex = take_last(episodes.changed)
        episodes.anchor[vertex] = colors[vertex]
        enroll(episodes.unsaved, vertex, True)
    copy(episodes.anchor_cost, episodes.cost, 3)
    if cost < triple(episodes.best_cost):
        while episodes.unsaved.counts.members:
            vertex = take_last(episodes.unsaved)
            episodes.best[vertex] = colors[vertex]
        copy(episodes.best_cost, episodes.cost, 3)
        ledger.meter.improved_at = ledger.meter.iteration


@routine
def begin_episode(episodes: Episodes, candidates: int, rng: Array) -> int:
    """Draw the episode's length and tenure, and return the number of random moves to start it."""
    schedule = episodes.schedule
    schedule.length = _SHORTEST
    # Each length is half as likely as the one before, so that all get the same time.
    while schedule.length < _SHORTEST << _MOST_DOUBLINGS and below(rng, 2):
        schedule.length *= 2
    schedule.ends_at, schedule.takes_tie = schedule.step + schedule.length, True
    schedule.tenure = 0.03 * 40.0 ** uniform(rng)
    schedule.failures += 1
    if schedule.failures < _FAILURES_TO_RESTART + len(episodes.anchor):
        return 1 + below(rng, 2 << below(rng, 4))
    fill(episodes.anchor_cost, NEVER, 3)
    return 10 + below(rng, min(2 * candidates + 10, len(episodes.anchor)))
