"""The triangle of mixes, beside a mix widget."""

import math
import statistics
from collections.abc import Generator
from typing import Any

import ipywidgets
import numpy as np
import pandas
from matplotlib import colormaps
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm, to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from kcolorlab import IteratedGreedy, Run
from kcolorlab.core import as_graph, as_problem, seed_or_new, whole
from kcolorlab.plot.style import PALETTE
from kcolorlab.widgets.mix_widget import MixWidget
from kcolorlab.widgets.search import default_target
from kcolorlab.widgets.widget import STARTING, Json, Widget, action, in_turn
from kcolorlab.widgets.worker import SLICE_SECONDS, Job

Point = tuple[int, int, int]

CORNERS = ("largest", "reverse", "random")
PAPER: Point = (5, 5, 3)
SIDE = sum(PAPER)  # So that the paper's mix is a point of the grid.
POINTS = [(a, b, SIDE - a - b) for a in range(SIDE, -1, -1) for b in range(SIDE - a, -1, -1)]

_TRIAL_ITERATIONS = 300_000
_ITERATIONS_FOR_A_TARGET = 1000
_PATIENCE, _LEAST_LIMIT = 10, 100

_SHADES = colormaps["viridis_r"]
_PLACES = np.array([((c - b) / 2, a * math.sqrt(3) / 2) for a, b, c in POINTS])
_TURNS = np.pi * (np.arange(6) + 0.5) / 3
_HEXAGON = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]) / math.sqrt(3)


