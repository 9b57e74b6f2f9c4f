"""Runs of iterated greedy over the triangle of largest : reverse : random."""

import math
import statistics
from collections import deque
from collections.abc import Generator, Iterator
from typing import NamedTuple

from kcolorlab import Graph, IteratedGreedy, Result, Run
from kcolorlab.widgets.widget import SLICE_SECONDS

Point = tuple[int, int, int]

CORNERS = ("largest", "reverse", "random")
PAPER: Point = (5, 5, 3)
SIDE = sum(PAPER)  # So that the paper's mix is a point of the grid.
POINTS = [(a, b, SIDE - a - b) for a in range(SIDE, -1, -1) for b in range(SIDE - a, -1, -1)]

_TRIAL_ITERATIONS = 300_000
_ITERATIONS_FOR_A_TARGET = 1000
_PATIENCE, _LEAST_LIMIT = 10, 100


class Outcome(NamedTuple):
    seed: int
    k: int
    iterations: int
    reached: bool


def mix_at(point: Point) -> dict[str, int]:
    """Return the weights of a point, at a scale that suits sliders from 0 to 100."""
    scale = 10 if max(point) <= 10 else 5
    return {name: scale * part for name, part in zip(CORNERS, point, strict=True)}


class Survey:
    """Each point gets the same seeds, one seed over the whole triangle at a time.

    A target or a limit that is not given comes from trial runs of the paper's mix.
    """

    def __init__(
        self, graph: Graph, *, seed: int, runs: int, target: int | None, limit: int | None
    ) -> None:
        self.target, self.limit = target, limit
        self.outcomes: dict[Point, list[Outcome]] = {point: [] for point in POINTS}
        self.total = runs * len(POINTS)
        self._graph, self._seeds = graph, range(seed, seed + runs)
        outwards = sorted(POINTS, key=lambda point: math.dist(point, PAPER))
        self._waiting = deque((point, seed) for seed in self._seeds for point in outwards)
        self._slices = self._all_slices()

    @property
    def finished(self) -> int:
        return self.total - len(self._waiting)

    def advance(self) -> None:
        """Do one slice of one run."""
        try:
            next(self._slices, None)
        except Exception:
            self._slices = self._all_slices()
            raise

    def median(self, point: Point) -> float | None:
        """Return the median iterations so far. A miss counts as infinitely many."""
        efforts = [run.iterations if run.reached else math.inf for run in self.outcomes[point]]
        return statistics.median_low(efforts) if efforts else None

    def _all_slices(self) -> Iterator[None]:
        if self.target is None:
            trials = yield from self._trials(_ITERATIONS_FOR_A_TARGET)
            self.target = max(1, *(trial.k for trial in trials))
        target = self.target
        if self.limit is None:
            trials = yield from self._trials(_TRIAL_ITERATIONS)
            self.limit = _limit_after(trials, target)
        while self._waiting:
            point, seed = self._waiting[0]
            result = yield from self._run(point, seed, self.limit)
            outcome = Outcome(seed, result.k, result.iterations, result.k <= target)
            self.outcomes[point].append(outcome)
            self._waiting.popleft()

    def _trials(self, limit: int) -> Generator[None, None, list[Result]]:
        trials = []
        for seed in self._seeds:
            trials.append((yield from self._run(PAPER, seed, limit)))
        return trials

    def _run(self, point: Point, seed: int, limit: int) -> Generator[None, None, Result]:
        algorithm = IteratedGreedy(mix=mix_at(point))
        run = Run(self._graph, algorithm, seed=seed, target=self.target, iterations=limit)
        while not run.done:
            run.step(seconds=SLICE_SECONDS)
            yield
        return run.result()


def _limit_after(trials: list[Result], target: int) -> int:
    efforts = [trial.iterations for trial in trials if trial.k <= target]
    if not efforts:
        raise ValueError(
            f"50:50:30 got to {min(trial.k for trial in trials)} colors, not {target}, in "
            f"{max(trial.iterations for trial in trials):,} iterations; "
            "give mix_map a higher target=, or a limit as iterations="
        )
    rough = max(_PATIENCE * statistics.median_low(efforts), _LEAST_LIMIT)
    return round(rough, 2 - len(str(rough)))
