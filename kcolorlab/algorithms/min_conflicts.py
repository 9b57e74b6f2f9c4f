"""The min-conflicts heuristic, with a tabu list."""

from dataclasses import dataclass

from kcolorlab.algorithms.parts.fixed_k import Descent, FixedKSearch, fit_into
from kcolorlab.kernels.local.min_conflicts import min_conflicts
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.kernels.primitives.tabu_list import new_tabu_wheel
from kcolorlab.search import Job, Steps, parameter


@dataclass(frozen=True, kw_only=True, repr=False)
class MinConflicts(Descent):
    """Fix k, pick a conflicting vertex at random, and give it its best color that is not tabu.

    The first local search of Chiarandini and Stützle (2002), section 4.1.1. The paper leaves
    open whether the vertex may stay; here it must move. A tabu color is allowed if it gives
    fewer conflicts than ever.

    It starts, descends, fails and stops as `TabuCol` does. An iteration is a move.
    """

    name = "min-conflicts"

    tenure: int = parameter(2, "tl: the moves for which a color left is tabu", low=0, high=10**6)

    def _try(self, job: Job, k: int) -> Steps:
        search = FixedKSearch(
            job,
            fit_into(job, k, by_saturation=True),
            k,
            lambda state: (new_tabu_wheel(state, self.tenure), self.tenure, new_rng(job.rng)),
        )
        yield from search.run(min_conflicts)
        return search.conclude()
