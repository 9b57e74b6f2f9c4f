"""Choosing a place on the map of hard graphs, and searching there."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kcolorlab import Graph, IteratedGreedy, Result, Run
from kcolorlab.core import as_graph, one_of, real, whole
from kcolorlab.plot.style import PALETTE, axes, plain_log_x
from kcolorlab.widgets.chart import legend_below
from kcolorlab.widgets.figures import NotebookFigure
from kcolorlab.widgets.landscape import (
    FAMILIES,
    MEASURED_N,
    RIDGE_RATIOS,
    Place,
    boundary,
    boundary_line,
    edge_probability,
    measured_ridge,
    outlook,
)
from kcolorlab.widgets.pace import Speed
from kcolorlab.widgets.search import SearchWidget
from kcolorlab.widgets.widget import Json, action, subject_of

OWN = "your graph"
_MOST_VERTICES = 5000


class RidgeWidget(SearchWidget):
    """What `kc.widgets.ridge` returns."""

    _view = "ridge"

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
        subject = "random graphs with a hidden coloring"
        if self._own is not None:
            self._place, subject = _place_of(self._own), subject_of(self._own)
        self._visited: dict[str, Place] = {}  # By the label of the runs there.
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
            place = was if was.family == OWN else _place_of(self._own)
        else:
            n = (
                min(max(was.n, 2), _MOST_VERTICES)
                if n is None
                else whole("n", n, 2, _MOST_VERTICES)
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
        run = Run(graph, IteratedGreedy(), seed=self._seed, target=k, stall=self._stall)
        self._visited[self._label(run)] = self._place
        return run

    def _label(self, run: Run) -> str:
        return f"{self._place}, seed {run.seed}"

    def _marks(self) -> list[tuple[int, float, bool]]:
        """Return (k, p, found) for each run that ended on a graph of the size on show."""
        ended = (record for record in self._records() if record.result.reason != "paused")
        places = ((self._visited[record.label], record.result.k) for record in ended)
        return [(at.k, at.p, k <= at.k) for at, k in places if at.n == self._place.n]

    def _details(self, result: Result | None) -> Json:
        n = self._place.n
        planted = self._place.family != OWN or bool(self._own and self._own.hidden)
        return {
            "place": self._place._asdict(),
            "outlook": outlook(self._place, planted=planted),
            "boundary": boundary_line(n),
            "measured": measured_ridge() if n == MEASURED_N else [],
            "marks": self._marks(),
        }

    def _figure(self) -> Figure:
        figure = NotebookFigure(10.5, 3.8)
        left, right = figure.subplots(1, 2)
        self._plot_map(axes(left))
        self._plot_runs(right)
        return figure

    def _plot_map(self, ax: Axes) -> None:
        _, n, p, k = self._place
        line = boundary_line(n)
        densities = [p for _, p in line]
        low, high = ([k / ratio for k, _ in line] for ratio in RIDGE_RATIOS)
        ax.fill_betweenx(densities, low, high, color="0.88", label="the ridge, roughly")
        if n == MEASURED_N:
            ks, ps, shares = zip(*measured_ridge(), strict=True)
            heights = [0.04 * share for share in shares]
            bottoms = [p - height / 2 for p, height in zip(ps, heights, strict=True)]
            ax.bar(ks, heights, 1, bottoms, color="0.45", label="measured misses")
        ax.plot([k for k, _ in line], densities, color="black", lw=1, label="k = n / I(n)")
        for found, style, color in ((True, "o", PALETTE[0]), (False, "X", PALETTE[1])):
            if marks := [mark[:2] for mark in self._marks() if mark[2] == found]:
                label = "found" if found else "missed"
                ax.plot(*zip(*marks, strict=True), style, color=color, label=label)
        ax.plot(k, p, "o", markersize=12, color="black", fillstyle="none")
        plain_log_x(ax, 50)
        ax.set(xlabel=f"colors k, for n = {n:,}", ylabel="edge probability p", ylim=(0, 1))
        legend_below(ax, *ax.get_legend_handles_labels())


def _place_of(graph: Graph) -> Place:
    p = edge_probability(graph)
    k = graph.hidden.k if graph.hidden else max(round(boundary(graph.n, p) or 0), 2)
    return Place(OWN, graph.n, p, k)
