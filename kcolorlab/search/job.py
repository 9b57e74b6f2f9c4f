"""One algorithm at work on one graph: what its `search` reads, and reports to."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from typing import Any
from weakref import WeakSet

import numpy as np

from kcolorlab.coloring import Coloring, ColoringError
from kcolorlab.graph import Graph, adjacency
from kcolorlab.kernels.arrays import NEVER, UNCOLORED, Array, ints
from kcolorlab.kernels.greedy import completed
from kcolorlab.kernels.ledger import new_ledger
from kcolorlab.search.algorithm import Algorithm
from kcolorlab.search.result import Attempt, Event, Evidence
from kcolorlab.search.stop import Stop

# Yielded by a search that counts its own iterations, to let the run look at its limits.
PAUSE = object()


class Job:
    """What `Algorithm.search` is given.

    Attributes:
        graph: the graph, without its name and hidden coloring. It has at least one edge.
        rng: a numpy generator, seeded by the run. Draw all random numbers from it.
        initial: the `Coloring` to start from, or None.
        algorithm: the algorithm, with any changes made by `Run.set`.
        stop: the limits that the user gave.
        details: counts of the algorithm's own, which the result reports.

    The underscored members are for the built-in algorithms.
    """

    def __init__(
        self,
        graph: Graph,
        algorithm: Algorithm,
        *,
        rng: np.random.Generator,
        initial: Coloring | None,
        stop: Stop,
        clock: Callable[[], float],
        workers: int,
    ) -> None:
        self.graph, self.algorithm, self.rng = graph, algorithm, rng
        self.initial, self.stop = initial, stop
        self.details: dict[str, Any] = {}
        self._clock, self._workers = clock, workers
        self._ledger = new_ledger(graph.n)
        self._at = self._ledger.at
        self._events: list[Event] = []
        self._lower_bound = 2 if graph.m else min(graph.n, 1)
        self._evidence: Evidence | None = None
        self._steps: Any = None
        self._parts: WeakSet[Job] = WeakSet()
        self._ended: str | None = None
        # A search sets these to views of its state, so that a run stopped early can use them.
        self._partial: Callable[[], Array | None] = lambda: None
        self._current: Callable[[], Array | None] = lambda: None
        self._attempt: Callable[[], Attempt | None] = lambda: None
        if initial is not None:
            self._offer(initial.colors, "initial")
        if graph.m == 0:
            self._offer(ints(graph.n), algorithm.name)

    @property
    def best(self) -> Coloring | None:
        """The best coloring so far, if there is one."""
        return Coloring(self.graph, self._ledger.best) if self._at.k <= self.graph.n else None

    @property
    def _k(self) -> int:
        return int(self._at.k)

    def _offer(self, colors: Array, source: str, **measures: int) -> None:
        """Take a proper coloring unless it has more colors than the best."""
        used = np.bincount(colors) > 0
        k = int(used.sum())
        if k <= self._at.k:
            gained = k < self._at.k
            self._ledger.best[:] = (np.cumsum(used) - 1)[colors]
            self._at.k = k
            if gained or measures:
                self._log(source, **measures)

    def _log(self, source: str, **measures: int) -> None:
        self._at.improved_at = self._at.iteration
        self._events.append(
            Event(int(self._at.iteration), self._clock(), self._k, source, **measures)
        )

    def _prove(self, lower_bound: int, evidence: Evidence | None) -> None:
        if lower_bound > self._lower_bound:
            self._lower_bound, self._evidence = int(lower_bound), evidence
            self._at.target = max(self._at.target, self._lower_bound)

    def _prove_by_exhaustion(self, k: int) -> None:
        text = f"an exhaustive search finds no {k - 1}-coloring"
        self._prove(k, Evidence("branch-and-bound", text, tuple(self.graph.labels)))

    def _call(self, kernel: Callable[..., bool], *args: Any, sources: Sequence[str] = ()) -> bool:
        """Run a search kernel until it pauses, and move its events to the trace."""
        at = self._at
        began, first = self._clock(), int(at.iteration)
        done = kernel(self._ledger, *args)
        if at.events:
            # Kernels read no clock, so an event's time is interpolated within the slice.
            pace = (self._clock() - began) / max(int(at.iteration) - first, 1)
            names = sources or (self.algorithm.name,)
            for iteration, k, source, *measures in self._ledger.events[: at.events].tolist():
                seconds = began + pace * (iteration - first)
                self._events.append(Event(iteration, seconds, k, names[source], *measures))
            at.events = 0
        return done

    def _drive(
        self, kernel: Callable[..., bool], *args: Any, sources: Sequence[str] = ()
    ) -> Generator[object, None, None]:
        """Run a search kernel until its task is done."""
        while not self._call(kernel, *args, sources=sources):
            yield PAUSE

    def _prepare(
        self, kernel: Callable[..., bool], *args: Any, iterations: int = NEVER
    ) -> Generator[object, None, None]:
        """Run a search kernel whose steps come before the algorithm's own, and do not count."""
        ledger = new_ledger(self.graph.n)
        ledger.at.max_iteration = iterations
        while True:
            ledger.at.work = self._at.work
            done = kernel(ledger, *args)
            self._at.work = ledger.at.work
            if done or ledger.at.iteration >= iterations:
                return
            yield PAUSE

    def _limit(self, stop: Stop, pause_at: int = NEVER) -> None:
        at = self._at
        at.max_iteration = min(pause_at, NEVER if stop.iterations is None else stop.iterations)
        at.max_stall = stop.stall or NEVER
        at.target = max(stop.target or 0, self._lower_bound)

    def _advance(self) -> None:
        """Let the search go on until it yields."""
        if self._steps is None:
            self._steps = self.algorithm.search(self)
            if not hasattr(self._steps, "__next__"):
                raise TypeError(f"{self.algorithm.name}.search must yield, not return, colorings")
        self._ended = "interrupted"  # A generator that raises cannot go on.
        try:
            found = next(self._steps)
        except StopIteration as end:
            self._ended = end.value if isinstance(end.value, str) else "finished"
            return
        self._ended = None
        if found is PAUSE:
            return
        self._at.iteration = min(self._at.iteration + 1, self._at.max_iteration)
        if found is not None:
            found = getattr(found, "coloring", found)  # Another algorithm's result will do.
            try:
                self._offer(Coloring(self.graph, found).colors, self.algorithm.name)
            except ColoringError as error:
                raise ColoringError(f"{self.algorithm.name} gave a bad coloring: {error}") from None

    def _reason(self, stop: Stop, seconds: float) -> str | None:
        """Return why the search is over under these limits, or None if it is not."""
        at = self._at
        if at.k <= min(stop.target or -1, self.graph.n):
            return "target"
        if at.k <= self._lower_bound:
            return "optimal"
        if self._ended or self._steps is None:
            return self._ended
        if stop.iterations is not None and at.iteration >= stop.iterations:
            return "iterations"
        if stop.stall is not None and at.iteration - at.improved_at >= stop.stall:
            return "stall"
        return "seconds" if stop.seconds is not None and seconds >= stop.seconds else None

    def _release(self) -> None:
        """Drop the search. It refers back to its job, so it would linger until a collection."""
        for part in self._parts:
            part._release()
        self._steps, self._ended = None, self._ended or "interrupted"
        self._partial = self._current = self._attempt = lambda: None

    def _completion(self) -> Array | None:
        """Return the unfinished coloring, completed greedily, if that beats the best."""
        partial = self._partial()
        if partial is None:
            if self._at.k <= self.graph.n:
                return None
            partial = ints(self.graph.n) + UNCOLORED
        colors = completed(adjacency(self.graph), partial)
        return colors if np.count_nonzero(np.bincount(colors)) < self._at.k else None
