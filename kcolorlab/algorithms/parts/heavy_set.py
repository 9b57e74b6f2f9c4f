"""A short search for an independent set of high weight."""

from collections.abc import Iterable, Iterator

import numpy as np

from kcolorlab.kernels.local.pricing import MAX_VERTICES, find_heavy_sets, new_state
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.kernels.primitives.rng import new_rng

_STEPS = (50, 1000, 2000, 3000)


def heavy_set(joined: Array, weights: Array, rng: np.random.Generator) -> Array:
    """Return a heavy independent set, given a Boolean adjacency matrix of up to 4,096 rows."""
    *_, (_, best) = heavier_sets(joined, weights, rng, _STEPS, 200)
    return best


def heavier_sets(
    joined: Array, weights: Array, rng: np.random.Generator, stages: Iterable[int], calm: int
) -> Iterator[tuple[int, Array]]:
    """Yield the work of each stage of so many steps, and the heaviest set so far."""
    assert len(joined) <= MAX_VERTICES
    state, best = new_state(joined, new_rng(rng)), np.array([weights.argmax()])
    whole = np.ceil(weights / weights.max() * 2**12).astype(np.int32)
    for steps in stages:
        work = find_heavy_sets(state, whole, int(whole[best].sum()), steps, calm)
        if state.counts.sets:
            starts = state.starts[: state.counts.sets + 1]
            found = np.add.reduceat(whole[state.found[: starts[-1]]], starts[:-1]).argmax()
            best = state.found[starts[found] : starts[found + 1]].copy()
        yield work, best
