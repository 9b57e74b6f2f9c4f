"""The conflict optimizer of the CG:SHOP 2022 challenge."""

import numpy as np

from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.fixed_k import Descent, by_class_size
from kcolorlab.algorithms.parts.starts import best_colors
from kcolorlab.core.graph import as_held, is_dense
from kcolorlab.kernels.local import weighted_impasse as kernels
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.search import PAUSE, Job, Steps, parameter


@built_in("weighted-impasse")
class WeightedImpasse(Descent):
    """Queue the smallest class, and put each queued vertex where its neighbors weigh least.

    The conflict optimizer of the winners of CG:SHOP 2022. The neighbors in the chosen class
    join the queue. A vertex weighs 1 + ejections^`exponent`, so the hard ones come to stay.
    It suits geometric graphs and those from applications, and needs little memory. On a graph that
    is held as bits, the weights carry over from one k to the next: they take long to learn there.

    It starts, descends and stops as `TabuCol` does. An iteration places a vertex, and progress
    is a shorter queue, the trace's `score`.
    """

    exponent: float = parameter(1.2, "how fast ejections make a vertex heavy", low=0.0, high=5)
    noise: float = parameter(0.15, "the noise on a class's weight", low=0.0, high=0.49)

    def _try(self, job: Job, k: int) -> Steps:
        graph, before = as_held(job.graph), None
        while True:
            ranked = by_class_size(best_colors(job))
            state = self._new_state(job, np.where(ranked < k, ranked, UNCOLORED), k)
            if before:
                state.ejections[:], state.weights[:] = before.ejections, before.weights
            job.report_progress(score=int(state.queue.length), trying=k)
            job.report_attempt(k, state.colors.copy)
            while state.queue.length:
                classes = kernels.classes_of(state) if is_dense(job.graph) else None
                yield from job.drive(kernels.weighted_impasse, graph, state, classes)
            job.offer(state.colors, score=0, trying=k)
            if self.k or not is_dense(job.graph):
                return
            yield PAUSE
            k, before = job.k - 1, state

    def _new_state(self, job: Job, colors: Array, k: int) -> kernels.EjectState:
        return kernels.new_state(colors, k, self.exponent, self.noise, new_rng(job.rng))
