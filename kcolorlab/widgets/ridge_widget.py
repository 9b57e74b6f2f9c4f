"""Choosing a place on the map of hard graphs, and searching there."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kcolorlab import IteratedGreedy, Run
from kcolorlab.core import as_graph, one_of, real, whole
from kcolorlab.plot.style import PALETTE, axes, plain_log_x
from kcolorlab.widgets import landscape
from kcolorlab.widgets.chart import legend_below
from kcolorlab.widgets.landscape import FAMILIES, MEASURED_N, OWN, RIDGE_RATIOS, Place
from kcolorlab.widgets.search import SearchWidget, Speed
from kcolorlab.widgets.widget import Json, action
from kcolorlab.widgets.worker import Job

_MOST_VERTICES = 5000


class RidgeWidget(SearchWidget):
    """What `kc.widgets.ridge` returns."""

    _view, _inches = "ridge", (10.5, 3.8)

    def __init__(
        self,
        graph: Any = None,
        *,
        seed: int | None = None,
        stall: int = 50_000,
        speed: Speed = "full",
    ) -> None:
        """Choose a family, n, p and k on the map of hard graphs, and run iterated greedy there.

        Args:
            graph: a graph of your own to place on the map. Its k is that of its hidden coloring,
                or else the number of colors that you choose to try for.
            seed: the seed of each graph and each run. One is drawn if None.
            stall: give up after this many iterations without progress.
            speed: iterations a second, "full", or "accelerating", which starts slowly.

        >>> import kcolorlab as kc
        >>> widget = kc.widgets.ridge(seed=1)
        >>> widget.choose(family="flat", n=200, p=0.5, k=10)
        >>> widget.run()
        >>> widget.wait()
        True
        >>> widget.result.k
        10
        >>> widget.close()
        """
        self._own = None if graph is None else as_graph(graph)
        self._stall = whole("stall", stall, 1)
        self._families = [*([] if self._own is None else [OWN]), *FAMILIES]
        self._place = Place("equipartite", MEASURED_N, 0.5, 20)
        if self._own is not None:
            self._place = landscape.place_of(self._own)
        self._found: dict[tuple[Place, int], bool] = {}  # For each run that ended, by its seed too.
        subject = "random graphs with a hidden coloring" if self._own is None else self._own
        setup = {"families": self._families, "own": OWN, "ratios": RIDGE_RATIOS}
        super().__init__(subject, setup, seed=seed, target=self._place.k, speed=speed)

    @action
    def choose(
        self,
        *,
        family: str | None = None,
        n: int | None = None,
        p: float | None = None,
        k: int | None = None,
    ) -> None:
        """Move to another place on the map. What is not given stays as it is."""
        was = self._place
        family = was.family if family is None else one_of("ridge", "family", family, self._families)
        if family == OWN and self._own is not None:
            if n is not None or p is not None:
                raise ValueError("n and p are those of your graph; choose a family to change them")
            place = was if was.family == OWN else landscape.place_of(self._own)
        else:
            n = whole(
                "n", min(max(was.n, 2), _MOST_VERTICES) if n is None else n, 2, _MOST_VERTICES
            )
            place = Place(family, n, was.p if p is None else real("p", p, 0, 1), min(was.k, n))
        if k is not None:
            place = place._replace(k=whole("k", k, 1, max(place.n, 1)))
        self.reset()
        self._place, self._target = place, place.k

    @action
    def _choose(self, choices: Json) -> None:
        self.choose(**choices)

    def _new_run(self) -> Run:
        family, n, p, k = self._place
        graph = self._own if family == OWN else FAMILIES[family](n, p, k, seed=self._seed)
        return Run(graph, IteratedGreedy(), seed=self._seed, target=k, stall=self._stall)

    def _searching(self, count: int) -> Job:
        yield from super()._searching(count)
        if self._run and self._run.done:
            self._found[self._place, self._seed] = self._run.result().k <= self._place.k

    def _label(self, run: Run) -> str:
        return f"{self._place}, seed {run.seed}"

    def _map(self) -> Json:
        n = self._place.n
        return {
            "boundary": landscape.boundary_line(n),
            "measured": landscape.measured_ridge() if n == MEASURED_N else [],
            "marks": [(at.k, at.p, found) for (at, _), found in self._found.items() if at.n == n],
        }

    def _describe(self) -> Json:
        planted = self._place.family != OWN or bool(self._own and self._own.hidden)
        outlook = landscape.outlook(self._place, planted=planted)
        return (
            super()._describe() | self._map() | {"place": self._place._asdict(), "outlook": outlook}
        )

    def _draw(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2)
        self._plot_map(axes(left))
        self._plot_runs(right)

    def _plot_map(self, ax: Axes) -> None:
        _, n, p, k = self._place
        line, measured, marks = (np.array(points) for points in self._map().values())
        ks, ps = line.reshape(-1, 2).T
        low, high = (ks / ratio for ratio in RIDGE_RATIOS)
        ax.fill_betweenx(ps, low, high, color="0.88", label="the ridge, roughly")
        if len(measured):
            x, y, shares = measured.T
            ax.bar(x, 0.04 * shares, 1, y - 0.02 * shares, color="0.45", label="measured misses")
        ax.plot(ks, ps, color="black", lw=1, label="k = n / I(n)")
        for found, label, style, color in ((1, "found", "o", 0), (0, "missed", "X", 1)):
            if points := [mark[:2] for mark in marks if mark[2] == found]:
                ax.plot(*np.transpose(points), style, color=PALETTE[color], label=label)
        ax.plot(k, p, "o", markersize=12, color="black", fillstyle="none")
        plain_log_x(ax, 50)
        ax.set(xlabel=f"colors k, for n = {n:,}", ylabel="edge probability p", ylim=(0, 1))
        legend_below(ax, *ax.get_legend_handles_labels())
