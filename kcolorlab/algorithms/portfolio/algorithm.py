"""The portfolio's opening, and its rounds."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kcolorlab.algorithms.parts.rounds import Crew
from kcolorlab.algorithms.parts.starts import best_colors, greedy_colors, start_from_dsatur
from kcolorlab.algorithms.portfolio.piece import Piece
from kcolorlab.algorithms.portfolio.provers import Tree
from kcolorlab.algorithms.portfolio.rehearsals import method_rehearsals
from kcolorlab.algorithms.portfolio.schedule import QUANTUM, Schedule
from kcolorlab.core.graph import induced
from kcolorlab.jit.ahead import head_start
from kcolorlab.kernels.primitives.arrays import Array, ints
from kcolorlab.proofs.bounds.cliques import CliqueSearch
from kcolorlab.proofs.bounds.reductions import Core, Forest
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.search import PAUSE, Job, Steps, parameter
from kcolorlab.search.algorithm import PlainAlgorithm
from kcolorlab.search.job import vouch

SMALL = 50  # Vertices. The tree search usually settles such a graph at once.
_LARGE = 500_000  # Vertices and edges. DSATUR takes a while on such a graph.


@dataclass(frozen=True, kw_only=True, repr=False)
class Portfolio(PlainAlgorithm):
    """Run several searches and lower bounds together, and stop as soon as they meet.

    It colors the graph at once with DSATUR, finds a clique, and removes the vertices that
    cannot matter. Then, on the component that has most colors, each round gives the
    `processors` to the methods whose turn it is. A method's share starts from the graph's
    structure, grows when it gains, and shrinks while it does not. The trace's `source` names
    the method behind each gain, and `Result.evidence` says why no fewer colors will do.

    With `k` it only decides whether k colors suffice, and ends with the answer.

    An iteration is a round, and progress is a color gained. `Result.details["work"]` has each
    method's share. The default limit is 10 seconds, or 60 with a target.
    """

    name = "portfolio"

    processors: int = parameter(2, "the methods that run in each round", low=1, high=16)
    k: int | None = parameter(None, "a number of colors to decide, rather than the least", low=1)

    def search(self, job: Job) -> Steps:
        with head_start(method_rehearsals, job.workers if job.graph.n > SMALL else 1):
            for pause in self._steps(job):
                if self.k and not job.lower_bound <= self.k < job.k:
                    break
                yield pause

    def _steps(self, job: Job) -> Steps:
        graph = job.graph
        if graph.n + graph.m > _LARGE:
            job.offer(greedy_colors(job, "decreasing-degree"), "greedy")
            yield PAUSE
            yield from _try_two_colors(job)
        yield from start_from_dsatur(job, even_with_initial=True)
        clique = yield from quick_clique(job)
        if job.lower_bound < min(3, job.k):
            yield from _try_two_colors(job)
        if graph.n <= SMALL and job.lower_bound < job.k:
            whole = Piece(graph, np.arange(graph.n), best_colors(job), job.lower_bound, clique)
            settle_if_small(job, whole)
            job.offer(whole.colors, whole.source)
        yield PAUSE
        core = Core(graph, self.k or job.lower_bound)
        yield PAUSE
        yield from self._search_core(job, core, clique)

    def _search_core(self, job: Job, core: Core, clique: Array) -> Steps:
        """Always work on the component with most colors, since it alone decides their number."""
        parts = Components(job, core, clique)
        colors = parts.colors
        by_k: dict[int, list[tuple[Array, Schedule | None]]] = {}
        for k, part in parts.by_colors:
            by_k.setdefault(k, []).append((part, None))
        threads, source = Crew(job, self.processors), "reduction"
        while True:
            most = max(by_k, default=0)
            if most < job.k:
                job.offer(core.extend(colors), source)
            yield PAUSE
            part, schedule = by_k[most].pop()
            if not by_k[most]:
                del by_k[most]
            if schedule is None:
                piece = parts.piece(part, self.k)
                settle_if_small(job, piece)
                schedule = Schedule(piece, job.rng.spawn(1)[0], workers=job.workers)
            piece = schedule.piece
            while piece.k == most:
                yield PAUSE
                piece.bound = max(piece.bound, job.lower_bound)
                run_round(job, threads, schedule, self.processors)
            colors[part], source = piece.colors, piece.source
            by_k.setdefault(piece.k, []).append((part, schedule))


class Components:
    """The core's components, each with its count of colors. `colors` count from 0 in each."""

    def __init__(self, job: Job, core: Core, clique: Array) -> None:
        self._job, self._core, self._clique = job, core, clique
        self.colors = best_colors(job)[core.vertices]
        self.by_colors, self._numbers = Forest(core.graph).components(self.colors)

    def piece(self, part: Array, question: int | None = None) -> Piece:
        vertices, graph = self._core.vertices[part], induced(self._core.graph, part, self._numbers)
        inside = np.flatnonzero(np.isin(vertices, self._clique))
        return Piece(graph, vertices, self.colors[part], self._job.lower_bound, inside, question)

    def largest_first(self) -> Iterator[tuple[Array, Piece]]:
        for part in sorted((part for _, part in self.by_colors), key=len, reverse=True):
            yield part, self.piece(part)


def run_round(job: Job, threads: Crew, schedule: Schedule, processors: int) -> None:
    threads.run(schedule.next_round(processors), QUANTUM)
    job.count()
    schedule.review()
    _hand_in_bound(job, schedule.piece)
    job.details["work"] = schedule.shares()


def quick_clique(job: Job) -> Steps:
    """Search for about as long as a few passes over the graph take."""
    graph, search = job.graph, CliqueSearch(job.graph, job.rng)
    left, clique = min(100 * (graph.n + graph.m), 10 * QUANTUM), ints(0)
    while left > 0 and job.lower_bound < job.k:
        clique = search.run(min(left, QUANTUM), enough=job.k)
        vouch(job, len(clique), Evidence.of_clique(clique.tolist()))
        if (left := left - QUANTUM) > 0:
            yield PAUSE
    return clique


def settle_if_small(job: Job, piece: Piece) -> None:
    if piece.graph.n > SMALL:
        return
    tree = Tree(piece, job.rng)
    tree.run(QUANTUM // 2)
    tree.report()
    _hand_in_bound(job, piece)


def _hand_in_bound(job: Job, piece: Piece) -> None:
    if piece.evidence and piece.bound > job.lower_bound:
        vouch(job, piece.bound, piece.evidence.renamed(piece.vertices.tolist()))


def _try_two_colors(job: Job) -> Steps:
    forest = Forest(job.graph)
    if (colors := forest.two_coloring()) is not None:
        job.offer(colors, "bipartite")
    else:
        vouch(job, 3, Evidence.of_cycle(forest.odd_cycle()))
    yield PAUSE
