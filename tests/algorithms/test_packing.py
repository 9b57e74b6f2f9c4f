import itertools

import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab.algorithms.parts.heavy_set import heavier_sets
from kcolorlab.algorithms.portfolio.packing import PoolPeeling
from tests.graphs import complete


@pytest.mark.parametrize("seed", range(5))
def test_the_kernel_finds_the_heaviest_disjoint_sets(seed):
    rng = np.random.default_rng(seed)
    sets, weights = [rng.choice(16, 4, replace=False) for _ in range(20)], rng.integers(1, 50, 20)
    overlaps = np.array([[a is not b and np.isin(a, b).any() for a in sets] for b in sets])
    *_, (_, chosen) = heavier_sets(overlaps, weights, rng, [1000] * 3, 20)
    assert len({vertex for i in chosen for vertex in sets[i]}) == 4 * len(chosen)
    assert weights[chosen].sum() == max(
        weights[list(some)].sum()
        for count in range(1, 5)
        for some in itertools.combinations(range(20), count)
        if len({vertex for i in some for vertex in sets[i]}) == 4 * count
    )


def test_packing_alone_beats_rlf():
    graph = kc.generators.gnp(300, 0.5, seed=1)
    packed = kc.solve(
        graph, PoolPeeling(attempts=30, remainder=80, stall=5), iterations=10**7, seed=1
    )
    assert packed.k <= kc.solve(graph, kc.RLF(), seed=1).k - 3


def test_packing_ends_where_every_set_is_one_vertex():
    packing = PoolPeeling(attempts=10, remainder=0, stall=5)
    assert (
        kc.solve(complete(30), packing, iterations=10**7, seed=1).trace.source.iloc[-1]
        == packing.name
    )
