"""Deciding k-colorability where weights leave little room.

If no independent set weighs more than t, then k classes can hold k·t. The room is what that
exceeds the total weight by. A class that is lighter than t uses up room, and so only the sets
that weigh nearly t can be classes. They are listed, and searched for a cover.
"""

import itertools
from collections import deque
from typing import NamedTuple

import numpy as np

from kcolorlab.kernels.exact.exact_cover import new_state, search_cover
from kcolorlab.kernels.primitives.arrays import Array, longs
from kcolorlab.proofs.bounds.heavy_sets import HeavySets, Weighing, complement, packed, unpacked
from kcolorlab.proofs.bounds.symmetry import random_group
from kcolorlab.proofs.work import STEP_WORK, Computation

_MOST_WORDS = 2_000_000  # Of all sets together.
_MOST_WHEN_LOOSE = 5000  # Sets, if the room is a whole class or more.
_MOST_AT_ONCE = 12  # Searches for symmetric colorings.
_CHUNK = 2**20  # Bytes of unpacked sets in a step.


class Candidates(NamedTuple):
    """Every maximal independent set that can hold a class of a k-coloring, as rows of bits."""

    k: int
    weighing: Weighing
    sets: Array
    losses: Array  # What each set weighs less than the heaviest.

    @property
    def room(self) -> int:
        return self.k * self.weighing.heaviest - self.weighing.total


def list_candidates(search: HeavySets, guess: Weighing, k: int) -> Computation[Candidates | None]:
    """Return the candidates, or None if there are too many. The list proves its `heaviest`."""
    weights, heaviest = guess.weights, max(guess.heaviest, -(-guess.total // k))
    cliques, lightest = (yield from _cliques(search.matrix, k)), guess.total - (k - 1) * heaviest
    sets, losses, count = [packed(search.matrix[:0])], [longs(0)], 0
    most = _MOST_WORDS // sets[0].shape[1] if lightest > 0 else _MOST_WHEN_LOOSE
    for work, found in search.above(weights, max(lightest, 0) - 1):
        yield work + found.size * (2 + len(cliques) // 16)
        totals = found @ weights
        if totals.max(initial=0) > heaviest:
            return (yield from list_candidates(search, Weighing(weights, int(totals.max())), k))
        # Each class has a vertex of each clique of k.
        fit = np.all(found[:, cliques].any(axis=2), axis=1)
        sets.append(packed(found[fit]))
        losses.append(heaviest - totals[fit])
        if (count := count + len(losses[-1])) > most:
            return None
    return Candidates(k, Weighing(weights, heaviest), np.concatenate(sets), np.concatenate(losses))


def _cliques(matrix: Array, k: int) -> Computation[Array]:
    """Return the cliques of k vertices that a short search finds, one a row."""
    n, cliques = len(matrix), []
    search = HeavySets(complement(matrix))
    for work, found in itertools.islice(search.above(longs(n) + 1, k - 1), 3):
        cliques += [np.flatnonzero(row)[:k] for row in found]
        yield work + 2 * n * n
    return np.array(cliques[:100], np.int64).reshape(-1, k)


def find_cover(candidates: Candidates) -> Computation[Array | None]:
    """Return the sets of a cover within the room, or None: then there is no such cover."""
    sets, losses = candidates.sets.copy(), candidates.losses.copy()
    state = new_state(sets, losses, candidates.weighing.weights, candidates.room)
    while state.search.depth >= 0 and not state.search.covered:
        yield STEP_WORK - search_cover(state, STEP_WORK) + 20_000
    return sets[state.live[: state.search.depth]] if state.search.covered else None


def find_symmetric_cover(
    candidates: Candidates, matrix: Array, rng: np.random.Generator
) -> Computation[Array | None]:
    """Look for a cover whose sets a group of automorphisms permutes. None proves nothing."""
    searches: deque[tuple[int, Computation[Array | None]]] = deque()
    known, misses = set(), 0
    while searches or misses < 40:
        if misses < 40 and len(searches) < _MOST_AT_ONCE:
            group, misses = (yield from random_group(matrix, rng)), misses + 1
            if len(group) > 1 and group.tobytes() not in known:
                known.add(group.tobytes())
                searches.append((len(group), _cover_by_orbits(candidates, group)))
                misses = 0
        if searches:
            order, search = searches[0]
            try:
                for _ in range(order**2 // 4):  # A larger group has a much smaller tree.
                    yield next(search)
                searches.rotate()
            except StopIteration as end:
                if end.value is not None:
                    return end.value
                searches.popleft()
    return None


def _cover_by_orbits(candidates: Candidates, group: Array) -> Computation[Array | None]:
    """Take each set together with its images, as one set that costs as many colors."""
    (weights, heaviest), n = candidates.weighing, group.shape[1]
    pieces, rows = [], max(_CHUNK // (n * len(group)), 1)
    for start in range(0, len(candidates.sets), rows):
        sets = candidates.sets[start : start + rows]
        members = unpacked(sets, n)
        images = np.array([packed(members.take(element, axis=1)) for element in group])
        colors = len(group) // (images == sets).all(axis=2).sum(axis=0)
        unions = np.bitwise_or.reduce(images)
        losses = colors * heaviest - unpacked(unions, n) @ weights
        # One set stands for its orbit. Any rule that picks one will do.
        keep = (losses <= candidates.room) & (sets[:, 0] == images[:, :, 0].min(axis=0))
        pieces.append((sets[keep], unions[keep], losses[keep]))
        yield members.size * (len(group) + 2)
    if not pieces:
        return None
    sets, unions, losses = map(np.concatenate, zip(*pieces, strict=True))
    cover = yield from find_cover(candidates._replace(sets=unions, losses=losses))
    if cover is None:
        return None
    matches = [np.flatnonzero((unions == union).all(axis=1)) for union in cover]
    members = unpacked(sets[[rows[losses[rows].argmin()] for rows in matches]], n)
    return packed(np.unique(members[:, group].reshape(-1, n), axis=0))
