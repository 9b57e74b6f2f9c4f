"""The chart of `views/chart.js` in matplotlib, drawn from the same curves."""

import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.transforms import offset_copy

from kcolorlab.plot.style import as_text, axes, log_x_from_zero, series_style, whole_numbers_y
from kcolorlab.widgets.widget import Json

_LETTERS_AN_INCH = 11


def plot_chart(
    ax: Axes,
    runs: Sequence[Json],
    target: float | None,
    *,
    measure: str,
    log: bool,
    xlabel: str = "iterations",
    unit: float = 1,
) -> None:
    """Draw each run's `points` up to its `end`, with a diamond at each of its `marks`."""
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
