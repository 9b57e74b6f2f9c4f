"""Large random graphs: take out many large independent sets at once, and color the rest."""

from dataclasses import dataclass

import numpy as np

from kcolorlab.algorithms.flat.chance import Chance
from kcolorlab.algorithms.head import Head
from kcolorlab.algorithms.parts.heavy_set import heavier_sets
from kcolorlab.core.graph import Graph, as_held, induced
from kcolorlab.kernels.local import cheap_sets, pricing
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, ints
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.search import PAUSE, Job, Steps, Stop
from kcolorlab.search.algorithm import PlainAlgorithm

_SMALLEST_POOL = 100
_MOVES = 2000  # Of the search for disjoint sets, between two pauses.
_CALM = 20  # One of so many moves is a random one.
_DEGREE_WORTH = 0.15  # In vertices: what it is worth to take out one standard deviation of degree.


@dataclass(frozen=True, kw_only=True)
class PoolPeeling(PlainAlgorithm):
    """Collect a pool of large independent sets, and color as many disjoint ones as fit.

    Taking one best set at a time spoils more of the others. This is repeated until at most
    `remainder` vertices are left, and HEAD colors those.
    """

    attempts: int  # The tabu searches that fill one pool.
    remainder: int
    stall: int  # HEAD's generations without progress.

    def search(self, job: Job) -> Steps:
        colors = ints(job.graph.n) + UNCOLORED
        while len(rest := np.flatnonzero(colors == UNCOLORED)) > self.remainder:
            graph = induced(job.graph, rest)
            job.count(0, work=20 * job.graph.m)
            yield PAUSE
            excess = (graph.degrees - graph.degrees.mean()) / max(graph.degrees.std(), 1)
            pool = yield from self._pool(job, graph)
            for chosen in (yield from self._pack(job, pool, excess)):
                colors[rest[pool[chosen]]] = colors.max() + 1
        if len(rest):
            yield from job.delegate(Head(adaptive=True), Stop(stall=self.stall), beside=colors)
        else:
            job.offer(colors)

    def _pool(self, job: Job, graph: Graph) -> Steps:
        """Return independent sets, of the largest size at which enough are found."""
        state, everyone = cheap_sets.new_state(graph.n, new_rng(job.rng)), np.ones(graph.n, bool)
        for vertex in range(graph.n):
            state.costs[vertex, graph.neighbors(vertex)] = cheap_sets.EDGE
        job.count(0, work=2000 * graph.n + 6 * graph.m)
        # Many costs tie, and a pool that favored the first vertices would pack badly.
        state.attempt.bar, state.attempt.random_ties = 3, True
        pool: dict[bytes, Array] = {}
        size = Chance(graph, everyone).largest_set()
        while True:
            yield from _collect(job, graph, state, size, self.attempts // 10, pool)
            if len(pool) >= _SMALLEST_POOL or size == 1:
                yield from _collect(job, graph, state, size, self.attempts, pool)
                return list(pool.values())
            size -= 1 + size // 30

    def _pack(self, job: Job, pool: list[Array], excess: Array) -> Steps:
        """Return the numbers of disjoint sets: an independent set in the graph of overlaps."""
        # Vertices of high degree are worth more, since they leave an easier remainder.
        worth = np.rint(100 * (1 + _DEGREE_WORTH * excess)).astype(np.int64)
        # The sets that are left to HEAD have about two vertices fewer, which is a color's price.
        price = 100 * (min(map(len, pool)) - 2)
        weights = np.array([max(worth[members].sum() - price, 1) for members in pool])
        holds = np.zeros((len(excess), len(pool)), bool)
        for number, members in enumerate(pool):
            holds[members, number] = True
        overlaps = np.array([holds[members].any(axis=0) for members in pool])
        np.fill_diagonal(overlaps, False)
        stages = [_MOVES] * (min(90 * self.attempts, 300 * len(pool)) // _MOVES + 1)
        for work, chosen in heavier_sets(overlaps, weights, job.rng, stages, _CALM):  # noqa: B007
            job.count(_MOVES, work=work)
            yield PAUSE
        return chosen


def _collect(
    job: Job,
    graph: Graph,
    state: cheap_sets.CheapSets,
    size: int,
    attempts: int,
    pool: dict[bytes, Array],
) -> Steps:
    """Add sets of at least `size` vertices to the pool, while new ones keep coming."""
    cheap_sets.start_among(state, np.ones(graph.n, bool), size, size, attempts)
    arrays, repeats = as_held(graph, bits=True), 0
    while len(pool) < pricing.MAX_VERTICES and repeats < 200:
        yield from job.drive(cheap_sets.find_cheap_set, arrays, state)
        if not state.attempt.found:
            return
        members = np.sort(state.members[: state.attempt.found])
        repeats = repeats + 1 if members.tobytes() in pool else 0
        pool[members.tobytes()] = members
        job.count(0, work=15_000)
