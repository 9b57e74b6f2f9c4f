"""Driving a search in short slices."""

import dataclasses
import os
import threading
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from kcolorlab._checks import one_of, real, whole
from kcolorlab._seeds import seed_or_new
from kcolorlab.coloring import Coloring
from kcolorlab.graph import Graph, as_graph, disguised
from kcolorlab.kernels.arrays import NEVER
from kcolorlab.kernels.jit import compile_seconds
from kcolorlab.search.algorithm import Algorithm, as_algorithm
from kcolorlab.search.interrupts import on_interrupt
from kcolorlab.search.job import Job
from kcolorlab.search.progress import ProgressBar, someone_is_watching
from kcolorlab.search.result import Event, Evidence, Result
from kcolorlab.search.stop import Stop

_SLICE_SECONDS = 0.01
_LEAST_WORK, _FIRST_WORK, _MOST_WORK = 10**4, 2 * 10**6, 5 * 10**7
_SEARCH_STREAM = 1  # Keeps a search's random numbers apart from a generator's with the same seed.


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
        algorithm: Algorithm,
        *,
        seconds: float | None = None,
        iterations: int | None = None,
        stall: int | None = None,
        target: int | None = None,
        seed: int | None = None,
        initial: Any = None,
        workers: int | None = None,
        proximity: bool = False,
    ) -> None:
        self.graph = as_graph(graph)
        self.seed = seed_or_new(seed)
        if proximity and self.graph.hidden is None:
            raise ValueError("proximity=True needs a graph with a hidden coloring")
        if isinstance(initial, Result):
            initial = initial.coloring
        self._stopwatch = _Stopwatch()
        self._job = Job(
            disguised(self.graph),
            as_algorithm(algorithm),
            rng=np.random.default_rng([self.seed, _SEARCH_STREAM]),
            initial=None if initial is None else Coloring(self.graph, initial),
            stop=Stop(seconds=seconds, iterations=iterations, stall=stall, target=target),
            clock=self._stopwatch.read,
            workers=(os.cpu_count() or 1) if workers is None else whole("workers", workers, 1),
        )
        weakref.finalize(self, self._job._release).atexit = False
        self._traces_proximity = proximity
        if proximity:
            self._job._at.max_events = 1  # Pause at each gain, while its coloring is at hand.
        self._changes: list[tuple[int, dict[str, Any]]] = []
        self._work = _FIRST_WORK
        self._reason: str | None = None
        self._interrupted = False
        self._lock, self._turnstile = threading.Lock(), threading.Lock()

    @property
    def algorithm(self) -> Algorithm:
        return self._job.algorithm

    @property
    def iterations(self) -> int:
        return int(self._job._at.iteration)

    @property
    def seconds(self) -> float:
        return self._stopwatch.total

    @property
    def k(self) -> int | None:
        """The fewest colors so far, or None before the first complete coloring."""
        return self._job._k if self._job._k <= self.graph.n else None

    @property
    def done(self) -> bool:
        """Whether the algorithm has ended, or met a limit given to this run."""
        return self._job._reason(self._job.stop, self.seconds) is not None

    @property
    def current(self) -> Coloring:
        """The coloring that the search is at, which may be later than its best."""
        with self._turn():
            colors = self._job._current()
            if colors is not None:
                return Coloring(self.graph, colors)
        return self.result().coloring

    @property
    def changes(self) -> list[tuple[int, dict[str, Any]]]:
        """Each call of `set`, with the number of iterations done before it."""
        return list(self._changes)

    def step(self, iterations: int | None = None, *, seconds: float | None = None) -> None:
        """Go on for some iterations (one by default) or seconds, whichever end first.

        The limits given to the run hold; the algorithm's default limits do not.
        """
        if iterations is None:
            iterations = 1 if seconds is None else NEVER
        pause_at = min(self.iterations + whole("iterations", iterations), NEVER)
        until = float("inf") if seconds is None else self.seconds + real("seconds", seconds)
        self._reason = self._go(self._job.stop, pause_at, until, shown=False)

    def finish(self, *, progress: bool | None = None) -> Result:
        """Go on to the limits, and return the result. Ctrl-C returns the best so far."""
        given = self._job.stop
        stop = given._or(self.algorithm.default_stop(self._job.graph, given.target))
        shown = someone_is_watching() if progress is None else progress
        try:
            with on_interrupt(self.interrupt):
                self._reason = self._go(stop, NEVER, float("inf"), shown=shown)
        except KeyboardInterrupt:
            if self.k is None and not self.iterations:
                raise
            self._reason = "interrupted"
        return self.result()

    def interrupt(self) -> None:
        """Make `step` or `finish` return after the slice at hand. Any thread may call this."""
        self._interrupted = True

    def set(self, **parameters: Any) -> None:
        """Change parameters of the algorithm, from the next iteration on."""
        live = [field.name for field in self.algorithm._fields() if field.metadata.get("live")]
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
            job = self._job
            events = [event for event in job._events if event.k <= self.graph.n]
            completion = job._completion()
            coloring = Coloring(self.graph, job._ledger.best if completion is None else completion)
            if completion is not None:
                events.append(Event(self.iterations, self.seconds, coloring.k, "greedy completion"))
            attempt = job._attempt()
            return Result(
                graph=self.graph,
                algorithm=job.algorithm,
                coloring=coloring,
                iterations=self.iterations,
                seconds=self.seconds,
                seed=self.seed,
                reason=self._reason or job._reason(job.stop, self.seconds) or "paused",
                lower_bound=job._lower_bound,
                evidence=job._evidence or _trivial_evidence(self.graph),
                attempt=attempt if attempt and attempt.k < coloring.k else None,
                details=dict(job.details),
                events=events,
            )

    def _go(self, stop: Stop, pause_at: int, until: float, *, shown: bool) -> str | None:
        """Run slices, and return the reason to stop, or None for a pause."""
        job = self._job
        bar = ProgressBar(self.algorithm.name, job.stop, shown=shown)
        self._reason = None
        try:
            while not (reason := job._reason(stop, self.seconds)):
                if self._interrupted:
                    return "interrupted"
                if job._steps is not None and (
                    self.iterations >= pause_at or self.seconds >= until
                ):
                    return None
                with self._turn():
                    job._limit(stop, pause_at)
                    self._slice()
                bar.update(self.seconds, self.iterations, self.k)
            return reason
        finally:
            self._interrupted = False
            bar.close()

    def _slice(self) -> None:
        job, began, known = self._job, self.seconds, len(self._job._events)
        job._at.work = self._work
        with self._stopwatch:
            job._advance()
        if job._at.work <= 0:
            pace = _SLICE_SECONDS / max(self.seconds - began, _SLICE_SECONDS / 4)
            self._work = min(max(int(self._work * pace), _LEAST_WORK), _MOST_WORK)
        if self._traces_proximity and len(job._events) > known and (best := job.best):
            assert self.graph.hidden is not None
            job._events[-1] = job._events[-1]._replace(proximity=best.proximity(self.graph.hidden))

    @contextmanager
    def _turn(self) -> Iterator[None]:
        # A waiting thread holds the turnstile, so the searching one cannot keep retaking the lock.
        with self._turnstile:
            self._lock.acquire()
        try:
            yield
        finally:
            self._lock.release()

    def __repr__(self) -> str:
        colors = "no coloring yet" if self.k is None else f"{self.k} colors"
        return f"<Run: {self.algorithm.name}, {colors} after {self.iterations:,} iterations>"


def _trivial_evidence(graph: Graph) -> Evidence:
    first = int(graph.degrees.argmax()) if graph.n else None
    clique = [] if first is None else [first, *graph.neighbors(first)[:1]]
    return Evidence.of_clique([graph.labels[vertex] for vertex in clique])


class _Stopwatch:
    """Adds up the time spent inside its blocks, less that of compiling."""

    def __init__(self) -> None:
        self.total = 0.0
        self._zero: float | None = None

    def read(self) -> float:
        if self._zero is None:
            return self.total
        return time.perf_counter() - compile_seconds() - self._zero

    def __enter__(self) -> None:
        self._zero = time.perf_counter() - compile_seconds() - self.total

    def __exit__(self, *_: object) -> None:
        self.total, self._zero = self.read(), None
