"""The one place where a search is resumed and stopped. Runs, chains and the portfolio use it."""

from __future__ import annotations

import math
import weakref
from typing import TYPE_CHECKING, Any

from kcolorlab.core.coloring import ColoringError
from kcolorlab.core.problem import Problem, cost_of
from kcolorlab.kernels.primitives.arrays import NEVER
from kcolorlab.kernels.primitives.ledger import ABSENT
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.search.algorithm import PAUSE
from kcolorlab.search.result import Event, Result

if TYPE_CHECKING:
    from kcolorlab.search.job import Job


class Driver:
    """Holds a job's generator. Dropping the driver frees the search's state at once."""

    def __init__(self, job: Job) -> None:
        self.job, self.found, self.budget = job, job._found, job._budget
        self.ended: str | None = None
        self._steps: Any = None
        weakref.finalize(self, self.found.hide).atexit = False

    @property
    def started(self) -> bool:
        return self._steps is not None

    def reason(self) -> str | None:
        """Return why the search is over, or None if it is not."""
        cost, target = self.found.cost, self.budget.stop.target
        if target is not None and cost <= target:
            return "target"
        if cost <= self.found.lower_bound:
            return "optimal"
        if self.ended or not self.started:
            return self.ended
        return self.budget.limit_met()

    def advance(self, work: int, *, pause_at: int = NEVER, target: float = -math.inf) -> int:
        """Let the search go on until it yields, and return the work that is left.

        Kernels pause at the budget's counted limits, and also at `pause_at` and `target`.
        """
        job, meter, stop = self.job, self.found.meter, self.budget.stop
        meter.max_iteration = min(pause_at, NEVER if stop.iterations is None else stop.iterations)
        meter.max_stall = stop.stall or NEVER
        meter.work, meter.target = work, ABSENT
        self.found.pause_at(max(stop.target or 0, target, self.found.lower_bound))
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

    def result(self, reason: str, seed: int) -> Result:
        """Return the best coloring so far, verified. The search can go on afterwards."""
        job, found, problem = self.job, self.found, self.found.problem
        completion, events, seconds = found.completion(), found.trace(), self.budget.seconds
        if (coloring := found.best() if completion is None else completion) is None:
            raise ColoringError(
                f"{job.algorithm.name} found no colors that pass {type(problem).__name__}.check "
                f"in {job.iterations:,} iterations; give it longer, or an `initial` coloring"
            )
        if (cost := cost_of(problem, coloring)) < found.lower_bound:
            raise ValueError(
                f"the lower bound of {found.lower_bound} is false: "
                f"{job.algorithm.name} reached {problem.in_words(cost)}"
            )
        if completion is not None:
            events.append(Event(job.iterations, seconds, coloring.k, cost, "greedy completion"))
        attempt = found.attempt()
        evidence = found.evidence or _first_evidence(problem, found.lower_bound)
        return Result(
            problem=problem,
            algorithm=job.algorithm,
            coloring=coloring,
            cost=cost,
            iterations=job.iterations,
            seconds=seconds,
            seed=seed,
            reason=reason,
            lower_bound=found.lower_bound,
            evidence=evidence.renamed(problem.graph.labels),
            attempt=attempt if attempt and attempt.k < coloring.k else None,
            details=dict(job.details),
            events=events,
        )


def _first_evidence(problem: Problem, bound: float) -> Evidence:
    """Return the reason for the bound that a search starts with."""
    if bound == -math.inf:
        return Evidence("none", "no lower bound is known")
    if not problem.is_plain:
        return Evidence("problem", f"the bound that {type(problem).__name__} gives")
    graph = problem.graph
    first = int(graph.degrees.argmax()) if graph.n else None
    return Evidence.of_clique([] if first is None else [first, *graph.neighbors(first)[:1]])
