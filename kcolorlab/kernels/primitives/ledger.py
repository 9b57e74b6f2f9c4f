"""What every search kernel shares with its driver: limits, the best coloring, and events.

A search kernel is `kernel(ledger, ...) -> bool`. It takes steps while `may_continue`, and returns
True once its task is done. Work is counted in rough nanoseconds, by formula and never by a clock.
Where a kernel pauses does not change what it finds. But the portfolio and the parallel searches
share out work in rounds, so a change to a formula changes their seeded results.
"""

from typing import NamedTuple

from kcolorlab.jit.decorators import inline
from kcolorlab.kernels.primitives.arrays import NEVER, Array, copy, ints, longs
from kcolorlab.kernels.primitives.state import Scalars

ABSENT = -1
EVENT_FIELDS = ("iteration", "k", "source", "score", "conflicts", "trying")
EVENT_CAPACITY = 256


class Meter(Scalars):
    best_k: int  # The colors of the best coloring; n + 1 while there is none.
    iteration: int = 0  # The steps taken.
    improved_at: int = 0  # The iteration of the latest progress.
    work: int = 0  # What is left of this slice.
    max_iteration: int = NEVER  # Pause at this iteration,
    max_stall: int = NEVER  # or after this many without progress,
    target: int = -1  # or at this many colors.
    events: int = 0  # The rows of `Ledger.events` that the driver has yet to read.
    max_events: int = EVENT_CAPACITY  # Pause when there are this many.


class Ledger(NamedTuple):
    """A kernel's budget, and its reports. `Job.drive` passes it as the first argument."""

    meter: Meter
    best: Array
    events: Array


def new_ledger(n: int) -> Ledger:
    """Return a ledger for a kernel that runs outside `Job.drive`. Set `meter.work` first."""
    return Ledger(Meter(best_k=n + 1), ints(n), longs(EVENT_CAPACITY, len(EVENT_FIELDS)))


@inline
def count_step(ledger: Ledger, work: int) -> None:
    """Count an iteration that took about `work` nanoseconds."""
    ledger.meter.iteration += 1
    ledger.meter.work -= work


@inline
def may_continue(ledger: Ledger) -> bool:
    """Whether the budget allows another step. If not, return False: you will be called again."""
    meter = ledger.meter
    return (
        (meter.work > 0)
        & (meter.iteration < meter.max_iteration)
        & (meter.iteration - meter.improved_at < meter.max_stall)
        & (meter.best_k > meter.target)
        & (meter.events < meter.max_events)
    )


@inline
def keep(ledger: Ledger, colors: Array, k: int) -> None:
    """Store a proper coloring with the colors 0 to k - 1 as the best."""
    copy(ledger.best, colors, len(ledger.best))
    ledger.meter.best_k = k


@inline
def log_progress(
    ledger: Ledger, source: int = 0, score: int = -1, conflicts: int = -1, trying: int = -1
) -> None:
    """Note that the search's own measure improved. A step may do this once. -1 is ABSENT."""
    meter = ledger.meter
    meter.improved_at = meter.iteration
    event = ledger.events[meter.events]
    event[0], event[1], event[2] = meter.iteration, meter.best_k, source
    event[3], event[4], event[5] = score, conflicts, trying
    meter.events += 1
