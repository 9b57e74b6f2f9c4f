"""The portfolio's machinery with other aims: the highest bound, and the fractional number."""

import itertools
from collections import deque
from dataclasses import dataclass
from fractions import Fraction

from kcolorlab.algorithms.parts.starts import start_from_dsatur
from kcolorlab.algorithms.portfolio.algorithm import Components, Portfolio, quick_clique
from kcolorlab.algorithms.portfolio.line_ups import for_bounds, for_fraction
from kcolorlab.search import PAUSE, Job, Steps

_ROUNDS_A_TURN = 10


@dataclass(frozen=True, kw_only=True, repr=False)
class BoundsOnly(Portfolio):
    """Run only the lower bounds, on each component in turn that could raise the bound."""

    name = "lower-bound"

    def _search_core(self, job: Job, components: Components) -> Steps:
        waiting = deque(components.search(part, for_bounds) for part in components.largest_first())
        while waiting:
            search = waiting.popleft()
            for piece in itertools.islice(search, _ROUNDS_A_TURN):
                yield PAUSE
                if piece.k <= job.lower_bound:
                    break
            else:
                waiting.append(search)
        job.offer(components.coloring(), "reduction")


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
        components, highest = Components(job, self, clique), Fraction(0)
        for part in components.largest_first():
            for piece in components.search(part, for_fraction, tree_first=False):
                if (piece.graph.degrees == 2).all():
                    # A cycle: its largest independent set, turned round it, covers it evenly.
                    piece.fraction = Fraction(len(part), len(part) // 2)
                yield PAUSE
                if piece.fraction or piece.k <= max(highest, job.lower_bound):
                    break
            highest = max(highest, piece.fraction or highest)
        job.details["fraction"] = max(highest, Fraction(job.lower_bound))