class MixMapWidget(Widget):
    """What `kc.widgets.mix_map` returns.

    Attributes:
        mix: the mix widget beside the map.
    """

    _view, _inches = "mix-map", (6, 4.6)

    def __init__(
        self,
        graph: Any,
        *,
        seed: int | None = None,
        target: int | None = None,
        runs: int = 3,
        iterations: int | None = None,
    ) -> None:
        """Map the iterations that each mix of largest, reverse and random needs to reach a target.

        A click on a point loads its mix into the mix widget beside the map, which is `.mix`.

        Args:
            graph: a `Graph`, a networkx graph or a dict of neighbors.
            seed: the first of the seeds that each mix gets. One is drawn if None.
            target: the colors to reach. By default they are those of the hidden coloring, or else
                those that 50:50:30 reaches in 1,000 iterations.
            runs: the runs of each mix. The map shows their median.
            iterations: the limit on a run; by default about ten times what 50:50:30 needs.
        """
        self._graph, seed = as_graph(graph), seed_or_new(seed)
        self._seeds = range(seed, seed + whole("runs", runs, 1, 1000))
        self._target = default_target(as_problem(self._graph), target)
        self._limit = None if iterations is None else whole("iterations", iterations, 1)
        self._outcomes: dict[Point, list[Json]] = {point: [] for point in POINTS}
        self._chosen: int | None = None
        self.mix = MixWidget(graph, seed=seed, target=target)
        self.mix._set_look({"picture": False})  # Beside the map it has no room.
        setup = {
            "places": _PLACES.tolist(),
            "hexagon": _HEXAGON.tolist(),
            "mixes": [list(mix_at(point).values()) for point in POINTS],
            "paper": POINTS.index(PAPER),
            "shades": [to_hex(shade) for shade in _SHADES(np.linspace(0, 1, 48))],
        }
        super().__init__(self._graph, setup)
        self.layout.flex, self.mix.layout.flex = "1 1 340px", "1.3 1 440px"
        self.layout.min_width = self.mix.layout.min_width = "0"
        side_by_side = {"flex_flow": "row wrap", "grid_gap": "6px", "max_width": "1400px"}
        self._both = ipywidgets.Box([self, self.mix], layout=side_by_side)

    @property
    @in_turn
    def result(self) -> pandas.DataFrame | None:
        """A row for each finished run, with its weights, or None before the first."""
        rows = [row for outcomes in self._outcomes.values() for row in outcomes]
        return pandas.DataFrame(rows) if rows else None

    @action
    def run(self) -> None:
        """Fill in the map, in the background."""
        self._start(self._surveying())

    def close(self) -> None:
        """Stop both threads and remove the views. `result` and `figure` remain."""
        super().close()
        if hasattr(self, "_both"):
            self.mix.close()
            self._both.close()

    @action
    def _choose(self, index: int) -> None:
        self._chosen = whole("point", index, 0, len(POINTS) - 1)
        self.mix._load(mix_at(POINTS[index]), self._target)

    def _publish(self) -> None:
        super()._publish()
        self.mix._publish()  # The map's thread loads a mix, and may not send it.

    def _surveying(self) -> Job:
        """Do the runs that are left, one seed over the whole triangle at a time."""
        if self._target is None:
            trials = yield from self._runs(PAPER, self._seeds, _ITERATIONS_FOR_A_TARGET)
            self._target = max(1, *(trial["k"] for trial in trials))
        if self._limit is None:
            trials = yield from self._runs(PAPER, self._seeds, _TRIAL_ITERATIONS)
            if not (efforts := [trial["iterations"] for trial in trials if trial["reached"]]):
                raise ValueError(
                    f"50:50:30 got to {min(trial['k'] for trial in trials)} colors, not "
                    f"{self._target}, in {_TRIAL_ITERATIONS:,} iterations at most; "
                    "give mix_map a higher target=, or a limit as iterations="
                )
            rough = max(_PATIENCE * statistics.median_low(efforts), _LEAST_LIMIT)
            self._limit = round(rough, 2 - len(str(rough)))
        for done, seed in enumerate(self._seeds):
            for point in sorted(POINTS, key=lambda point: math.dist(point, PAPER)):
                if len(self._outcomes[point]) == done:
                    self._outcomes[point] += yield from self._runs(point, [seed], self._limit)

    def _runs(self, point: Point, seeds: Any, limit: Any) -> Generator[float, None, list[Any]]:
        algorithm, outcomes = IteratedGreedy(mix=mix_at(point)), []
        for seed in seeds:
            run = Run(self._graph, algorithm, seed=seed, target=self._target, iterations=limit)
            while not run.done:
                run.step(seconds=SLICE_SECONDS)
                yield 0
            result = run.result()
            outcome = {"seed": seed, "k": result.k, "iterations": result.iterations}
            outcomes.append(mix_at(point) | outcome | {"reached": result.reason == "target"})
        return outcomes

    def _median(self, point: Point) -> float | None:
        """Return the median iterations so far. A miss counts as infinitely many."""
        runs = self._outcomes[point]
        efforts = [run["iterations"] if run["reached"] else math.inf for run in runs]
        return statistics.median_low(efforts) if efforts else None

    def _scale(self) -> LogNorm:
        medians = [self._median(point) for point in POINTS]
        high = max(self._limit or 0, 2)
        low = min((median for median in medians if median is not None), default=1)
        return LogNorm(min(max(low, 1), high / 2), high, clip=True)

    def _cell(self, point: Point) -> Json:
        median, outcomes = self._median(point), self._outcomes[point]
        return {
            "median": None if median == math.inf else median,
            "runs": len(outcomes),
            "reached": sum(outcome["reached"] for outcome in outcomes),
            "fewest": min((outcome["k"] for outcome in outcomes), default=None),
        }

    def _describe(self) -> Json:
        finished, total = sum(map(len, self._outcomes.values())), len(self._seeds) * len(POINTS)
        idle, scale = STARTING if self.running else "Press Run to try each mix.", self._scale()
        return {
            "cells": [self._cell(point) for point in POINTS],
            "scale": [scale.vmin, scale.vmax] if finished else None,
            "done": finished == total,
            "chosen": self._chosen,
            "status": f"{finished} of {total} runs to {self._target} colors." if finished else idle,
        }

    def _draw(self, figure: Figure) -> None:
        ax = figure.subplots()
        medians = np.array([self._median(point) for point in POINTS], float)
        cells = PolyCollection(
            list(_PLACES[:, None] + _HEXAGON),
            array=np.ma.masked_invalid(np.maximum(medians, 1)),
            cmap=_SHADES.with_extremes(bad="0.93"),
            norm=self._scale(),
            edgecolors="white",
        )
        ax.add_collection(cells)
        x, y = _PLACES[np.isinf(medians)].T
        ax.plot(x, y, "x", color="0.3", label="missed the target")
        x, y = _PLACES[POINTS.index(PAPER)]
        ax.plot(x, y, "*", markersize=11, color="white", markeredgecolor="black", label="50:50:30")
        if self._chosen is not None:
            outline = _PLACES[self._chosen] + _HEXAGON
            ax.fill(*outline.T, fill=False, edgecolor=PALETTE[1], linewidth=2, zorder=3)
        tips = [(0, _PLACES[0, 1] + 1), (-SIDE / 2, -1.2), (SIDE / 2, -1.2)]
        for name, (x, y) in zip(CORNERS, tips, strict=True):
            ax.text(x, y, name, ha="center", va="center")
        ax.set(aspect="equal", xlim=(-SIDE / 2 - 1, SIDE / 2 + 1), ylim=(-2, _PLACES[0, 1] + 2))
        ax.set_axis_off()
        ax.legend(loc="upper left", frameon=False, fontsize="small", handletextpad=0)
        target = "the target" if self._target is None else f"{self._target} colors"
        bar = figure.colorbar(cells, shrink=0.7, ticks=LogLocator(subs=(1, 2, 5)), format="{x:,g}")
        bar.set_label(f"median iterations to {target}")
        bar.minorticks_off()

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return {**self._both._repr_mimebundle_(**options), "text/plain": repr(self)}


def mix_at(point: Point) -> dict[str, int]:
    """Return the weights of a point, at a scale that suits sliders from 0 to 100."""
    scale = 10 if max(point) <= 10 else 5
    return {name: scale * part for name, part in zip(CORNERS, point, strict=True)}
