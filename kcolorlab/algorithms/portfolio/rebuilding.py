"""Graphs with classes of very unequal size: keep the large ones, and color the rest anew."""

import numpy as np

from kcolorlab.algorithms.dsatur import DSatur
from kcolorlab.algorithms.greedy import Greedy
from kcolorlab.algorithms.iterated_greedy import IteratedGreedy
from kcolorlab.algorithms.parts.starts import best_colors
from kcolorlab.algorithms.tabucol import TabuCol
from kcolorlab.algorithms.xrlf import XRLF
from kcolorlab.kernels.primitives.arrays import UNCOLORED
from kcolorlab.search import PAUSE, Chain, Job, Stage, Steps
from kcolorlab.search.algorithm import PlainAlgorithm

OPEN_FIRST = IteratedGreedy(mix={"open": 50, "smallest": 20, "reverse": 15, "random": 15})
_LARGE_SETS = XRLF(exact_limit=0)
_STARTS = (_LARGE_SETS, _LARGE_SETS, DSatur(order="random"), Greedy(order="largest-first"))
_REFINING = (Stage(OPEN_FIRST, stall=200), Stage(TabuCol(), stall=30_000))


class Rebuilding(PlainAlgorithm):
    """Color the smaller classes from a new start, and go on from there unless it takes more.

    That leaves a valley which moves of single vertices do not.
    """

    def search(self, job: Job) -> Steps:
        if job.initial is None:
            yield from job.delegate(Chain(_LARGE_SETS, *_REFINING))
        while True:
            job.count(0, work=2_000_000 + 4 * job.graph.m)  # Setting up the parts.
            yield PAUSE
            colors = best_colors(job)
            sizes = np.bincount(colors) * job.rng.uniform(0.6, 1.4, job.k)
            ranked = np.argsort(np.argsort(-sizes))[colors]
            kept = np.where(ranked < job.k * job.rng.uniform(0.1, 0.7), ranked, UNCOLORED)
            start = _STARTS[job.rng.integers(len(_STARTS))]
            yield from job.delegate(Chain(start, *_REFINING), beside=kept)
            yield PAUSE
            if not np.array_equal(colors, best_colors(job)):
                yield from job.delegate(Chain(*_REFINING), initial=job.best)
