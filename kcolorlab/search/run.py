"""Running a search in short slices: step by step with `Run`, or to its end with `solve`."""

import dataclasses
import math
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, nullcontext
from typing import Any

from kcolorlab.core.checks import one_of, real, seed_or_new, whole
from kcolorlab.core.coloring import Coloring, check_proper, with_colors
from kcolorlab.core.problem import Problem, as_problem
from kcolorlab.jit.ahead import usable_cores
from kcolorlab.jit.decorators import now
from kcolorlab.kernels.primitives.arrays import NEVER
from kcolorlab.search.algorithm import Algorithm, algorithm_for, fields_of
from kcolorlab.search.driver import Driver
from kcolorlab.search.interrupts import on_interrupt
from kcolorlab.search.job import Job, search_rng
from kcolorlab.search.progress import ProgressBar
from kcolorlab.search.result import Event, Result
from kcolorlab.search.stop import Stop

Around = Callable[[], AbstractContextManager[Any]]

_SLICE_SECONDS = 0.01
_LEAST_WORK, _FIRST_WORK, _MOST_WORK = 10**4, 2 * 10**6, 5 * 10**7


class Run:
    """A search that can be stepped, changed and looked at as it goes.

    The arguments are those of `solve`. One thread may step a run while others call its methods.

    >>> import kcolorlab as kc
    >>> run = kc.Run(kc.generators.gnp(100, 0.5, seed=1), kc.IteratedGreedy(), seed=1)
    >>> run.step(100)
    >>> run.set(mix={"reverse": 1})
    >>> run.step(50)
    >>> run.result().iterations
    150
    """

    def __init__(
        self,
        graph: Any,
        algorithm: Algorithm | str | None = None,
        *,
        seconds: float | None = None,
        iterations: int | None = None,
        stall: int | None = None,
        target: float | None = None,
        seed: int | None = None,
        initial: Any = None,
        workers: int | None = None,
        proximity: bool = False,
    ) -> None:
        self.problem = as_problem(graph)
        self.graph = self.problem.graph
        self.seed = seed_or_new(seed)
        if proximity and self.graph.hidden is None:
            raise ValueError("proximity=True needs a graph with a hidden coloring")
        stop = Stop(seconds=seconds, iterations=iterations, stall=stall, target=target)
        algorithm, rng = algorithm_for(self.problem, algorithm), search_rng(self.seed)
        workers = usable_cores() if workers is None else whole("workers", workers, 1)
        self._job = Job(self.problem, algorithm, rng, initial=initial, stop=stop, workers=workers)
        self._clock = self._job._found.clock
        self._driver, self._traces_proximity = Driver(self._job), proximity
        if proximity:
            self._driver.found.meter.max_events = 1  # Pause at a gain, with its coloring at hand.
        self._changes: list[tuple[int, dict[str, Any]]] = []
        self._work = _FIRST_WORK
        self._reason: str | None = None
        self._lock, self._turnstile = threading.Lock(), threading.Lock()

    @property
    def algorithm(self) -> Algorithm:
        """The algorithm, with any changes made by `set`."""
        return self._job.algorithm

    @property
    def iterations(self) -> int:
        """The iterations done so far."""
        return self._job.iterations

    @property
    def seconds(self) -> float:
        """The time spent searching so far, without pauses and compiling."""
        return self._clock.total

    @property
    def k(self) -> int | None:
        """The colors of the best coloring so far, or None before the first."""
        return self._job.k if self._job.k <= self.graph.n else None

    @property
    def cost(self) -> float | None:
        """The least cost so far, or None before the first coloring."""
        return None if self.k is None else self._job.cost

    @property
    def done(self) -> bool:
        """Whether the algorithm has ended, or met a limit given to this run."""
        return self._driver.reason() is not None

    @property
    def details(self) -> dict[str, Any]:
        """The algorithm's own counts, as in `Result.details`, without the cost of a result."""
        return dict(self._job.details)

    @property
    def events(self) -> list[Event]:
        """The rows of the trace, as in `Result.events`, without the cost of a result."""
        return self._driver.found.trace()

    @property
    def current(self) -> Coloring:
        """The coloring that the search is at, which may be later than its best."""
        with self._turn():
            if (coloring := self._driver.found.current()) is not None:
                return coloring
        return self.result().coloring

    @property
    def last_pass(self) -> dict[str, Any]:
        """The latest `iteration`, and the colors `after` it, as a list by vertex number.

        `IteratedGreedy` adds the colors `before`, the `reordering`, the vertices in their `order`,
        and whether the pass was `first_fit` and nothing else.
        """
        with self._turn():
            iteration, told = self.iterations, self._job.last_pass()
        return {"iteration": iteration} | (told or {"after": self.current.colors.tolist()})

    @property
    def changes(self) -> list[tuple[int, dict[str, Any]]]:
        """Each call of `set`, with the number of iterations done before it."""
        return list(self._changes)

    def step(
        self,
        iterations: int | None = None,
        *,
        seconds: float | None = None,
        target: float | None = None,
    ) -> None:
        """Go on for some iterations (one by default) or seconds, whichever end first.

        The step also ends as soon as the cost is down to `target`, and the run can go on.
        The limits given to the run hold; the algorithm's default limits do not.
        """
        if iterations is None:
            iterations = 1 if seconds is None else NEVER
        pause_at = min(self.iterations + whole("iterations", iterations), NEVER)
        until = float("inf") if seconds is None else self.seconds + real("seconds", seconds)
        target = -math.inf if target is None else Stop(target=target).target
        self._reason = self._go(pause_at, until, target, nullcontext, ProgressBar(False))

    def finish(self, *, progress: bool | None = None, around: Around = nullcontext) -> Result:
        """Go on to the limits, and return the result. Ctrl-C returns the best so far.

        Each slice of some 10 ms runs inside `with around():`, which may wait off the run's clock.
        """
        budget, given = self._driver.budget, self._job.stop
        try:
            with on_interrupt(self.interrupt), closing(ProgressBar(progress)) as bar:
                budget.stop = given._or(self.algorithm.default_stop(self._job.graph, given.target))
                self._reason = self._go(NEVER, math.inf, -math.inf, around, bar)
        except KeyboardInterrupt:
            if self.k is None and not self.iterations:
                raise
            self._reason = "interrupted"
        finally:
            budget.stop = given
        return self.result()

    def interrupt(self) -> None:
        """Make `step` or `finish` return after the slice at hand. Any thread may call this."""
        self._clock.interrupted = True

    def set(self, **parameters: Any) -> None:
        """Change parameters of the algorithm, from the next iteration on."""
        live = [field.name for field in fields_of(self.algorithm) if field.metadata.get("live")]
        for name in parameters:
            if name not in live:
                if name not in self.algorithm.parameters and live:
                    one_of(self.algorithm.name, "parameter", name, live)
                raise ValueError(f"{name} of {self.algorithm.name} cannot change during a run")
        with self._turn():
            self._job.algorithm = dataclasses.replace(self._job.algorithm, **parameters)  # type: ignore[type-var]
            changed = {name: getattr(self.algorithm, name) for name in parameters}
            self._changes.append((self.iterations, changed))

    def result(self) -> Result:
        """Return the best coloring so far, verified. The run can go on afterwards."""
        with self._turn():
            reason = self._reason or self._driver.reason() or "paused"
            return self._driver.result(reason, self.seed)

    def _go(
        self, pause_at: int, until: float, target: float, around: Around, bar: ProgressBar
    ) -> str | None:
        """Run slices, and return the reason to stop, or None for a pause."""
        driver, self._reason = self._driver, None
        try:
            while not (reason := driver.reason()):
                if self._clock.interrupted:
                    return (reason := "interrupted")
                is_over = self.iterations >= pause_at or self.seconds >= until
                if driver.started and (is_over or self._job.cost <= target):
                    return None
                with around(), self._turn():
                    self._slice(pause_at, target)
                bar.update(self.seconds, self._progress)
            return reason
        except BaseException:
            reason = "error"
            raise
        finally:
            self._clock.interrupted = False
            for callback in self._clock.on_rest.copy():
                with self._turn(), self._clock:
                    callback(reason)

    def _slice(self, pause_at: int, target: float) -> None:
        events = self._driver.found.events
        began, known = self.seconds, len(events)
        with self._clock:
            left = self._driver.advance(self._work, pause_at=pause_at, target=target)
        if left <= 0:
            pace = _SLICE_SECONDS / max(self.seconds - began, _SLICE_SECONDS / 4)
            self._work = min(max(int(self._work * pace), _LEAST_WORK), _MOST_WORK)
        if self._traces_proximity and len(events) > known and (best := self._job.best):
            assert self.graph.hidden is not None
            events[-1] = events[-1]._replace(proximity=best.proximity(self.graph.hidden))

    @contextmanager
    def _turn(self) -> Iterator[None]:
        # A waiting thread holds the turnstile, so the searching one cannot keep retaking the lock.
        with self._turnstile:
            self._lock.acquire()
        try:
            yield
        finally:
            self._lock.release()

    def _progress(self) -> tuple[str, float | None]:
        """Return the bar's text, and the share of the limits that is used."""
        stop = self._driver.budget.stop
        limits = (self.seconds, stop.seconds), (self.iterations, stop.iterations)
        share = max((min(used / limit, 1.0) for used, limit in limits if limit), default=None)
        return f"{self.algorithm.name}: {self._in_words()}, {self.seconds:.0f} s", share

    def _in_words(self) -> str:
        best = "no coloring yet" if self.cost is None else self.problem.in_words(self.cost)
        return f"{best} after {self.iterations:,} iterations"

    def __repr__(self) -> str:
        return f"<Run: {self.algorithm.name}, {self._in_words()}>"


