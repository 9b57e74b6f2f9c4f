"""Iterated tabu search in episodes, for costs with weights.

Where weights differ widely, a tabu search circles among its cheap moves. So an episode ends
when it stalls, and the next one starts from the anchor, with a kick and a tenure drawn anew.
The anchor is the best state since the last restart. Costs are triples, compared in order.
"""

from typing import NamedTuple

from kcolorlab.kit import NEVER, Array, Scalars, below, copy, fill, inline, ints, longs, uniform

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
    cost: Array  # That of the state at hand.
    anchor_cost: Array  # That of the anchor.
    best_cost: Array  # That of the best state.
    anchor: Array  # The colors that each episode starts from.
    best: Array  # The colors of the best state, once `save_best` has run.
    changed: Roster  # Where the colors may differ from the anchor, so that no step copies all.


def new_episodes(n: int) -> Episodes:
    costs = longs(3), longs(3) + NEVER, longs(3) + NEVER
    return Episodes(Schedule(), *costs, ints(n), ints(n), new_roster(n))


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
def triple(cost: Array) -> tuple[int, int, int]:
    return cost[0], cost[1], cost[2]


@inline
def end_step(episodes: Episodes, colors: Array) -> bool:
    """Count a step, and anchor at its state if that is worth it. Return whether it is the best."""
    schedule, changed, cost = episodes.schedule, episodes.changed, triple(episodes.cost)
    schedule.step += 1
    if cost < triple(episodes.anchor_cost):
        schedule.ends_at, schedule.failures = schedule.step + schedule.length, 0
    elif cost > triple(episodes.anchor_cost) or not schedule.takes_tie:
        return False
    for vertex in changed.members[: changed.counts.members]:
        episodes.anchor[vertex], changed.places[vertex] = colors[vertex], -1
    changed.counts.members, schedule.takes_tie = 0, False
    copy(episodes.anchor_cost, episodes.cost, 3)
    if cost >= triple(episodes.best_cost):
        return False
    copy(episodes.best_cost, episodes.cost, 3)
    return True


@inline
def save_best(episodes: Episodes) -> None:
    if triple(episodes.anchor_cost) == triple(episodes.best_cost):
        copy(episodes.best, episodes.anchor, len(episodes.best))


@inline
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
    save_best(episodes)
    fill(episodes.anchor_cost, NEVER, 3)
    return 10 + below(rng, min(2 * candidates + 10, len(episodes.anchor)))
