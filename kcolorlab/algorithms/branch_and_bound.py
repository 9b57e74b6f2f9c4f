"""The exhaustive search of Lewandowski and Condon, sequential and parallel."""

import functools

from kcolorlab.algorithms.backtrack_dsatur import prove_by_exhaustion, tree_search_graph
from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.orders import by_degree
from kcolorlab.algorithms.parts.rounds import Turn, drive_alone, run_rounds
from kcolorlab.algorithms.parts.starts import start_from_dsatur
from kcolorlab.kernels.exact.backtracking import explore, hand_over, new_state
from kcolorlab.kernels.primitives.ledger import new_ledger
from kcolorlab.search import Job, Steps, parameter
from kcolorlab.search.algorithm import PlainAlgorithm


@built_in("branch-and-bound")
class BranchAndBound(PlainAlgorithm):
    """Expand the whole tree of partial colorings, pruned by the best coloring so far.

    Lewandowski and Condon (1994), section 2.3. The paper does not say which vertex is next; we
    take the most saturated, then the one with most uncolored neighbors. Several `processors`
    share the bound and the tree: between rounds, an idle one takes over the untried branches
    nearest the root of a busy one. When the tree is exhausted, the coloring is `optimal`.

    With `k`, it looks only for colorings with at most k colors. If there is none, the result has
    the lower bound k + 1, and `initial` or DSATUR's coloring.

    An iteration is a node or, with several processors or `k`, a round. `Result.details["nodes"]`
    has each processor's nodes. The default limit is 10 seconds, or 60 with a target. Graphs may
    have up to 32,767 vertices.
    """

    processors: int = parameter(1, "the searches that share the tree", low=1, high=256)
    k: int | None = parameter(None, "the most colors to try; else one fewer than the best", low=1)

    def search(self, job: Job) -> Steps:
        team = TreeTeam(job, self.processors, self.k)
        if self.k:
            yield from start_from_dsatur(job)
        if self.processors > 1 or self.k:
            yield from run_rounds(job, [team], self.processors, lambda: team.exhausted)
        else:
            yield from drive_alone(job, "nodes", explore, team.states[0])
            prove_by_exhaustion(job, job.k)


class TreeTeam:
    def __init__(self, job: Job, processors: int, k: int | None = None) -> None:
        n = job.graph.n
        self.most, self.exhausted = k or n, False
        self.job, graph = job, tree_search_graph(job, processors)
        self.states = [new_state(graph, by_degree(job.graph)) for _ in range(processors)]
        for idle in self.states[1:]:
            idle.position.depth = -1
        self.ledgers = [new_ledger(n) for _ in range(processors)]
        job.show(lambda: self.states[0].colors if job.k > n else None)

    def tasks(self) -> list[Turn]:
        for ledger in self.ledgers:
            ledger.meter.best_k = min(self.job.k, self.most + 1)
        busy = [state for state in self.states if state.position.depth >= 0]
        for idle in [state for state in self.states if state.position.depth < 0]:
            while busy and not hand_over(self.ledgers[0], busy[0], idle):
                del busy[0]
            busy = [*busy[1:], *busy[:1], idle] if busy else []
        return [functools.partial(self._explore, i) for i in range(len(self.states))]

    def _explore(self, processor: int, work: int) -> None:
        ledger = self.ledgers[processor]
        ledger.meter.work, ledger.meter.events = work, 0
        explore(ledger, self.states[processor])

    def report(self) -> None:
        job = self.job
        for ledger in self.ledgers:
            if ledger.meter.events and ledger.meter.best_k < job.k:
                job.offer(ledger.best, BranchAndBound.name)
        job.details["nodes"] = tuple(int(ledger.meter.iteration) for ledger in self.ledgers)
        self.exhausted = all(state.position.depth < 0 for state in self.states)
        if self.exhausted:
            # The tree was pruned by the bound of this round's start, or by one found in it.
            prove_by_exhaustion(job, min(int(ledger.meter.best_k) for ledger in self.ledgers))
