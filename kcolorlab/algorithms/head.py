"""Moalic and Gondran's HEAD: evolution with two parents."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.fixed_k import Descent, require_tables
from kcolorlab.algorithms.parts.rounds import Crew
from kcolorlab.core.graph import Graph, as_held
from kcolorlab.kernels.local.crossover import crossed
from kcolorlab.kernels.local.tabucol import TabuRules, Tools, new_tools, tabucol
from kcolorlab.kernels.primitives.arrays import NEVER, Array
from kcolorlab.kernels.primitives.conflicts import new_conflicts
from kcolorlab.kernels.primitives.ledger import new_ledger
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.kernels.primitives.tabu_list import new_tabu_wheel
from kcolorlab.search import PAUSE, Job, Steps, Stop, parameter

_RULES = TabuRules(10, 0.6)
_SLICE_WORK = 30_000_000  # Long enough to pay for handing a child to a thread.
_SHORT_SLICE_WORK = 1_500_000
_ALIKE, _CLOSE, _APART = 0.99, 0.9, 0.6
_PATIENCE = 500  # Generations.


@built_in("head")
class Head(Descent):
    """Cross two assignments, improve both children with TabuCol, and let them replace the parents.

    Moalic and Gondran (2018). A child takes each parent's largest remaining class in turn.
    Every `cycle` generations, the best child of the cycle before replaces a parent, which keeps
    the two apart. When they become alike all the same, we start over, with half as many moves
    again. The children are improved on two threads. It suits uniform random graphs.

    With `adaptive` the moves follow the graph. They start at 150 for each color, within 2,000 and
    9,000. Every 500 generations without fewer conflicts, the search starts over with more moves
    if the parents have come close, and with fewer if they have stayed far apart.

    It starts, descends and fails as `TabuCol` does, but the parents at each k are random.
    An iteration is a generation, and progress is fewer conflicts. The default limit is a stall
    of 2,000, or 10 seconds; with `k` or a target, 60 seconds. `Result.details` counts the
    `moves` of TabuCol.
    """

    moves: int = parameter(8000, "the moves of TabuCol for each child", low=1)
    cycle: int = parameter(10, "the generations until an elite returns", low=1)
    adaptive: bool = parameter(False, "whether the moves follow the graph, in place of `moves`")

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop(seconds=60) if target or self.k else Stop(stall=2000, seconds=10)

    def _try(self, job: Job, k: int) -> Steps:
        require_tables(job, 2 * k)
        threads, graph = Crew(job, 2), job.graph
        work = _SLICE_WORK if job.workers > 1 else _SHORT_SLICE_WORK
        best, generations = _stranger(job.graph.n, k, job.rng), self._generations(graph, k, job.rng)
        children = next(generations)
        job.details.setdefault("moves", 0)
        while best.conflicts:
            while not all(child.grown for child in children):
                yield PAUSE
                threads.run([child.improve for child in children], work)
                job.count(0, work=sum(child.work for child in children))
            job.count()
            job.details["moves"] += sum(int(child.ledger.meter.iteration) for child in children)
            fittest = _fittest(*(child.result() for child in children))
            children = next(generations)
            if fittest.conflicts < best.conflicts:
                best = fittest
                job.report_attempt(k, best.colors)
                if best.conflicts:
                    job.report_progress(conflicts=best.conflicts, trying=k)
        job.offer(best.colors, conflicts=0, trying=k)

    def _generations(self, graph: Graph, k: int, rng: np.random.Generator) -> Iterator[Any]:
        """Yield the two children of each generation, for the caller to let them grow."""
        n = graph.n
        moves = min(max(150 * k, 2000), 9000) if self.adaptive else self.moves
        while True:  # Start over.
            one, other, elite = (_stranger(n, k, rng) for _ in range(3))
            old_elite, fewest, improved_at = None, NEVER, 0
            for generation in itertools.count(1):
                couples = ((one.colors, other.colors), (other.colors, one.colors))
                children = [_Child(graph, k, couple, moves, new_rng(rng)) for couple in couples]
                yield children
                one, other = (child.result() for child in children)
                elite = _fittest(one, other, elite)
                if elite.conflicts < fewest:
                    fewest, improved_at = elite.conflicts, generation
                elif self.adaptive and (generation - improved_at) % _PATIENCE == 0:
                    likeness = _likeness(one, other, k)
                    if not _APART <= likeness <= _CLOSE:
                        moves += moves // 4 if likeness > _CLOSE else -(moves // 4)
                        break
                if generation % self.cycle == 0:
                    # Replacing the parent that is more like the elite keeps the two further apart.
                    if old_elite and _likeness(other, old_elite, k) > _likeness(one, old_elite, k):
                        other = old_elite
                    elif old_elite:
                        one = old_elite
                    old_elite, elite = elite, _stranger(n, k, rng)
                    if _likeness(one, other, k) > _ALIKE:
                        moves += moves // 2
                        break


class Individual(NamedTuple):
    conflicts: int
    colors: Array


def _stranger(n: int, k: int, rng: np.random.Generator) -> Individual:
    return Individual(NEVER, rng.integers(0, k, n, np.int32))


def _fittest(*members: Individual) -> Individual:
    return min(members, key=lambda member: member.conflicts)


def _likeness(one: Individual, other: Individual, k: int) -> float:
    """Return the share of vertices in the largest overlap of their class."""
    overlaps = np.bincount(one.colors * k + other.colors, minlength=k * k)
    return overlaps.reshape(k, k).max(axis=1).sum() / len(one.colors)


class _Child:
    """A crossover and its tabu search, which a thread takes on in turns."""

    def __init__(self, graph: Graph, k: int, parents: Any, moves: int, rng: Array) -> None:
        self.graph, self.k, self.parents, self.rng = as_held(graph, bits=None), k, parents, rng
        self.ledger, self.grown, self.work = new_ledger(len(parents[0])), False, 0
        self.ledger.meter.max_iteration = moves if k > 1 else 0
        self.tools: Tools | None = None

    def improve(self, work: int) -> None:
        at = self.ledger.meter
        at.work = work
        if not self.tools:
            colors = crossed(self.parents[0], self.parents[1], self.k, self.rng)
            self.table = new_conflicts(self.graph, colors, self.k)
            self.table.totals.keeps_latest = True
            tabu = new_tabu_wheel(self.table, _RULES.spread + _RULES.delta * len(colors))
            self.tools = new_tools(self.table, tabu, self.rng)
            at.work -= 200_000 + self.graph.starts[-1]
        while not self.grown and at.work > 0:
            at.events = 0
            # Counts that outgrow their type end the child early; the next gets wider ones.
            is_over = tabucol(self.ledger, self.table, self.tools, _RULES)
            self.grown = is_over or at.iteration >= at.max_iteration
        self.work = work - int(at.work)

    def result(self) -> Individual:
        fewest = int(self.table.totals.fewest_conflicts)
        return Individual(fewest, self.table.best_colors if fewest else self.table.colors)
