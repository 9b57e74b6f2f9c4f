"""The portfolio's opening, and its rounds."""

from bisect import insort
from collections.abc import Callable, Iterator
from operator import itemgetter

import numpy as np

from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.rounds import Crew
from kcolorlab.algorithms.parts.starts import best_colors, greedy_colors, start_from_dsatur
from kcolorlab.algorithms.portfolio.methods import SMALL, LineUp, for_solving
from kcolorlab.algorithms.portfolio.provers import search_tree, settled
from kcolorlab.algorithms.portfolio.schedule import Schedule
from kcolorlab.core.graph import Graph, induced
from kcolorlab.kernels.primitives.arrays import Array, ints
from kcolorlab.proofs.bounds.cliques import CliqueSearch
from kcolorlab.proofs.bounds.reductions import Core, Forest
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.proofs.piece import Piece
from kcolorlab.search import PAUSE, Job, Steps, parameter
from kcolorlab.search.algorithm import PlainAlgorithm
from kcolorlab.search.job import vouch

_LARGE = 500_000  # Vertices and edges. DSATUR takes a while on such a graph.
_MOST_FOR_SMALLEST_LAST = 5_000_000  # Likewise. That order is made in one step, with no pause.


@built_in("portfolio")
class Portfolio(PlainAlgorithm):
    """Run several searches and lower bounds together, and stop as soon as they meet.

    It takes the best of three cheap colorings, finds a clique, and removes the vertices that
    cannot matter. Then, on the component that has most colors, each round gives the
    `processors` to the methods whose turn it is. A method's share starts from the graph's
    structure, leaps when it gains, and shrinks while it does not. The trace's `source` names
    the method behind each gain, and `Result.evidence` says why no fewer colors will do.

    With `k` it only decides whether k colors suffice, and ends with the answer.

    An iteration is a round, and progress is a color gained. `Result.details["work"]` has each
    method's share. The default limit is 10 seconds, or 60 with a target.
    """

    processors: int = parameter(2, "the methods that run in each round", low=1, high=16)
    k: int | None = parameter(None, "a number of colors to decide, rather than the least", low=1)

    def search(self, job: Job) -> Steps:
        for pause in self._steps(job):
            if self.k and not job.lower_bound <= self.k < job.k:
                break
            yield pause

    def _at_once(self, graph: Graph) -> Piece | None:
        is_ours = type(self).search is Portfolio.search
        return settled(graph) if is_ours and graph.n <= SMALL and graph.m else None

    def _steps(self, job: Job) -> Steps:
        graph = job.graph
        if graph.n <= SMALL and (found := settled(graph)):
            job.offer(found.colors, found.source)
            _hand_in_bound(job, found, np.arange(graph.n))
            return
        job.offer(greedy_colors(job, "decreasing-degree"), "greedy")
        if graph.n + graph.m > _LARGE:
            yield PAUSE
            yield from _try_two_colors(job)
        if graph.n + graph.m <= _MOST_FOR_SMALLEST_LAST:
            job.offer(greedy_colors(job, "smallest-last"), "smallest-last")
        yield from start_from_dsatur(job, even_with_initial=True)
        clique = yield from quick_clique(job)
        if job.lower_bound < min(3, job.k):
            yield from _try_two_colors(job)
        yield PAUSE
        components = Components(job, self, clique)
        yield PAUSE
        yield from self._search_core(job, components)

    def _search_core(self, job: Job, components: "Components") -> Steps:
        """Always work on the component with most colors, since it alone decides their number."""
        waiting = [(k, components.search(part, for_solving)) for k, part in components.parts]
        waiting.sort(key=itemgetter(0))
        source = "reduction"
        while True:
            if not waiting or waiting[-1][0] < job.k:
                job.offer(components.coloring(), source)
            yield PAUSE
            _, search = waiting.pop()
            piece = next(search)
            source = piece.source
            insort(waiting, (piece.k, search), key=itemgetter(0))


class Components:
    """What the reductions leave. `parts` has each component's count of colors and its vertices."""

    def __init__(self, job: Job, portfolio: Portfolio, clique: Array) -> None:
        self._job, self._portfolio, self._clique = job, portfolio, clique
        self._core = Core(job.graph, portfolio.k or job.lower_bound)
        self._colors = best_colors(job)[self._core.vertices]
        self.parts, self._numbers = Forest(self._core.graph).components(self._colors)
        self._threads = Crew(job, portfolio.processors)

    def coloring(self) -> Array:
        return self._core.extend(self._colors)

    def largest_first(self) -> list[Array]:
        return sorted((part for _, part in self.parts), key=len, reverse=True)

    def search(
        self, part: Array, line_up: Callable[[Piece], LineUp], *, tree_first: bool = True
    ) -> Iterator[Piece]:
        """Yield a component as it stands before each round, and hand its bounds to the job."""
        job, vertices = self._job, self._core.vertices[part]
        graph = induced(self._core.graph, part, self._numbers)
        clique = np.flatnonzero(np.isin(vertices, self._clique))
        piece = Piece(graph, self._colors[part], job.lower_bound, clique, self._portfolio.k)
        if tree_first and graph.n <= SMALL and not piece.is_settled:
            next(search_tree(piece, job.rng))
        schedule = None
        while True:
            self._colors[part] = piece.colors
            _hand_in_bound(job, piece, vertices)
            yield piece
            piece.prove(job.lower_bound, None)
            schedule = schedule or Schedule(piece, line_up(piece), job.rng.spawn(1)[0], job.workers)
            schedule.run_round(self._threads, self._portfolio.processors)
            job.count()
            job.details["work"] = schedule.shares()


def quick_clique(job: Job) -> Steps:
    """Search for about as long as a few passes over the graph take."""
    graph, search = job.graph, CliqueSearch(job.graph, job.rng)
    left, clique = min(100 * (graph.n + graph.m), 10 * Piece.turn_work), ints(0)
    while left > 0 and job.lower_bound < job.k:
        clique = search.run(min(left, Piece.turn_work), enough=job.k)
        vouch(job, len(clique), Evidence.of_clique(clique.tolist()))
        if (left := left - Piece.turn_work) > 0:
            yield PAUSE
    return clique


def _hand_in_bound(job: Job, piece: Piece, vertices: Array) -> None:
    if piece.evidence and piece.bound > job.lower_bound:
        vouch(job, piece.bound, piece.evidence.renamed(vertices.tolist()))


def _try_two_colors(job: Job) -> Steps:
    forest = Forest(job.graph)
    if (colors := forest.two_coloring()) is not None:
        job.offer(colors, "bipartite")
    else:
        vouch(job, 3, Evidence.of_cycle(forest.odd_cycle()))
    yield PAUSE
