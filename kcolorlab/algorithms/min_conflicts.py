"""The min-conflicts heuristic, with a tabu list."""

from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.fixed_k import Descent, fit_into, remove_conflicts
from kcolorlab.kernels.local.sampled_tabu import min_conflicts
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.kernels.primitives.tabu_list import new_tabu_wheel
from kcolorlab.search import Job, Steps, parameter


@built_in("min-conflicts")
class MinConflicts(Descent):
    """Fix k, pick a conflicting vertex at random, and give it its best color that is not tabu.

    The first local search of Chiarandini and Stützle (2002), section 4.1.1. The paper leaves
    open whether the vertex may stay; here it must move. A tabu color is allowed if it gives
    fewer conflicts than ever.

    It starts, descends, fails and stops as `TabuCol` does. An iteration is a move.
    """

    tenure: int = parameter(2, "tl: the moves for which a color left is tabu", low=0, high=10**6)

    def _try(self, job: Job, k: int) -> Steps:
        colors, rest = fit_into(job, k, by_saturation=True), (self.tenure, new_rng(job.rng))
        return remove_conflicts(
            job, colors, k, min_conflicts, lambda table: (new_tabu_wheel(table, self.tenure), *rest)
        )
