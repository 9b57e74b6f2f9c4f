"""The chart of cost against effort: its curves for `views/chart.js`, and the same as a figure."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from IPython.core.pylabtools import print_figure
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

from kcolorlab import Result, Run
from kcolorlab.plot.style import as_text, axes, log_x_from_zero, series_style, whole_numbers_y

_LETTERS_AN_INCH = 11


class NotebookFigure(Figure):
    """A figure that a notebook shows without pyplot, which must not be called from a thread."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(figsize=(width, height), layout="constrained")
        self.plot_height = height  # A legend below the axes adds to it.

    def _repr_png_(self) -> bytes:
        return print_figure(self, bbox_inches=None, dpi=100)


def curve(run: Run | Result, *, by_seconds: bool = False) -> dict[str, Any]:
    """Return the points at which the cost fell, and how far the run has come."""
    points: list[tuple[float, float]] = []
    for event in run.events:
        if event.cost < (points[-1][1] if points else math.inf):
            points.append((event.seconds if by_seconds else event.iteration, event.cost))
    return {"points": points, "end": run.seconds if by_seconds else run.iterations}


def plot_chart(
    ax: Axes, runs: Sequence[Any], target: Any, measure: str, *, log: bool, by_seconds: bool = False
) -> None:
    """Draw each run's `points` up to its `end`, with a diamond at each of its `marks`."""
    xlabel, unit = ("seconds of its own time", 0.0001) if by_seconds else ("iterations", 1)
    axes(ax).set(xlabel=xlabel, ylabel=as_text(measure))
    lines, labels = [], []
    for index, run in enumerate(runs):
        if not (points := run["points"]):
            continue
        style, (x, y) = series_style(index), zip(*points, (run["end"], points[-1][1]), strict=True)
        lines += ax.step(x, y, where="post", marker="o", markersize=4, markevery=[-1], **style)
        labels.append(run["label"])
        if marks := run.get("marks"):
            heights = [min(cost for at, cost in points if at <= mark) for mark in marks]
            ax.scatter(marks, heights, marker="D", color=style["color"])
    if target is not None:
        ax.axhline(target, color="gray", linewidth=0.8, linestyle=":", zorder=0)
        place = {"xycoords": ax.get_yaxis_transform(), "textcoords": "offset points"}
        ax.annotate(f"target: {target}", (0, target), (5, 3), **place)  # type: ignore[arg-type]
    if log:
        log_x_from_zero(ax, unit)
    ax.set_xlim(0, 1.05 * max([10 * unit, *(run["end"] for run in runs)]))
    whole_numbers_y(ax)
    if lines:
        legend_below(ax, lines, labels)


def legend_below(ax: Axes, handles: Sequence[Any], labels: Sequence[str]) -> None:
    """Add a legend no wider than the axes, and make the figure taller so that they keep theirs."""
    figure: Any = ax.figure
    letters = int(_LETTERS_AN_INCH * ax.bbox.width / figure.dpi)
    legend = ax.legend(
        handles,
        [as_text(textwrap.fill(label, letters - 6)) for label in labels],
        ncols=max(letters // (max(map(len, labels)) + 9), 1),
        loc="upper left",
        bbox_to_anchor=(0, 0),
        bbox_transform=offset_copy(ax.transAxes, figure, y=-0.45),
        frameon=False,
    )
    needed = figure.plot_height + legend.get_window_extent().height / figure.dpi
    figure.set_figheight(max(figure.get_figheight(), needed))
