"""Running one job as a part of another."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array
from kcolorlab.kernels.primitives.ledger import ABSENT
from kcolorlab.search.algorithm import PAUSE
from kcolorlab.search.driver import Driver
from kcolorlab.search.findings import Findings

if TYPE_CHECKING:
    from kcolorlab.search.job import Job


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
    reason = yield from run_slices(job, driver, stalls_alone, fixed, carry_over)
    if (coloring := inner.completion()) is not None:
        inner.keep(coloring, "greedy completion")
    _merge(found, inner, first, fixed, whole(inner.ledger.best))
    job.show(None)
    if beside is None:
        found.attempted = inner.attempted  # It outlives the part's driver.
    return PartOutcome(part.iterations, driver.budget.seconds, job.k, reason, job.cost)


def run_slices(
    job: Job,
    driver: Driver,
    stalls_alone: bool,
    fixed: int | None = None,
    after_each: Callable[[], None] = lambda: None,
) -> Generator[object, None, str]:
    """Advance a part within the job's slices, and return why it ended.

    If the part works toward the job's target, `fixed` is the number of colors beside its own.
    """
    meter, first = job._found.meter, job.iterations
    while not (reason := driver.reason()):
        pause_at = int(meter.max_iteration)
        if not stalls_alone:
            pause_at = min(pause_at, int(meter.improved_at) + int(meter.max_stall))
        if fixed is not None:
            driver.found.meter.max_events = meter.max_events
        target = -math.inf if fixed is None else meter.target - fixed
        meter.work = driver.advance(meter.work, pause_at=pause_at - first, target=target)
        meter.iteration = first + driver.job.iterations
        after_each()
        if stalls_alone:
            meter.improved_at = meter.iteration
        if not driver.reason():
            yield PAUSE
    return reason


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
