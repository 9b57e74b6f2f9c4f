"""Running one job as a part of another."""

from __future__ import annotations

from collections.abc import Generator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from kcolorlab.kernels.arrays import UNCOLORED, Array
from kcolorlab.kernels.ledger import ABSENT
from kcolorlab.search.algorithm import PAUSE
from kcolorlab.search.budget import Budget
from kcolorlab.search.driver import Driver
from kcolorlab.search.findings import Findings

if TYPE_CHECKING:
    from kcolorlab.search.job import Job


class Outcome(NamedTuple):
    """How delegated work went. `k` is the fewest colors of the whole job after it."""

    iterations: int
    seconds: float
    k: int
    reason: str


def run_part(
    job: Job, part: Job, beside: Array | None, *, stalls_alone: bool
) -> Generator[object, None, Outcome]:
    found, inner, meter = job._found, part._found, job._found.meter
    driver, budget = Driver(part), Budget(part.stop, found.clock)
    first, fixed = job.iterations, 0 if beside is None else int(beside.max()) + 1
    if beside is None:
        inner.raise_bound(found.lower_bound, found.evidence)
        found.attempted = lambda: inner.attempted()
    if part.initial is not None and fixed + part.initial.k >= job.k:
        inner.events.clear()

    def whole(colors: Array) -> Array:
        if beside is None:
            return colors
        merged = beside.copy()
        merged[beside == UNCOLORED] = np.where(colors == UNCOLORED, UNCOLORED, colors + fixed)
        return merged

    found.shown = lambda: beside if (shown := inner.shown()) is None else whole(shown)
    while not (reason := driver.reason(budget)):
        pause_at = int(meter.max_iteration)
        if not stalls_alone:
            pause_at = min(pause_at, int(meter.improved_at) + int(meter.max_stall))
        inner.meter.max_events = meter.max_events
        meter.work = driver.advance(
            budget, meter.work, pause_at=pause_at - first, target=meter.target - fixed
        )
        _merge(found, inner, first, fixed, whole(inner.ledger.best) if inner.events else None)
        job.details.update(part.details)
        if beside is None:
            found.raise_bound(inner.lower_bound, inner.evidence)
        if stalls_alone:
            meter.improved_at = meter.iteration
        if not driver.reason(budget):
            yield PAUSE
    if (colors := inner.completion()) is not None:
        part.offer(colors, "greedy completion")
    _merge(found, inner, first, fixed, whole(inner.ledger.best))
    job.show(None)
    if beside is None:
        found.attempted = inner.attempted  # It outlives the part's driver.
    return Outcome(part.iterations, budget.seconds, job.k, reason)


def _merge(found: Findings, inner: Findings, first: int, fixed: int, colors: Array | None) -> None:
    """Carry a part's news over. `colors` is its best coloring, as one of the whole graph."""
    meter, k, n = found.meter, found.k, inner.graph.n
    meter.iteration = first + inner.meter.iteration
    for event in inner.events:
        if event.k <= n and event.k + fixed < k:
            k, meter.improved_at = event.k + fixed, first + event.iteration
        trying = ABSENT if event.trying == ABSENT else event.trying + fixed
        found.events.append(event._replace(iteration=first + event.iteration, k=k, trying=trying))
    inner.events.clear()
    if colors is not None and inner.k <= n and inner.k + fixed <= found.k:
        found.ledger.best[:], meter.best_k = colors, inner.k + fixed
