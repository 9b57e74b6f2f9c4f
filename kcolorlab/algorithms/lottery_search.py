"""Kirovski and Potkonjak's lsII."""

import numpy as np

from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.fixed_k import Descent, fit_into, remove_conflicts
from kcolorlab.kernels.local.lottery import lottery_search, new_lottery
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.search import Job, Steps, parameter

_DECAY, _STEPS = 0.9, 30


@built_in("lottery-search")
class LotterySearch(Descent):
    """Fix k, and recolor conflicting vertices by two lotteries (lsII).

    Kirovski and Potkonjak (1998), section 3.2. A vertex has a ticket for each of its conflicts.
    A color that c of its neighbors have then gets 1 / (1 + c^α) tickets.

    The paper has α converge from 10 to 4, with SUCC = 1,000, and warns that a high α makes the
    search oscillate. It does not give the schedule, so this one is ours. A period ends after
    `period` draws without progress. If its fewest conflicts equal those of the period before,
    the search is oscillating, and α closes a tenth of its gap to `alpha_end`. If they are more,
    the search has escaped, and α returns to `alpha_start`. So α stays high on dense graphs,
    where many colors compete for a vertex, and falls on sparse ones.

    It starts, descends, fails and stops as `TabuCol` does. An iteration is a draw.
    """

    alpha_start: float = parameter(10.0, "α at first: high is greedy", low=0.1, high=100)
    alpha_end: float = parameter(4.0, "the α that it tends to", low=0.1, high=100)
    period: int = parameter(1000, "SUCC: the draws without progress before α may change", low=1)

    def _try(self, job: Job, k: int) -> Steps:
        gaps = _DECAY ** np.arange(_STEPS)
        alphas = self.alpha_end + (self.alpha_start - self.alpha_end) * gaps
        lottery = new_lottery(alphas, self.period, k)
        colors, rng = fit_into(job, k, by_saturation=False), new_rng(job.rng)
        return remove_conflicts(job, colors, k, lottery_search, lambda _: (lottery, rng))
