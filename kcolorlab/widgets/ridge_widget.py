"""Choosing a place on the map of hard graphs, and searching there (Culberson and Luo, §12)."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kcolorlab import Graph, IteratedGreedy, Run, generators
from kcolorlab.core import as_graph, one_of, real, whole
from kcolorlab.experiments import papers
from kcolorlab.plot.style import PALETTE, axes, plain_log_x
from kcolorlab.widgets.chart import legend_below
from kcolorlab.widgets.search import SearchWidget, Speed
from kcolorlab.widgets.widget import Json, action
from kcolorlab.widgets.worker import Job

_MOST_VERTICES = 5000
_DENSITIES = [percent / 100 for percent in range(5, 99, 3)]
OWN = "your graph"
MEASURED_N = 300
# The ratios r between which iterated greedy tends to miss; benchmarks/widgets.py checks them.
RIDGE_RATIOS = (1.1, 0.65)
_SPARSE = 0.3

FAMILIES: dict[str, Callable[..., Graph]] = {
    "equipartite": generators.equipartite,
    "flat": generators.flat,
    "k-colorable": generators.k_colorable,
    "smoothly-variable": functools.partial(generators.smoothly_variable, alpha=1),
    "highly-variable": lambda n, p, k, seed: generators.highly_variable(n, p, k, k // 2, seed=seed),
}


class Place(NamedTuple):
    family: str
    n: int
    p: float
    k: int

    def __str__(self) -> str:
        return f"{self.family}, n = {self.n:,}, p = {self.p:.3g}, k = {self.k}"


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
            self._place = _place_of(self._own)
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
            place = was if was.family == OWN else _place_of(self._own)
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
            "boundary": [(k, p) for p in _DENSITIES if (k := boundary(n, p))],
            "measured": _measured_ridge() if n == MEASURED_N else [],
            "marks": [(at.k, at.p, found) for (at, _), found in self._found.items() if at.n == n],
        }

    def _describe(self) -> Json:
        planted = self._place.family != OWN or bool(self._own and self._own.hidden)
        here = {"place": self._place._asdict(), "outlook": _outlook(self._place, planted=planted)}
        return super()._describe() | self._map() | here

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


def boundary(n: int, p: float) -> float | None:
    """Return n / I(n), or None where Matula's estimate does not hold."""
    try:
        largest = generators.matula(n, p)
        # At a very low n·p the formula turns back, as if fewer edges left smaller sets.
        return n / largest if generators.matula(n, 0.99 * p) > largest else None
    except ValueError:
        return None


@functools.cache
def _measured_ridge() -> list[tuple[int, float, float]]:
    """Return (k, p, the share of graphs missed) from the reproduction of the paper's Figure 10."""
    table = papers.recorded("culberson-figure-10").data
    missed = table[table["missed"] > 0]
    return [(int(row.k), float(row.p), row.missed / row.graphs) for row in missed.itertuples()]


def _place_of(graph: Graph) -> Place:
    """Its p is the share of edges among the pairs that a hidden coloring, if any, allows."""
    sizes = np.ones(graph.n) if graph.hidden is None else graph.hidden.sizes.astype(float)
    p = 2 * graph.m / max(graph.n**2 - float(sizes @ sizes), 1)
    k = graph.hidden.k if graph.hidden else max(round(boundary(graph.n, p) or 0), 2)
    return Place(OWN, graph.n, p, k)


def _outlook(place: Place, *, planted: bool) -> str:
    """Say what to expect of a search at this place."""
    if (k := boundary(place.n, place.p)) is None:
        return "This graph is too small, sparse or dense for the estimate of the ridge."
    ratio = k / place.k
    if not planted:
        verdict = "No coloring is hidden in your graph, so there may be none with k colors."
    elif ratio < RIDGE_RATIOS[1]:
        verdict = "This is right of the ridge: some other coloring is easily as good."
    elif ratio <= RIDGE_RATIOS[0]:
        verdict = "This is on the ridge or near it: the hidden classes may be lost among such sets."
    elif place.p < _SPARSE:
        verdict = "The hidden classes stand out, but at so low a p the ridge reaches further left."
    else:
        verdict = "This is left of the ridge: the higher r, the more the hidden classes stand out."
    return (
        f"Classes of {place.n / place.k:.1f} vertices are r = {ratio:.2f} times as large as the "
        f"largest independent set that chance makes. {verdict}"
    )
