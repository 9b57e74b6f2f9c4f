"""TabuCol, with Dorne and Hao's dynamic tenure."""

from functools import partial

from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.fixed_k import Descent, fit_into, remove_conflicts
from kcolorlab.kernels.local.tabucol import TabuRules, Tools, new_tools, tabucol
from kcolorlab.kernels.primitives.conflicts import ConflictTable
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.kernels.primitives.tabu_list import new_tabu_wheel
from kcolorlab.search import Job, Steps, parameter


@built_in("tabucol")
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

    delta: float = parameter(0.5, "δ: the tenure for each vertex in conflict", low=0.0, high=100)
    tenure_spread: int = parameter(
        10, "A: the range of the tenure's random part", low=1, high=10**6
    )

    def _try(self, job: Job, k: int) -> Steps:
        colors = fit_into(job, k, by_saturation=True)
        return remove_conflicts(job, colors, k, tabucol, partial(self._equip, job))

    def _equip(self, job: Job, table: ConflictTable, stretch: int = 1) -> tuple[Tools, TabuRules]:
        """Make room for tenures that a perturbation may `stretch`, and then for its moves too."""
        longest = stretch * (self.tenure_spread + self.delta * job.graph.n)
        tabu = new_tabu_wheel(table, longest, bursts=stretch > 1)
        return new_tools(table, tabu, new_rng(job.rng)), TabuRules(self.tenure_spread, self.delta)
