"""TabuCol, with Dorne and Hao's dynamic tenure."""

from dataclasses import dataclass
from typing import NamedTuple

from kcolorlab.algorithms.parts.fixed_k import Descent, FixedKSearch, fit_into
from kcolorlab.kernels.local.tabucol import TabuRules, Ties, new_scratch, tabucol
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.kernels.primitives.conflicts import ConflictTable
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.kernels.primitives.tabu_list import TabuWheel, new_tabu_wheel
from kcolorlab.search import Job, Steps, parameter


class _Equipment(NamedTuple):
    tabu: TabuWheel
    rules: TabuRules
    scratch: Ties
    rng: Array


@dataclass(frozen=True, kw_only=True, repr=False)
class TabuCol(Descent):
    """Fix k, and always make the best recoloring of a conflicting vertex that is not tabu.

    The second local search of Chiarandini and Stützle (2002), section 4.1.1. A vertex may not
    return to the color that it left for Random(A) + δ·(vertices in conflict) moves, unless that
    gives fewer conflicts than ever at this k. The paper gives no A; 10 is usual. If every move
    is tabu, a random one is made.

    It starts from `initial` or DSATUR, and empties the smallest classes by saturation. With `k`
    it ends on reaching that k; without, it descends. If it fails, the result has the last valid
    coloring, and its `attempt` the assignment with fewest conflicts.

    An iteration is a move, and progress is fewer conflicts. The default limit is a stall of
    1,000,000, or 10 seconds; with `k` or a target, 10,000,000, or 60 seconds.
    """

    name = "tabucol"

    delta: float = parameter(0.5, "δ: the tenure for each vertex in conflict", low=0.0, high=100)
    tenure_spread: int = parameter(
        10, "A: the range of the tenure's random part", low=1, high=10**6
    )

    def _try(self, job: Job, k: int) -> Steps:
        search = self._fixed_k_search(job, k)
        yield from search.run(tabucol)
        return search.conclude()

    def _fixed_k_search(
        self, job: Job, k: int, *, stretch: int = 1, bursts: bool = False
    ) -> FixedKSearch:
        rules = TabuRules(self.tenure_spread, self.delta, 0.0)
        longest = stretch * (self.tenure_spread + self.delta * job.graph.n)

        def equip(state: ConflictTable) -> _Equipment:
            tabu = new_tabu_wheel(state, longest, bursts=bursts)
            return _Equipment(tabu, rules, new_scratch(state), new_rng(job.rng))

        return FixedKSearch(job, fit_into(job, k, by_saturation=True), k, equip)