def solve(
    graph: Any,
    algorithm: Algorithm | str | None = None,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    stall: int | None = None,
    target: float | None = None,
    seed: int | None = None,
    initial: Any = None,
    workers: int | None = None,
    proximity: bool = False,
    progress: bool | None = None,
) -> Result:
    """Color a graph, and return the verified result. Ctrl-C returns the best so far.

    Args:
        graph: a `Graph`, a networkx graph, a dict of neighbors, a list of edges, an adjacency
            matrix or a DataFrame, to color with the fewest colors; or a `Problem`.
        algorithm: an algorithm, or its name in `ALGORITHMS`. The default is the problem's own.
            For a graph that is `Portfolio`, which needs no tuning, and may improve with a release.
        seconds: stop after this time, not counting that of compiling.
        iterations: stop after this many of the algorithm's own unit.
        stall: stop after this many iterations without progress.
        target: stop at this cost or less, which for a graph is a number of colors. Without one
            of the three limits above, the algorithm's default limits hold.
        seed: the same seed and counted limits give the same coloring. One is drawn if None.
        initial: a coloring or a result to start from. Nothing costlier is ever returned.
        workers: the threads of a parallel algorithm, by default one a core. It changes the
            speed, never the result.
        proximity: add the proximity to the hidden coloring to the trace.
        progress: show a bar after a second; by default, in a terminal or a notebook.

    >>> import networkx as nx
    >>> solve(nx.petersen_graph(), seed=1).k
    3
    """
    problem, seed = as_problem(graph), seed_or_new(seed)
    algorithm = algorithm_for(problem, algorithm)
    limits: dict[str, Any] = {"seconds": seconds, "iterations": iterations, "stall": stall}
    workers = None if workers is None else whole("workers", workers, 1)
    if problem.is_plain and initial is None and target is None and not proximity:
        Stop(**limits)  # Bad limits are an error, though none is needed.
        if result := _without_a_run(problem, algorithm, seed):
            return result
    options = {"seed": seed, "initial": initial, "workers": workers, "proximity": proximity}
    return Run(problem, algorithm, target=target, **limits, **options).finish(progress=progress)


def _without_a_run(problem: Problem, algorithm: Algorithm, seed: int) -> Result | None:
    """Return the result of a search so short that a run would cost many times as much."""
    began = now()
    if not (found := algorithm._at_once(problem.graph)) or not found.evidence:
        return None
    check_proper(problem.graph, found.colors)
    found.colors.flags.writeable, seconds = False, now() - began
    return Result(
        problem=problem,
        algorithm=algorithm,
        coloring=with_colors(problem.graph, found.colors, has_gaps=False),
        cost=found.k,
        iterations=0,
        seconds=seconds,
        seed=seed,
        reason="optimal",
        lower_bound=found.k,
        evidence=found.evidence,
        attempt=None,
        details={},
        events=[Event(0, seconds, found.k, found.k, found.source)],
    )
