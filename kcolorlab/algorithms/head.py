"""Moalic and Gondran's HEAD: evolution with two parents."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from kcolorlab.algorithms.parts.fixed_k import Descent, require_tables
from kcolorlab.algorithms.parts.rounds import Crew, Turn
from kcolorlab.core.graph import Graph, adjacency
from kcolorlab.kernels.local.crossover import crossed
from kcolorlab.kernels.local.tabucol import TabuRules, new_scratch, tabucol
from kcolorlab.kernels.primitives.arrays import NEVER, Array
from kcolorlab.kernels.primitives.conflicts import new_conflicts
from kcolorlab.kernels.primitives.ledger import new_ledger
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.kernels.primitives.tabu_list import new_tabu_wheel
from kcolorlab.search import PAUSE, Job, Steps, Stop, parameter

_RULES = TabuRules(10, 0.6, 0.0)
_SLICE_WORK = 30_000_000  # Long enough to pay for handing a child to a thread.
_SHORT_SLICE_WORK = 1_500_000
_ALIKE, _CLOSE, _APART = 0.99, 0.9, 0.6
_PATIENCE = 500  # Generations.


@dataclass(frozen=True, kw_only=True, repr=False)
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

    name = "head"

    moves: int = parameter(8000, "the moves of TabuCol for each child", low=1)
    cycle: int = parameter(10, "the generations until an elite returns", low=1)
    adaptive: bool = parameter(False, "whether the moves follow the graph, in place of `moves`")

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop(seconds=60) if target or self.k else Stop(stall=2000, seconds=10)

    def _try(self, job: Job, k: int) -> Steps:
        require_tables(job, 2 * k)
        threads, family = Crew(job, 2), Family(job.graph, k, self, job.rng)
        fewest, moves_before = NEVER, job.details.get("moves", 0)
        while fewest:
            yield PAUSE
            threads.run(family.tasks(), _SLICE_WORK if job.workers > 1 else _SHORT_SLICE_WORK)
            work = family.work
            job.count(family.advance(), work=work)
            job.details["moves"] = moves_before + family.moves_made
            if family.best.conflicts < fewest:
                fewest, colors = family.best
                job.report_attempt(k, colors)
                if fewest:
                    job.report_progress(conflicts=fewest, trying=k)
        job.offer(family.best.colors, conflicts=0, trying=k)
        return True


class Individual(NamedTuple):
    conflicts: int
    colors: Array


class Family:
    """Two parents, two elites, and the children that are being improved."""

    parents: list[Individual]
    children: list[_Child]
    elite: Individual
    old_elite: Individual | None
    generation: int
    fewest: int  # The conflicts of the best child since the search started over.
    improved_at: int  # That child's generation.

    def __init__(self, graph: Graph, k: int, settings: Head, rng: np.random.Generator) -> None:
        self.k, self.cycle, self.rng = k, settings.cycle, rng
        self.adapts = settings.adaptive
        self.moves = min(max(150 * k, 2000), 9000) if self.adapts else settings.moves
        self.graph = adjacency(graph, bits=None)
        self.best, self.moves_made = self._stranger(), 0
        self._start_over()

    @property
    def work(self) -> int:
        """What the children's last turn took."""
        return sum(child.work for child in self.children)

    def tasks(self) -> list[Turn]:
        return [child.improve for child in self.children]

    def advance(self) -> bool:
        """Start the next generation if the children are done, and return whether they are."""
        grown = [child.grown for child in self.children if child.grown]
        if len(grown) < 2:
            return False
        self.moves_made += sum(int(child.ledger.meter.iteration) for child in self.children)
        self.parents, self.generation = grown, self.generation + 1
        self.elite = min([*grown, self.elite], key=lambda member: member.conflicts)
        self.best = min([self.best, self.elite], key=lambda member: member.conflicts)
        if self.elite.conflicts < self.fewest:
            self.fewest, self.improved_at = self.elite.conflicts, self.generation
        if self.adapts and (change := self._change_of_moves()):
            self.moves += change
            self._start_over()
        elif self.generation % self.cycle == 0:
            if self.old_elite:
                # Replacing the parent that is more like the elite keeps the two further apart.
                alike = [self._likeness(parent, self.old_elite) for parent in grown]
                self.parents[int(alike[1] > alike[0])] = self.old_elite
            self.old_elite, self.elite = self.elite, self._stranger()
            if self._likeness(*self.parents) > _ALIKE:
                self.moves += self.moves // 2
                self._start_over()
        self._breed()
        return True

    def _change_of_moves(self) -> int:
        """Return 0 unless the search has stalled with its parents too close or too far apart."""
        stalled = self.generation - self.improved_at
        if stalled == 0 or stalled % _PATIENCE:
            return 0
        likeness = self._likeness(*self.parents)
        return self.moves // 4 * (int(likeness > _CLOSE) - int(likeness < _APART))

    def _start_over(self) -> None:
        self.parents, self.elite = [self._stranger(), self._stranger()], self._stranger()
        self.old_elite = None
        self.generation, self.fewest, self.improved_at = 0, NEVER, 0
        self._breed()

    def _breed(self) -> None:
        one, other = (parent.colors for parent in self.parents)
        self.children = [_Child(self, one, other), _Child(self, other, one)]

    def _stranger(self) -> Individual:
        return Individual(NEVER, self.rng.integers(0, self.k, len(self.graph.starts) - 1, np.int32))

    def _likeness(self, one: Individual, other: Individual) -> float:
        """Return the share of vertices in the largest overlap of their class."""
        overlaps = np.bincount(one.colors * self.k + other.colors, minlength=self.k**2)
        return overlaps.reshape(self.k, -1).max(axis=1).sum() / len(one.colors)


class _Child:
    def __init__(self, family: Family, first: Array, second: Array) -> None:
        self.graph, self.k, self.rng = family.graph, family.k, new_rng(family.rng)
        self.parents, self.ledger = (first, second), new_ledger(len(first))
        self.ledger.meter.max_iteration = family.moves if family.k > 1 else 0
        self.grown: Individual | None = None
        self.equipment: tuple[Any, ...] = ()
        self.work = 0

    def improve(self, work: int) -> None:
        at, graph = self.ledger.meter, self.graph
        at.work = work
        if not self.equipment:
            state = new_conflicts(graph, crossed(*self.parents, self.k, self.rng), self.k)
            state.totals.keeps_latest = True
            tabu = new_tabu_wheel(state, _RULES.spread + _RULES.delta * len(state.colors))
            self.equipment = (state, tabu, _RULES, new_scratch(state), self.rng)
            at.work -= 200_000 + len(graph.neighbors)
        state = self.equipment[0]
        while not self.grown and at.work > 0:
            at.events = 0
            # Counts that outgrow their type end the child early; the next gets wider ones.
            if tabucol(self.ledger, *self.equipment) or at.iteration >= at.max_iteration:
                fewest = int(state.totals.fewest_conflicts)
                self.grown = Individual(fewest, state.best_colors if fewest else state.colors)
        self.work = work - int(at.work)
