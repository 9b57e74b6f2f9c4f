"""What the searches share that fix k and then move vertices until no conflict is left."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcolorlab.algorithms.parts.starts import best_colors, start_from_dsatur
from kcolorlab.core.checks import require_memory
from kcolorlab.core.graph import Graph, adjacency
from kcolorlab.kernels.constructive.squeeze import squeezed
from kcolorlab.kernels.primitives.arrays import Array, ints
from kcolorlab.kernels.primitives.conflicts import ConflictTable, new_conflicts
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.search import PAUSE, Job, Steps, Stop, parameter
from kcolorlab.search.algorithm import PlainAlgorithm


class FixedKSearch:
    """An attempt at k colors. `equip` makes a kernel's other arguments for a new state."""

    def __init__(
        self, job: Job, colors: Array, k: int, equip: Callable[[ConflictTable], tuple[Any, ...]]
    ) -> None:
        require_tables(job, k)
        self.job, self.k, self._equip = job, k, equip
        self.state = new_conflicts(adjacency(job.graph, bits=None), colors, k)
        self.equipment = equip(self.state)
        self.state.totals.improved_at = job.iterations
        job.count(0, work=50_000 + 2 * job.graph.m + job.graph.n * k)
        self.report()
        if not self.solved:
            job.report_progress(conflicts=int(self.state.totals.conflicts), trying=k)

    @property
    def solved(self) -> bool:
        return bool(self.state.totals.conflicts == 0)

    @property
    def given_up(self) -> bool:
        totals = self.state.totals
        return bool(self.k == 1 or self.job.iterations - totals.improved_at >= totals.patience)

    def run(self, kernel: Callable[..., bool], *more: Any) -> Steps:
        """Move until solved or out of patience. The kernel takes `more` after its equipment."""
        while not (self.solved or self.given_up):
            self._widen_if_outgrown()
            yield from self.job.drive(kernel, self.state, *self.equipment, *more)

    def _widen_if_outgrown(self) -> None:
        """Count again in a wider type, because a class has grown. The tabu list starts afresh."""
        old = self.state
        if old.totals.outgrown:
            self.state = new = new_conflicts(old.graph, old.colors, self.k)
            self.equipment = self._equip(new)
            new.totals.patience, new.totals.improved_at = (
                old.totals.patience,
                old.totals.improved_at,
            )
            if old.totals.fewest_conflicts <= new.totals.fewest_conflicts:
                new.totals.fewest_conflicts = old.totals.fewest_conflicts
                new.best_colors[:] = old.best_colors

    def report(self) -> None:
        """Make this the attempt that the result tells of, should it fail."""
        self.job.report_attempt(self.k, lambda: self.state.best_colors)

    def conclude(self) -> bool:
        """Hand in the coloring if there is one, and return whether there is."""
        if self.solved:
            self.job.offer(self.state.colors, conflicts=0, trying=self.k)
        return self.solved


def require_tables(job: Job, k: int) -> None:
    n = job.graph.n
    require_memory(10 * n * (k + 32), f"{job.algorithm.name} on {n:,} vertices at k = {k}")


def by_class_size(colors: Array) -> Array:
    """Renumber the colors, from the largest class to the smallest."""
    return np.argsort(np.argsort(-np.bincount(colors), kind="stable"))[colors]


def fit_into(job: Job, k: int, *, by_saturation: bool) -> Array:
    """Keep the k largest classes of the best coloring, and force the rest into them."""
    colors = by_class_size(best_colors(job))
    homeless = job.rng.permutation(np.flatnonzero(colors >= k))
    graph, rng = adjacency(job.graph), new_rng(job.rng)
    return squeezed(graph, colors, k, homeless, rng, by_saturation=by_saturation)


def from_scratch(job: Job, k: int) -> Array:
    """Put each vertex, in random order, into the class where it has the fewest conflicts."""
    n, graph, rng = job.graph.n, adjacency(job.graph), new_rng(job.rng)
    return squeezed(graph, ints(n) + k, k, job.rng.permutation(n), rng, by_saturation=False)


@dataclass(frozen=True, kw_only=True, repr=False)
class Descent(PlainAlgorithm):
    """Work at the `k` given, or else at one color fewer than the best, again and again."""

    k: int | None = parameter(None, "the number of colors to try for; else descend", low=1)

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        if target is None and self.k is None:
            return Stop(stall=1_000_000, seconds=10)
        return Stop(stall=10_000_000, seconds=60)

    def search(self, job: Job) -> Steps:
        yield from start_from_dsatur(job)
        while self.k is None or job.k > self.k:
            yield PAUSE
            if not (yield from self._try(job, self.k or job.k - 1)):
                return "stall"
        return "finished"

    @abstractmethod
    def _try(self, job: Job, k: int) -> Steps:
        """Search at k, and return whether it was reached."""
