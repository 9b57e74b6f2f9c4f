"""Culberson and Luo's TABU."""

from typing import Any

import numpy as np

from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.fixed_k import fit_into, from_scratch, remove_conflicts
from kcolorlab.algorithms.parts.starts import start_from_dsatur
from kcolorlab.core.graph import Graph, as_held
from kcolorlab.kernels.constructive.greedy import completed
from kcolorlab.kernels.local.sampled_tabu import Sampling, sampled_tabu
from kcolorlab.kernels.primitives.arrays import NEVER, Array
from kcolorlab.kernels.primitives.conflicts import ConflictTable
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.kernels.primitives.tabu_list import new_tabu_wheel
from kcolorlab.search import PAUSE, Job, Steps, Stop, parameter
from kcolorlab.search.algorithm import PlainAlgorithm

_MOST_FOR_BRUTE_FORCE = 2000  # Colors. One move tries all pairs of them, and cannot pause.


@built_in("tabu")
class Tabu(PlainAlgorithm):
    """Fix k, sample moves of conflicting vertices, and make the best one that is not tabu.

    Hertz and de Werra's search as Culberson and Luo ran it (sections 6 and 7): no aspiration,
    and a list of fixed size. Sampling ends early once a move lowers the conflicts and
    `min_neighbors` have been drawn; a tabu draw counts as drawn. When one edge is in conflict,
    or two that meet, all pairs of moves that could finish are tried, up to 2,000 colors.

    It tries for `k`, or else for the run's target. It keeps the k largest classes of `initial`,
    and puts each other vertex where it has the fewest conflicts; without `initial` it places
    all vertices so. After `patience` moves without progress it adds an empty class, up to
    `step_ups` times and up to the colors of its best coloring, and then gives up. With
    `greedy_finish`, as in the manual of Culberson's programs, it then colors the vertices
    greedily, class by class of its last assignment, and keeps that coloring unless it is worse.
    With neither `k` nor a target it descends from `initial` or DSATUR, one color at a time.

    An iteration is a move, and progress is fewer `conflicts`, which the trace has. The default
    limit is a stall of 100,000, or 10 seconds; with `k` or a target, that stall or 300 seconds;
    with `patience`, 300 seconds.
    """

    k: int | None = parameter(None, "the number of colors to try for", low=1)
    neighbors: int = parameter(600, "the moves sampled at each step", low=1, high=10**7)
    min_neighbors: int = parameter(2, "the moves sampled even if one gains", low=1)
    list_size: int = parameter(7, "the moves for which a class left is tabu", low=0, high=10**6)
    brute_force: bool = parameter(True, "whether to search two moves deep near the end")
    patience: int | None = parameter(None, "the moves without progress before k steps up", low=1)
    step_ups: int | None = parameter(None, "the most times that k steps up", low=0)
    greedy_finish: bool = parameter(False, "whether to color greedily on giving up")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.step_ups and self.patience is None:
            raise ValueError("step_ups needs patience, the moves to wait before each step")
        if self.greedy_finish and self.patience is None:
            raise ValueError("greedy_finish needs patience, the moves to wait before giving up")

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        seconds = 300 if target or self.k or self.patience else 10
        return Stop(stall=None if self.patience else 100_000, seconds=seconds)

    def search(self, job: Job) -> Steps:
        yield from start_from_dsatur(job)
        goal = self.k or job.stop.target
        while goal is None or job.k > goal:
            yield PAUSE
            k = goal or job.k - 1
            if goal and job.initial is None:
                colors = from_scratch(job, k)
            else:
                colors = fit_into(job, k, by_saturation=False)
            if not (yield from self._step_up_from(job, colors, k)):
                return "stall"
        return "finished"

    def _step_up_from(self, job: Job, colors: Array, first: int) -> Steps:
        """Return whether the first k was reached. A failure there stays the run's attempt."""
        brute_force = self.brute_force and first <= _MOST_FOR_BRUTE_FORCE
        rules = Sampling(self.neighbors, self.min_neighbors, self.list_size, brute_force)
        steps = 0 if self.patience is None else NEVER if self.step_ups is None else self.step_ups
        patience = self.patience or NEVER

        def equip(table: ConflictTable) -> tuple[Any, ...]:
            return new_tabu_wheel(table, self.list_size), rules, new_rng(job.rng)

        for k in range(first, min(first + steps, job.k) + 1):
            if k > first:
                yield PAUSE
            table = yield from remove_conflicts(
                job, colors, k, sampled_tabu, equip, patience=patience, is_attempt=k == first
            )
            if not table.totals.conflicts:
                return k == first
            colors = table.colors
        if self.greedy_finish:
            job.offer(completed(as_held(job.graph), order=np.argsort(colors, kind="stable")))
        return job.k <= first
