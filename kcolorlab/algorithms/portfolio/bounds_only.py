"""The portfolio's machinery with other aims: the highest bound, and the fractional number."""

from collections import deque
from dataclasses import dataclass
from fractions import Fraction

from kcolorlab.algorithms.parts.rounds import Crew
from kcolorlab.algorithms.parts.starts import best_colors, start_from_dsatur
from kcolorlab.algorithms.portfolio.algorithm import (
    SMALL,
    Components,
    Portfolio,
    quick_clique,
    run_round,
    settle_if_small,
)
from kcolorlab.algorithms.portfolio.piece import Piece
from kcolorlab.algorithms.portfolio.provers import Cliques, Mycielski, Sat, Tree
from kcolorlab.algorithms.portfolio.schedule import MOST_FOR_TABLES, LineUp, Schedule
from kcolorlab.algorithms.portfolio.searchers import Ejections, Polish, TabuTurns
from kcolorlab.algorithms.portfolio.weighers import Eigenvalue, Fractional, Stepwise
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.proofs.bounds.heavy_sets import MOST_FOR_SIMPLEX
from kcolorlab.proofs.bounds.reductions import Core
from kcolorlab.proofs.work import Computation
from kcolorlab.search import PAUSE, Job, Steps

_ROUNDS_A_TURN = 10


@dataclass(frozen=True, kw_only=True, repr=False)
class BoundsOnly(Portfolio):
    """Run only the lower bounds, on each component in turn that could raise the bound."""

    name = "lower-bound"

    def _search_core(self, job: Job, core: Core, clique: Array) -> Steps:
        threads, colors = Crew(job, self.processors), best_colors(job)[core.vertices]
        fresh = Components(job, core, clique).largest_first()
        waiting = deque[tuple[Array, Schedule]]()
        while (found := next(fresh, None)) or waiting:
            yield PAUSE
            if found:
                part, piece = found
                if piece.k > piece.bound:
                    settle_if_small(job, piece)
                schedule = Schedule(piece, job.rng.spawn(1)[0], _bounds, workers=job.workers)
            else:
                part, schedule = waiting.popleft()
            piece = schedule.piece
            for _ in range(_ROUNDS_A_TURN):
                piece.bound = max(piece.bound, job.lower_bound)
                if piece.k <= piece.bound:
                    colors[part] = piece.colors
                    break
                yield PAUSE
                run_round(job, threads, schedule, self.processors)
            else:
                waiting.append((part, schedule))
        job.offer(core.extend(colors), "reduction")


def _bounds(piece: Piece) -> LineUp:
    graph = piece.graph
    # A little coloring shows when the bound can rise no further.
    methods: LineUp = [(Cliques, 2, 0.2), (Mycielski, 2, 0.1), (Polish, 0.5, 0.02)]
    dense = Fractional.suits(graph) and graph.density > 0.3
    methods.append((Sat, 1, 0.5) if dense else (Sat, 4, 10))
    if graph.n <= MOST_FOR_TABLES:
        methods += [(Tree, 1, 0.2) if dense else (Tree, 2, 2), (TabuTurns, 0.5, 0.02)]
    if Fractional.suits(graph):
        methods.append((Fractional, 8, 100) if dense else (Fractional, 4, 5))
    if Eigenvalue.suits(graph):
        methods.append((Eigenvalue, 2, 1))
    return methods


@dataclass(frozen=True, kw_only=True, repr=False)
class FractionalNumber(Portfolio):
    """End with the fractional chromatic number in `details["fraction"]`, or as optimal.

    The only bounds that it reports are cliques, so an optimal coloring has that many colors too.
    """

    name = "fractional-number"

    def search(self, job: Job) -> Steps:
        yield from start_from_dsatur(job)
        clique = yield from quick_clique(job)
        yield PAUSE
        # A vertex with fewer neighbors than a clique has vertices fits in a fractional coloring.
        core, highest = Core(job.graph, job.lower_bound), Fraction(0)
        threads = Crew(job, self.processors)
        for _, piece in Components(job, core, clique).largest_first():
            schedule, n = Schedule(piece, job.rng.spawn(1)[0], _fraction), piece.graph.n
            if (piece.graph.degrees == 2).all():
                # A cycle: its largest independent set, turned round it, covers it evenly.
                piece.fraction = Fraction(n, n // 2)
            yield PAUSE
            while piece.fraction is None and highest < piece.k > job.lower_bound:
                run_round(job, threads, schedule, self.processors)
                yield PAUSE
            highest = max(highest, piece.fraction or highest)
        job.details["fraction"] = max(highest, Fraction(job.lower_bound))


class _Program(Stepwise):
    name = "fractional"
    _fraction: Fraction | None = None

    def steps(self) -> Computation[None]:
        from kcolorlab.proofs.bounds.rational import fractional_number  # scipy is slow to import.

        piece = self.piece
        while self._fraction is None:  # Other random numbers lead to another basis.
            self._fraction = yield from fractional_number(piece.graph, piece.colors, self.rng)

    def report(self) -> None:
        super().report()
        self.piece.fraction = self._fraction


def _fraction(piece: Piece) -> LineUp:
    """A clique and a coloring of the same size give the number too, in a graph of any size."""
    methods: LineUp = [(_Program, 8, 10)] if piece.graph.n <= MOST_FOR_SIMPLEX else []
    return methods + ([(Cliques, 1, 0.2), (Ejections, 2, 1)] if piece.graph.n > SMALL else [])
