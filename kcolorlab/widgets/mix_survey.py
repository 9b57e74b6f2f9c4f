"""Runs of iterated greedy over the triangle of largest : reverse : random."""

import math
import statistics
from collections.abc import Generator
from typing import Any

from kcolorlab import Graph, IteratedGreedy, Run
from kcolorlab.widgets.worker import SLICE_SECONDS, Job

Point = tuple[int, int, int]

CORNERS = ("largest", "reverse", "random")
PAPER: Point = (5, 5, 3)
SIDE = sum(PAPER)  # So that the paper's mix is a point of the grid.
POINTS = [(a, b, SIDE - a - b) for a in range(SIDE, -1, -1) for b in range(SIDE - a, -1, -1)]

_TRIAL_ITERATIONS = 300_000
_ITERATIONS_FOR_A_TARGET = 1000
_PATIENCE, _LEAST_LIMIT = 10, 100


def mix_at(point: Point) -> dict[str, int]:
    """Return the weights of a point, at a scale that suits sliders from 0 to 100."""
    scale = 10 if max(point) <= 10 else 5
    return {name: scale * part for name, part in zip(CORNERS, point, strict=True)}


class Survey:
    """Each point gets the same seeds, one seed over the whole triangle at a time.

    A target or a limit that is not given comes from trial runs of the paper's mix.
    """

    def __init__(self, graph: Graph, seeds: range, target: int | None, limit: int | None) -> None:
        self._graph, self._seeds, self.target, self.limit = graph, seeds, target, limit
        self.outcomes: dict[Point, list[dict[str, Any]]] = {point: [] for point in POINTS}
        outwards = sorted(POINTS, key=lambda point: math.dist(point, PAPER))
        self.plan, self.finished = [(point, seed) for seed in seeds for point in outwards], 0

    def median(self, point: Point) -> float | None:
        """Return the median iterations so far. A miss counts as infinitely many."""
        runs = self.outcomes[point]
        efforts = [run["iterations"] if run["reached"] else math.inf for run in runs]
        return statistics.median_low(efforts) if efforts else None

    def running(self) -> Job:
        """Do the runs that are left."""
        if self.target is None:
            trials = yield from self._runs(PAPER, self._seeds, _ITERATIONS_FOR_A_TARGET)
            self.target = max(1, *(trial["k"] for trial in trials))
        if self.limit is None:
            trials = yield from self._runs(PAPER, self._seeds, _TRIAL_ITERATIONS)
            if not (efforts := [trial["iterations"] for trial in trials if trial["reached"]]):
                raise ValueError(
                    f"50:50:30 got to {min(trial['k'] for trial in trials)} colors, not "
                    f"{self.target}, in {_TRIAL_ITERATIONS:,} iterations at most; "
                    "give mix_map a higher target=, or a limit as iterations="
                )
            rough = max(_PATIENCE * statistics.median_low(efforts), _LEAST_LIMIT)
            self.limit = round(rough, 2 - len(str(rough)))
        for point, seed in self.plan[self.finished :]:
            self.outcomes[point] += yield from self._runs(point, [seed], self.limit)
            self.finished += 1

    def _runs(self, point: Point, seeds: Any, limit: Any) -> Generator[float, None, list[Any]]:
        algorithm, outcomes = IteratedGreedy(mix=mix_at(point)), []
        for seed in seeds:
            run = Run(self._graph, algorithm, seed=seed, target=self.target, iterations=limit)
            while not run.done:
                run.step(seconds=SLICE_SECONDS)
                yield 0
            result = run.result()
            outcome = {"seed": seed, "k": result.k, "iterations": result.iterations}
            outcomes.append(mix_at(point) | outcome | {"reached": result.reason == "target"})
        return outcomes
