"""What a search has found so far. Its job writes here, and its driver reads."""

import contextlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from kcolorlab.core.coloring import Coloring, ColoringError, checked_partial
from kcolorlab.core.graph import as_held, is_dense
from kcolorlab.core.problem import Problem, bound_of, cost_of, plain_number
from kcolorlab.kernels.constructive.squeeze import squeezed
from kcolorlab.kernels.primitives.adjacency import conflicts_in
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, ints
from kcolorlab.kernels.primitives.ledger import new_ledger
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.search.result import Attempt, Event
from kcolorlab.search.stop import Clock

View = Callable[[], Any]  # Returns a color for each vertex, or None.


class Findings:
    """The best coloring lies in the ledger, where a kernel for the fewest colors may replace it."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.problem, self.graph, self.clock = problem, problem.graph, clock
        self.is_plain = problem.is_plain
        self.most_colors = self.graph.n if self.is_plain else 2**31 - 1  # A problem may leave gaps.
        self.ledger = new_ledger(self.graph.n)
        self.meter = self.ledger.meter
        self.events: list[Event] = []
        self.lower_bound = bound_of(problem)
        self.evidence: Evidence | None = None
        self._cost = math.inf
        self.hide()

    def hide(self) -> None:
        """Drop the views of the search's state, which may refer back to its job."""
        self.shown: View = lambda: None
        self.attempted: Callable[[], tuple[int, Any]] = lambda: (0, None)

    @property
    def k(self) -> int:
        return int(self.meter.best_k)

    @property
    def cost(self) -> float:
        return k if self.is_plain and (k := self.k) <= self.graph.n else self._cost

    def keep(self, coloring: Coloring, source: str, **measures: int) -> None:
        """Take a verified coloring, unless it costs more than the best."""
        cost, best = cost_of(self.problem, coloring), self.cost
        if cost <= best:
            self.replace_best(coloring.colors, coloring.k, cost)
            if cost < best or measures:
                self.log(source, **measures)

    def replace_best(self, colors: Array, k: int, cost: float) -> None:
        self.ledger.best[:], self.meter.best_k, self._cost = colors, k, cost

    def log(self, source: str, **measures: int) -> None:
        self.meter.improved_at = iteration = int(self.meter.iteration)
        self.events.append(Event(iteration, self.clock(), self.k, self.cost, source, **measures))

    def raise_bound(self, bound: float, evidence: Evidence | None) -> None:
        if bound > self.lower_bound:
            self.lower_bound, self.evidence = plain_number(bound), evidence
            self.pause_at(bound)

    def pause_at(self, target: float) -> None:
        """Make kernels pause at that many colors. They have n + 1 before their first coloring."""
        if self.is_plain:
            self.meter.target = max(self.meter.target, int(min(target, self.graph.n)))

    def trace(self) -> list[Event]:
        """Return the events since the first coloring."""
        return [event for event in self.events if event.k <= self.graph.n]

    def best(self) -> Coloring | None:
        """Return the best coloring so far, verified again."""
        return self.problem.verified(self.ledger.best) if self.k <= self.graph.n else None

    def current(self) -> Coloring | None:
        """Return the coloring that the search shows, completed."""
        if (shown := self.shown()) is None:
            return None
        return self._completed(checked_partial(shown, self.graph.n, self.most_colors))

    def completion(self) -> Coloring | None:
        """Return that coloring if it beats the best, or a greedy one if there is neither."""
        coloring = self.current()
        if coloring is None and self.k > self.graph.n:
            return self._completed(ints(self.graph.n) + UNCOLORED)
        is_better = coloring is not None and cost_of(self.problem, coloring) < self.cost
        return coloring if is_better else None

    def _completed(self, partial: Array) -> Coloring | None:
        # A greedy completion may well break a problem's further rules.
        with contextlib.suppress(*([] if self.is_plain else [ColoringError])):
            return self.problem.verified(self.problem.complete(partial))
        return None

    def attempt(self) -> Attempt | None:
        """Return the near miss at a k below the best, with its conflicts counted."""
        k, given = self.attempted()
        if given is None or k >= self.k:
            return None
        colors = checked_partial(given, self.graph.n, k)
        if len(rest := np.flatnonzero(colors == UNCOLORED)):
            rng = np.zeros(1, np.uint64)  # Looking must not touch the run's random numbers.
            colors = squeezed(as_held(self.graph), colors, k, rest, rng, by_saturation=False)
        if is_dense(self.graph):
            conflicts = conflicts_in(as_held(self.graph).bits, colors)[0]
        else:
            alike = np.repeat(colors, self.graph.degrees) == colors[self.graph.csr[1]]
            conflicts = int(np.count_nonzero(alike)) // 2
        return Attempt(k, conflicts, colors) if conflicts else None
