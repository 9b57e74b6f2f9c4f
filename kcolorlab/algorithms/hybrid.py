"""Lewandowski and Condon's Hybrid."""

from kcolorlab.algorithms.branch_and_bound import TreeTeam
from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.rounds import run_rounds
from kcolorlab.algorithms.s_impasse import ImpasseTeam, SImpasse
from kcolorlab.core.graph import Graph
from kcolorlab.search import Job, Steps, Stop, parameter


@built_in("hybrid")
class Hybrid(SImpasse):
    """Run parallel S-Impasse and parallel branch and bound at once, sharing the best coloring.

    Lewandowski and Condon (1994), section 2.4. As in the paper's 32 processors, a quarter
    search the tree, one is the manager, and the rest run `SImpasse`, whose parameters these
    are. With fewer than four there is no manager. A new coloring lowers both the tree's bound
    and the impasse searches' k, and the trace's `source` tells which part found it. When the
    tree is exhausted, the coloring is `optimal`. `k` is the first target of both parts; if the
    tree shows that k colors are too few, the run ends with the lower bound k + 1.

    An iteration is a round, and progress is a color gained. `Result.details` has each
    processor's `nodes` and `moves`. The default limit is 10 seconds, or 300 with a target.
    Graphs may have up to 32,767 vertices.
    """

    processors: int = parameter(32, "the processors of both parts together", low=2, high=256)

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop(seconds=10 if target is None else 300)

    def search(self, job: Job) -> Steps:
        working = self.processors - (self.processors >= 4)
        in_tree = max(self.processors // 4, 1)
        tree = TreeTeam(job, in_tree, self.k)
        impasse = ImpasseTeam(job, self, working - in_tree)
        yield from impasse.start()
        yield from run_rounds(job, [tree, impasse], working, lambda: tree.exhausted)
