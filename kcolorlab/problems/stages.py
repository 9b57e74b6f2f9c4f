"""The stages that the variants' searches are made of.

A stage yields before each round. Once its limits are met it yields no more, so that the search
can turn what it has into an answer before the run ends.
"""

import contextlib
import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from kcolorlab import ColoringError, Graph, Portfolio, Run
from kcolorlab.kit import Array, new_ledger, new_rng
from kcolorlab.search import PAUSE, Job, Steps

MOST_ROUNDS = 300
_ROUND = 10**7  # Of work: about 10 ms.
_LEAST_PATIENCE, _MOST_PATIENCE = 2, 60
_SIZE_PER_ROUND = 50
_CHECKED_PER_ROUND = 20_000  # Vertices and edges. Checking them takes a few hundredths of a round.
_SECONDS_TO_ANSWER, _GRACE_SECONDS, _GRACE_ROUNDS = 0.05, 0.25, 50
_SIZE_A_SECOND = 2 * 10**7  # How fast a search fills its tables, which cannot be cut short.


def seconds_left(job: Job) -> float:
    left = job.share(1).seconds
    return math.inf if left is None else left


def is_spent(job: Job) -> bool:
    left = job.share(1)
    return job.interrupted or 0 in (left.seconds, left.iterations)


def can_begin(job: Job, size: int) -> bool:
    """Whether there is the time to set up a search of that size."""
    return size <= _SIZE_A_SECOND * (seconds_left(job) + _GRACE_SECONDS) and not is_spent(job)


def propose(job: Job, colors: Array) -> None:
    """Offer what a stage has reached, which need not be an answer to the job's problem yet."""
    with contextlib.suppress(ColoringError):
        job.offer(colors)


def rounds(
    job: Job,
    kernel: Callable[..., bool],
    *args: Any,
    size: int,
    best: Array | None = None,
    brief: bool = False,
) -> Steps:
    """Run a kernel, and return whether it finished. A brief stage always ends if it stalls.

    `size` is that of the problem, to which the patience is in proportion. `best` is where the
    kernel keeps its best colors.
    """
    ledger, rng = new_ledger(0), new_rng(job.rng)
    patience = min(max(size // _SIZE_PER_ROUND, _LEAST_PATIENCE), _MOST_PATIENCE)
    if brief:
        patience = max(patience // 6, 1)
    count, gained_in, interval = 0, 0, 1 + (job.graph.n + job.graph.m) // _CHECKED_PER_ROUND
    done = kernel(ledger, *args, rng)  # With no work to spend, this only asks.
    while not done and not is_spent(job):
        stalled = count - gained_in >= max(patience, gained_in) or count >= MOST_ROUNDS
        if stalled and (brief or not job.stop.is_finite):
            break
        if best is not None and count % interval == 0 and count - gained_in < interval:
            propose(job, best)
        yield PAUSE
        improved_at, ledger.meter.work = ledger.meter.improved_at, _ROUND
        done = kernel(ledger, *args, rng)
        count += 1
        job.count(int(not done), work=_ROUND)
        if ledger.meter.improved_at != improved_at:
            gained_in = count
    return done


def portfolio(
    job: Job,
    graph: Graph,
    *,
    target: int | None = None,
    k: int | None = None,
    read: Callable[[Array], Array] | None = None,
) -> Steps:
    """Return the `Result` of coloring a graph, down to `target`, or of deciding on `k` colors.

    `read` turns its colorings into colors to propose.
    """
    left, fewest = job.share(1), None
    run = Run(
        graph,
        Portfolio(k=k),
        seconds=left.seconds,
        iterations=0 if job.interrupted else left.iterations,
        stall=None if job.stop.is_finite else MOST_ROUNDS,
        target=target or None,
        seed=int(job.rng.integers(10**9)),
        workers=job.workers,
    )
    with contextlib.suppress(KeyboardInterrupt):  # While compiling, or pressed twice.
        run.step(0)
        while not (run.done or is_spent(job)):
            if read and run.k != fewest:
                fewest = run.k
                propose(job, read(run.result().coloring.colors))
            yield PAUSE
            before = run.iterations
            run.step(1, seconds=_SECONDS_TO_ANSWER)
            job.count(run.iterations - before)
    return run.result()


def complete(job: Job, kernel: Callable[..., bool], *args: Any) -> None:
    """Run a kernel without which there is no answer. After Ctrl-C it gets half a second."""
    ledger, rng, late = new_ledger(0), new_rng(job.rng), 0
    while not kernel(ledger, *args, rng):
        ledger.meter.work = _ROUND
        if (late := late + job.interrupted) > _GRACE_ROUNDS:
            raise KeyboardInterrupt


def waiting_for(job: Job, solver: Callable[..., Any], *args: Any, **options: Any) -> Any:
    """Return a library's answer, or None on Ctrl-C. The library ends in the background."""
    answer = ThreadPoolExecutor(1).submit(solver, *args, **options)
    while not job.interrupted:
        if wait([answer], _SECONDS_TO_ANSWER).done:
            return answer.result()
    return None
