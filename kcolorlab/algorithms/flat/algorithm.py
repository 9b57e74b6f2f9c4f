"""Taking the classes of a flat coloring one at a time."""

import math

import numpy as np

from kcolorlab.algorithms.flat.chance import Chance, degree_spread, evenness
from kcolorlab.algorithms.flat.pair_costs import fill_costs
from kcolorlab.algorithms.iterated_greedy import IteratedGreedy
from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.starts import start_from_dsatur
from kcolorlab.core.checks import require_memory
from kcolorlab.core.graph import Graph, as_held
from kcolorlab.kernels.local.cheap_sets import EDGE, find_cheap_set, new_state, start_among
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, ints
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.search import PAUSE, Job, Steps, Stop, parameter
from kcolorlab.search.algorithm import PlainAlgorithm

_FEWEST_VERTICES, _MOST_VERTICES = 60, 10_000
_LEAST_DENSITY = 0.05
_FEWEST_ATTEMPTS = 30
_GREEDY_STALL = Stop(stall=300)


def may_be_flat(graph: Graph) -> bool:
    """Whether the graph is within the search's limits, and has the degrees of a flat graph."""
    if not (_FEWEST_VERTICES <= graph.n <= _MOST_VERTICES and _LEAST_DENSITY <= graph.density < 1):
        return False
    # Flatness 2 leaves nine tenths of the variance, give or take three standard errors.
    return 0.05 < degree_spread(graph) < 0.9 + 3 * math.sqrt(2 / graph.n)


@built_in("flat-search")
class FlatSearch(PlainAlgorithm):
    """Find the hidden coloring of a flat graph, from the cap that its generator puts on degrees.

    In Culberson and Luo's flat graphs no vertex has many more neighbors in a class than the
    mean. So two vertices of one class share fewer neighbors than chance would give. A tabu search
    collects such vertices in an independent set. The set becomes a class if a random graph would
    hardly have one so large in which every vertex has so few neighbors. Iterated greedy runs
    before and after. The search is not told k. It is no help on a random graph.

    It returns DSATUR's coloring at once if the degrees vary too much for a flat graph, if the
    density is below 0.05, or if there are fewer than 60 or more than 10,000 vertices. It makes
    fewer `attempts` among fewer than 1,000 uncolored vertices, and if the degrees are not clearly
    more even than a random graph's.

    An iteration is a swap of the tabu search, or a pass of iterated greedy. Progress is a class
    found: the trace's `score` is the vertices left, and `Result.details["classes"]` counts the
    classes. The default limit is 60 seconds.

    >>> from kcolorlab import generators, solve
    >>> solve(generators.flat(300, 0.5, 28, seed=1), FlatSearch(), seed=1).k
    28
    """

    attempts: int = parameter(10_000, "the tabu searches for a class before giving up", low=1)

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop(seconds=60)

    def search(self, job: Job) -> Steps:
        graph, job.details["classes"] = job.graph, 0
        yield from start_from_dsatur(job)
        if not may_be_flat(graph):
            return
        require_memory(1.2 * graph.n**2, f"{self.name} on {graph.n:,} vertices")
        yield PAUSE
        yield from job.delegate(IteratedGreedy(), _GREEDY_STALL, initial=job.best)
        yield PAUSE
        peeler = _Peeler(job, self.attempts)
        # If chance makes no classes so large, iterated greedy has found what was hidden.
        if graph.n / job.k <= peeler.whole.largest_set():
            yield from peeler.take_classes()
        if peeler.sizes:
            left = peeler.colors == UNCOLORED
            colors = np.where(left, peeler.colors.max() + left.cumsum(), peeler.colors)
            yield from job.delegate(IteratedGreedy(), _GREEDY_STALL, initial=colors)


class _Peeler:
    """The classes found so far, and the search for the next."""

    def __init__(self, job: Job, attempts: int) -> None:
        self.job, self.graph, self.attempts = job, job.graph, attempts
        self.whole = Chance(job.graph, np.ones(job.graph.n, bool))
        self.state = new_state(job.graph.n, new_rng(job.rng))
        self.colors = ints(job.graph.n) + UNCOLORED
        self.sizes: list[int] = []
        self.rarities: list[float] = []

    def take_classes(self) -> Steps:
        """Color the sets that stand out, until none is found."""
        job = self.job
        # The classes that are hard to find are a little smaller than the largest chance sets.
        for work in fill_costs(self.graph, 0.85 * self.whole.largest_set(), self.state.costs):
            job.count(0, work=work)
            yield PAUSE
        while (free := self.colors == UNCOLORED).any():
            rest = Chance(self.graph, free)
            if not (yield from self._find_set(rest)):
                return
            found = self.state.members[: self.state.attempt.found]
            members = rest.without_strangers(found, self._joined)
            self.colors[members] = len(self.sizes)
            self.sizes.append(len(members))
            cap = self._joined(members).sum(axis=0).max()
            self.rarities.append(float(self.whole.rarity(len(members), cap)))
            job.details["classes"] = len(self.sizes)
            job.show(self.colors)
            job.report_progress(score=rest.uncolored - len(members))
            job.count(0, work=700_000 + 300 * self.graph.n)
            yield PAUSE

    def _find_set(self, rest: Chance) -> Steps:
        """Search among the uncolored vertices, and return whether a set stood out."""
        largest = rest.largest_set()
        attempts = self.attempts * min(rest.uncolored / 1000, 1) ** 2
        if not self.sizes:
            attempts *= min(max(evenness(self.graph), 0) / 3, 1) ** 4
            return (yield from self._search(rest, rest.caps(), 0.9 * largest, attempts))
        # A set larger than a class cannot lie within one.
        size = min(float(np.median(self.sizes)), largest)
        # Among few vertices even a mixture of classes stands out, so first ask for more.
        strict = self.whole.caps(float(np.median(self.rarities)) / 3, max(self.sizes))
        return (yield from self._search(rest, strict, size, attempts / 100)) or (
            yield from self._search(rest, rest.caps(), size, attempts)
        )

    def _search(self, rest: Chance, caps: Array, size: float, attempts: float) -> Steps:
        self.state.caps[:] = caps
        attempts = min(_FEWEST_ATTEMPTS + attempts, self.attempts)
        start_among(self.state, rest.free, round(0.7 * size), round(size), int(attempts))
        yield from self.job.drive(find_cheap_set, as_held(self.graph, bits=True), self.state)
        return bool(self.state.attempt.found)

    def _joined(self, vertices: Array) -> Array:
        return self.state.costs[vertices, : self.graph.n] == EDGE
