"""What the searches share that fix k and then move vertices until no conflict is left."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcolorlab.algorithms.parts.starts import best_colors, start_from_dsatur
from kcolorlab.core.checks import require_memory
from kcolorlab.core.graph import Graph, as_held
from kcolorlab.kernels.constructive.squeeze import squeezed
from kcolorlab.kernels.primitives.arrays import NEVER, Array, ints
from kcolorlab.kernels.primitives.conflicts import ConflictTable, new_conflicts
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.search import PAUSE, Job, Steps, Stop, parameter
from kcolorlab.search.algorithm import PlainAlgorithm


def remove_conflicts(
    job: Job,
    colors: Array,
    k: int,
    kernel: Callable[..., bool],
    equip: Callable[[ConflictTable], tuple[Any, ...]],
    *,
    patience: int = NEVER,
    is_attempt: bool = True,
) -> Steps:
    """Move until the coloring can be handed in, or out of `patience`. Return the last table.

    `equip` makes the kernel's other arguments for a table. With `is_attempt`, a failure is the
    one that the result tells of.
    """
    require_tables(job, k)
    table = new_conflicts(as_held(job.graph, bits=None), colors, k)
    equipment = equip(table)
    table.totals.patience, table.totals.improved_at = patience, job.iterations
    job.count(0, work=50_000 + 2 * job.graph.m + job.graph.n * k)
    if is_attempt:
        job.report_attempt(k, lambda: table.best_colors)
    if table.totals.conflicts:
        job.report_progress(conflicts=int(table.totals.conflicts), trying=k)
    while table.totals.conflicts:
        if k == 1 or job.iterations - table.totals.improved_at >= patience:
            return table
        if table.totals.outgrown:  # The tabu list starts afresh.
            table = _widened(table)
            equipment = equip(table)
        yield from job.drive(kernel, table, *equipment)
    job.offer(table.colors, conflicts=0, trying=k)
    return table


def _widened(old: ConflictTable) -> ConflictTable:
    """Count again in a wider type, because a class has grown."""
    new = new_conflicts(old.graph, old.colors, int(old.totals.k))
    new.totals.patience, new.totals.improved_at = old.totals.patience, old.totals.improved_at
    if old.totals.fewest_conflicts <= new.totals.fewest_conflicts:
        new.totals.fewest_conflicts = old.totals.fewest_conflicts
        new.best_colors[:] = old.best_colors
    return new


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
    graph, rng = as_held(job.graph), new_rng(job.rng)
    return squeezed(graph, colors, k, homeless, rng, by_saturation=by_saturation)


def from_scratch(job: Job, k: int) -> Array:
    """Put each vertex, in random order, into the class where it has the fewest conflicts."""
    n, graph, rng = job.graph.n, as_held(job.graph), new_rng(job.rng)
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
            k = self.k or job.k - 1
            yield from self._try(job, k)
            if job.k > k:
                return "stall"
        return "finished"

    @abstractmethod
    def _try(self, job: Job, k: int) -> Steps:
        """Search at k, and hand in the coloring if there is one."""
