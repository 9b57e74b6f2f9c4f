"""The one place where a search is resumed and stopped: by itself, or as a part of another."""

from __future__ import annotations

import math
import weakref
from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from kcolorlab.core.coloring import ColoringError
from kcolorlab.core.problem import Problem, cost_of
from kcolorlab.kernels.primitives.arrays import NEVER, UNCOLORED, Array
from kcolorlab.kernels.primitives.ledger import ABSENT
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.search.algorithm import PAUSE
from kcolorlab.search.findings import Findings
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
        weakref.finalize(self, setattr, job, "last_pass", dict).atexit = False  # It holds the job.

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

    def within(
        self,
        outer: Job,
        stalls_alone: bool,
        fixed: int | None = None,
        after_each: Callable[[], None] = lambda: None,
    ) -> Generator[object, None, str]:
        """Advance within the slices of an outer job, and return why it ended.

        If it works toward the outer target, `fixed` is the number of colors beside its own.
        """
        meter, first = outer._found.meter, outer.iterations
        while not (reason := self.reason()):
            pause_at = int(meter.max_iteration)
            if not stalls_alone:
                pause_at = min(pause_at, int(meter.improved_at) + int(meter.max_stall))
            if fixed is not None:
                self.found.meter.max_events = meter.max_events
            target = -math.inf if fixed is None else meter.target - fixed
            meter.work = self.advance(meter.work, pause_at=pause_at - first, target=target)
            meter.iteration = first + self.job.iterations
            after_each()
            if stalls_alone:
                meter.improved_at = meter.iteration
            if not self.reason():
                yield PAUSE
        return reason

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


class PartOutcome(NamedTuple):
    """How delegated work went. `k` and `cost` are those of the whole job's best after it."""

    iterations: int
    seconds: float
    k: int
    reason: str
    cost: float


def run_part(
    job: Job, part: Job, beside: Array | None, *, stalls_alone: bool
) -> Generator[object, None, PartOutcome]:
    """Run a part whose findings count as the job's."""
    found, inner, driver = job._found, part._found, Driver(part)
    first, fixed = job.iterations, 0 if beside is None else int(beside.max()) + 1
    if beside is None:
        inner.raise_bound(found.lower_bound, found.evidence)
        found.attempted = lambda: inner.attempted()
    if part.initial is not None and fixed + part.cost >= job.cost:
        inner.events.clear()

    def whole(colors: Array) -> Array:
        if beside is None:
            return colors
        merged = beside.copy()
        merged[beside == UNCOLORED] = np.where(colors == UNCOLORED, UNCOLORED, colors + fixed)
        return merged

    def carry_over() -> None:
        _merge(found, inner, first, fixed, whole(inner.ledger.best) if inner.events else None)
        job.details.update(part.details)
        if beside is None:
            found.raise_bound(inner.lower_bound, inner.evidence)

    found.shown = lambda: beside if (shown := inner.shown()) is None else whole(shown)
    reason = yield from driver.within(job, stalls_alone, fixed, carry_over)
    if (coloring := inner.completion()) is not None:
        inner.keep(coloring, "greedy completion")
    _merge(found, inner, first, fixed, whole(inner.ledger.best))
    job.show(None)
    if beside is None:
        found.attempted = inner.attempted  # It outlives the part's driver.
    return PartOutcome(part.iterations, driver.budget.seconds, job.k, reason, job.cost)


def _merge(found: Findings, inner: Findings, first: int, fixed: int, colors: Array | None) -> None:
    """Carry a part's news over. `colors` is its best coloring, as one of the whole graph."""
    k, cost, n = found.k, found.cost, inner.graph.n
    for event in inner.events:
        iteration = first + event.iteration
        if event.k <= n and event.cost + fixed < cost:
            k, cost, found.meter.improved_at = event.k + fixed, event.cost + fixed, iteration
        trying = ABSENT if event.trying == ABSENT else event.trying + fixed
        found.events.append(event._replace(iteration=iteration, k=k, cost=cost, trying=trying))
    inner.events.clear()
    if colors is not None and inner.k <= n and inner.cost + fixed <= found.cost:
        found.replace_best(colors, inner.k + fixed, inner.cost + fixed)
