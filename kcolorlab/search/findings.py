"""What a search has found so far. Its job writes here, and its driver reads."""

from collections.abc import Callable
from typing import Any

import numpy as np

from kcolorlab.coloring import checked_partial
from kcolorlab.graph import Graph, adjacency
from kcolorlab.kernels.arrays import UNCOLORED, Array, ints
from kcolorlab.kernels.greedy import completed
from kcolorlab.kernels.ledger import new_ledger
from kcolorlab.kernels.squeeze import squeezed
from kcolorlab.search.result import Attempt, Event, Evidence

View = Callable[[], Any]  # Returns a color for each vertex, or None.


class Findings:
    def __init__(self, graph: Graph, clock: Callable[[], float]) -> None:
        self.graph, self.clock = graph, clock
        self.ledger = new_ledger(graph.n)
        self.meter = self.ledger.meter
        self.events: list[Event] = []
        self.lower_bound = 2 if graph.m else min(graph.n, 1)
        self.evidence: Evidence | None = None
        self.hide()

    def hide(self) -> None:
        """Drop the views of the search's state, which may refer back to its job."""
        self.shown: View = lambda: None
        self.attempted: Callable[[], tuple[int, Any]] = lambda: (0, None)

    @property
    def k(self) -> int:
        return int(self.meter.best_k)

    def keep(self, colors: Array, source: str, **measures: int) -> None:
        """Take a proper coloring, numbered without gaps, unless it is worse than the best."""
        k, best_k = int(colors.max(initial=-1)) + 1, self.k
        if k <= best_k:
            self.ledger.best[:], self.meter.best_k = colors, k
            if k < best_k or measures:
                self.log(source, **measures)

    def log(self, source: str, **measures: int) -> None:
        self.meter.improved_at = iteration = int(self.meter.iteration)
        self.events.append(Event(iteration, self.clock(), self.k, source, **measures))

    def raise_bound(self, bound: int, evidence: Evidence | None) -> None:
        if bound > self.lower_bound:
            self.lower_bound, self.evidence = int(bound), evidence
            self.meter.target = max(self.meter.target, self.lower_bound)

    def current(self) -> Array | None:
        """Return the coloring that the search shows, completed greedily."""
        if (shown := self.shown()) is None:
            return None
        return completed(adjacency(self.graph), checked_partial(shown, self.graph.n))

    def completion(self) -> Array | None:
        """Return that coloring if it beats the best, or a greedy one if there is neither."""
        colors, n = self.current(), self.graph.n
        if colors is None and self.k > n:
            return completed(adjacency(self.graph), ints(n) + UNCOLORED)
        better = colors is not None and np.count_nonzero(np.bincount(colors)) < self.k
        return colors if better else None

    def attempt(self) -> Attempt | None:
        """Return the near miss at a k below the best, with its conflicts counted."""
        k, given = self.attempted()
        if given is None or k >= self.k:
            return None
        colors = checked_partial(given, self.graph.n, k)
        if len(rest := np.flatnonzero(colors == UNCOLORED)):
            rng = np.zeros(1, np.uint64)  # Looking must not touch the run's random numbers.
            colors = squeezed(adjacency(self.graph), colors, k, rest, rng, by_saturation=False)
        alike = np.repeat(colors, self.graph.degrees) == colors[self.graph.csr[1]]
        conflicts = int(np.count_nonzero(alike)) // 2
        return Attempt(k, conflicts, colors) if conflicts else None
