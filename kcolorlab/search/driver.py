"""The one place where a search is resumed and stopped. Runs, chains and the portfolio use it."""

from __future__ import annotations

import weakref
from typing import TYPE_CHECKING, Any

from kcolorlab.kernels.arrays import NEVER
from kcolorlab.search.algorithm import PAUSE
from kcolorlab.search.budget import Budget

if TYPE_CHECKING:
    from kcolorlab.search.job import Job


class Driver:
    """Holds a job's generator. Dropping the driver frees the search's state at once."""

    def __init__(self, job: Job) -> None:
        self.job, self.found = job, job._found
        self.ended: str | None = None
        self._steps: Any = None
        weakref.finalize(self, self.found.hide).atexit = False

    @property
    def started(self) -> bool:
        return self._steps is not None

    def reason(self, budget: Budget) -> str | None:
        """Return why the search is over under this budget, or None if it is not."""
        found, meter = self.found, self.found.meter
        if (k := found.k) <= min(budget.stop.target or -1, found.graph.n):
            return "target"
        if k <= found.lower_bound:
            return "optimal"
        if self.ended or not self.started:
            return self.ended
        return budget.limit_met(meter.iteration, meter.iteration - meter.improved_at)

    def advance(self, budget: Budget, work: int, *, pause_at: int = NEVER, target: int = 0) -> int:
        """Let the search go on until it yields, and return the work that is left.

        Kernels pause at the budget's counted limits, and also at `pause_at` and `target`.
        """
        job, meter, stop = self.job, self.found.meter, budget.stop
        meter.max_iteration = min(pause_at, NEVER if stop.iterations is None else stop.iterations)
        meter.max_stall = stop.stall or NEVER
        meter.target = max(stop.target or 0, target, self.found.lower_bound)
        meter.work = work
        if self._steps is None:
            self._steps = job.algorithm.search(job)
            if not hasattr(self._steps, "__next__"):
                raise TypeError(f"{job.algorithm.name}.search must yield, not return, colorings")
        self.ended = "interrupted"  # A generator that raises cannot go on.
        try:
            yielded = next(self._steps)
        except StopIteration as end:
            self.ended = end.value if isinstance(end.value, str) else "finished"
            return int(meter.work)
        self.ended = None
        if yielded is not PAUSE:
            job.count()
            if yielded is not None:
                job.offer(yielded)
        return int(meter.work)
