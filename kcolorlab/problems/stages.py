"""The limits of a call, and the stages among which a variant's search shares them out.

A stage yields before each round. Once its limits are met it yields no more, so that the search
can turn what it has into an answer before the run ends.
"""

import contextlib
import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

from kcolorlab import ColoringError, Graph, Portfolio, Result, Run, Stop
from kcolorlab.core import as_problem
from kcolorlab.jit import now
from kcolorlab.kit import Array, new_ledger, new_rng
from kcolorlab.problems.errors import unsolved
from kcolorlab.search import PAUSE, Job, Steps

Read = Callable[[Array], Array]

_MOST_ROUNDS = 300
_ROUND = 10**7  # Of work: about 10 ms.
_LEAST_PATIENCE, _MOST_PATIENCE = 2, 60
_SIZE_PER_ROUND = 50
_CHECKED_PER_ROUND = 20_000  # Vertices and edges. Checking them takes a few hundredths of a round.
_SECONDS_TO_ANSWER, _GRACE_SECONDS, _GRACE_ROUNDS = 0.05, 0.25, 50
_SIZE_A_SECOND = 2 * 10**7  # How fast a search fills its tables, which cannot be cut short.


class Limits:
    """They count from the call, so reading the input takes its part."""

    def __init__(self, seconds: float | None, iterations: int | None, seed: int | None) -> None:
        self._stop, self._seed = Stop(seconds=seconds, iterations=iterations), seed
        self._iterations, self._began = self._stop.iterations, now()

    def solve(self, given: Any, part: float = 1, **options: Any) -> Result:
        """Solve a problem or a graph with a part of what is left, and take off what that used."""
        problem: Any = as_problem(given)
        seconds = self._stop.seconds and max(self._stop.seconds - (now() - self._began), 0)
        run = Run(
            problem,
            seconds=seconds and part * seconds,
            iterations=self._iterations and math.ceil(part * self._iterations),
            stall=_MOST_ROUNDS if problem.is_plain and not self._stop.is_finite else None,
            seed=self._seed,
            **options,
        )
        try:
            result = run.finish()
        except ColoringError:
            if run.cost is not None or getattr(problem, "palette", None) is None:
                raise
            was_interrupted = run.details.get("interrupted", False)
            raise unsolved(problem._words, len(problem.palette), was_interrupted) from None
        left = self._iterations and self._iterations - result.iterations
        self._iterations, self._seed = 0 if result.reason == "interrupted" else left, result.seed
        return result


def seconds_left(job: Job) -> float:
    left = job.share(1).seconds
    return math.inf if left is None else left


def can_begin(job: Job, size: int) -> bool:
    """Whether there is the time to set up a search of that size."""
    return size <= _SIZE_A_SECOND * (seconds_left(job) + _GRACE_SECONDS) and not job.spent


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
    while not done and not job.spent:
        stalled = count - gained_in >= max(patience, gained_in) or count >= _MOST_ROUNDS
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
    job: Job, graph: Graph, *, target: int = 0, k: int | None = None, read: Read | None = None
) -> Steps:
    """Return the `Result` of coloring a graph, down to `target`, or of deciding on `k` colors.

    `read` turns its colorings into colors to propose.
    """
    stall = job.stop.stall if job.stop.is_finite else _MOST_ROUNDS
    stop = replace(job.share(1), stall=stall, target=target or None)
    on_gain = (lambda colors: propose(job, read(colors))) if read else None
    return job.solve(graph, Portfolio(k=k), stop, on_gain=on_gain, wraps_up=True)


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
