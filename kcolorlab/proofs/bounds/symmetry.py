"""Automorphisms, found from the edges by refining partitions."""

import numpy as np

from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.proofs.work import Computation

_MOST_ELEMENTS = 32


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
