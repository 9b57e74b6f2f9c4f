"""Kirovski and Potkonjak's coordination of lmXRLF and lsII."""

import numpy as np

from kcolorlab.algorithms.lmxrlf import LmXRLF
from kcolorlab.algorithms.lottery_search import LotterySearch
from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.peeling import peel_classes
from kcolorlab.core.graph import Graph
from kcolorlab.kernels.constructive.peeling import Remainder
from kcolorlab.kernels.primitives.arrays import UNCOLORED
from kcolorlab.search import Job, Steps, Stop, parameter


@built_in("lmxrlf-lottery")
class LmXRLFLottery(LmXRLF):
    """Peel classes with lmXRLF until few edges remain, then improve the rest with lsII.

    Kirovski and Potkonjak (1998), section 3.3. lmXRLF colors the remainder too, and
    `LotterySearch` then tries it with one color fewer, again and again.

    An iteration is a set of lmXRLF or a move of lsII, and progress is a class or a color
    gained. The default limit is a stall of 20,000,000, or 10 seconds; with a target or other
    than the default parameters, a stall of 1,000,000,000, or 300 seconds.
    """

    remaining_edges: int = parameter(8000, "CAR: the edges left to the lottery", low=0)

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        seconds = super().default_stop(graph, target).seconds
        return Stop(seconds=seconds, stall=20_000_000 if seconds == 10 else 10**9)

    def search(self, job: Job) -> Steps:
        find_class, fixed = self._class_finder(job), None

        def find_and_mark(rest: Remainder) -> Steps:
            nonlocal fixed
            if fixed is None and rest.counts.edges <= self.remaining_edges:
                fixed = rest.colors.copy()
            return (yield from find_class(rest))

        rest = yield from peel_classes(job, find_and_mark)
        if fixed is not None:
            remainder = np.flatnonzero(fixed == UNCOLORED)
            initial = rest.colors[remainder]
            beside = fixed if len(remainder) < job.graph.n else None
            yield from job.delegate(LotterySearch(), Stop(), initial=initial, beside=beside)
