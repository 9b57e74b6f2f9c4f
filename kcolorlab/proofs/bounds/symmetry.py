"""Colorings that a group of automorphisms permutes. The groups are found from the edges."""

import numpy as np

from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.kernels.primitives.bitsets import unpacked
from kcolorlab.proofs.bounds.exact_cover import Candidates, find_cover
from kcolorlab.proofs.bounds.heavy_sets import packed
from kcolorlab.proofs.work import Computation, Scheduler

_MOST_ELEMENTS = 32
_MOST_AT_ONCE = 12  # Searches for symmetric colorings.
_CHUNK = 2**20  # Bytes of unpacked sets in a step.


def find_symmetric_cover(
    candidates: Candidates, matrix: Array, rng: np.random.Generator
) -> Computation[Array | None]:
    """Look for a cover whose sets a group of automorphisms permutes. None proves nothing."""
    searches, shares, known, misses = Scheduler[Computation[Array | None]](), {}, set(), 0
    while searches or misses < 40:
        if misses < 40 and len(searches) < _MOST_AT_ONCE:
            group, misses = (yield from random_group(matrix, rng)), misses + 1
            if len(group) > 1 and group.tobytes() not in known:
                known.add(group.tobytes())
                search, misses = _cover_by_orbits(candidates, group), 0
                searches[search] = min(searches.values(), default=0)
                shares[search] = len(group) ** 2  # A larger group has a much smaller tree.
        ended = (yield from searches.step(shares.__getitem__)) if searches else None
        if ended and ended[1] is not None:
            return ended[1]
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


def random_automorphism(matrix: Array, rng: np.random.Generator) -> Computation[Array | None]:
    """Pair a vertex with a random one like it, and refine, until all are paired.

    There is no backtracking, so an attempt may fail though the graph has automorphisms.
    """
    n, numbers = len(matrix), matrix.astype(float)
    cells, count = np.zeros((n, 2), np.int64), 1  # A vertex's cell, before and after the map.
    while True:
        # Sums of whole numbers below 2**53 are exact in any order.
        own, seen = rng.integers(0, 2**40, (2, count)).astype(float)
        kinds, refined = np.unique(own[cells] + numbers @ seen[cells], return_inverse=True)
        cells, grew, count = refined.reshape(n, 2), len(kinds) > count, len(kinds)
        yield n * n + 100_000
        sizes = np.bincount(cells[:, 0], minlength=count)
        if not np.array_equal(sizes, np.bincount(cells[:, 1], minlength=count)):
            return None
        if count == n:
            image = np.argsort(cells[:, 1])[cells[:, 0]]
            return image if np.array_equal(matrix[image][:, image], matrix) else None
        if not grew:
            for side in cells.T:
                side[rng.choice(np.flatnonzero(side == sizes.argmax()))] = count
            count += 1


def random_group(matrix: Array, rng: np.random.Generator) -> Computation[Array]:
    """Return a small group of automorphisms, one a row, sorted. It may be the identity alone."""
    generators: list[Array] = []
    group = np.arange(len(matrix))[None]
    for _ in range(rng.integers(1, 3)):
        if (image := (yield from random_automorphism(matrix, rng))) is not None:
            # A power of the map has a smaller group, which more colorings respect.
            power = np.arange(len(image))
            for _ in range(rng.choice([1, 1, 1, 2, 3, 6, 12])):
                power = image[power]
            if (larger := _closure([*generators, power])) is not None:
                generators, group = [*generators, power], larger
    return group


def _closure(generators: list[Array]) -> Array | None:
    elements = [np.arange(len(generators[0]))]
    known = {elements[0].tobytes()}
    for element in elements:
        for product in (generator[element] for generator in generators):
            if product.tobytes() not in known:
                known.add(product.tobytes())
                elements.append(product)
        if len(elements) > _MOST_ELEMENTS:
            return None
    return np.array(sorted(elements, key=np.ndarray.tobytes))
