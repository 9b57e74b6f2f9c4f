"""Laying a figure out again at the size of a journal's column."""

import copy
import re
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation

from kcolorlab.plot.paper import Paper, font_settings
from kcolorlab.plot.style import DIAGRAM, DRAWN_GRAPH, panels

_LEAST_POINTS = 5.0
_WIDEST_LEGEND_BESIDE = 0.27
_ROW_INCHES = (1.5, 2.1)  # The least and the most height for a row of panels.


def fitted(original: Figure, width: float, height: float | None, paper: Paper) -> Figure:
    """Return a copy at that size in inches, in the paper's type, with room for its legend."""
    canvas = original.canvas
    manager, canvas.manager = canvas.manager, None  # Or pyplot would show the copy too.
    try:
        figure = copy.deepcopy(original)
    finally:
        canvas.manager = manager
    FigureCanvasAgg(figure)
    points, shrink = paper.points - 2, width / figure.get_figwidth()
    figure.set_size_inches(width, height or _natural_height(figure, width, points))
    if figure.get_layout_engine() is None and all(ax.get_subplotspec() for ax in figure.axes):
        # A colorbar made without a layout engine has a grid that only "tight" understands.
        has_colorbar = len(panels(figure)) < len(figure.axes)
        figure.set_layout_engine("tight" if has_colorbar else "constrained")
    _scale_marks(figure, shrink, points)
    _set_type(figure, font_settings(paper.font))
    added = _place_legends(figure, points)
    figure.set_figheight(height or figure.get_figheight() + added)
    return figure


def _natural_height(figure: Figure, width: float, points: float) -> float:
    old_width, old_height = figure.get_size_inches()
    in_proportion, plots = width * old_height / old_width, panels(figure)
    if len(plots) == 1 and plots[0].get_gid() == DIAGRAM:
        title = plots[0].get_title()
        rows = abs(plots[0].get_ylim()[0]) + (title.count("\n") + 2 if title else 0)
        return (0.45 + 0.16 * rows) * points / 8
    if len(plots) == 1 and plots[0].axison:
        return min(max(in_proportion, 2.3), max(3.2, old_height, 0.24 * points))
    cells: list[Any] = [ax.get_subplotspec() for ax in plots]
    are_charts = all(ax.axison and ax.get_aspect() == "auto" for ax in plots)
    # A figure that was made at this width has the height that its maker wants.
    if not (plots and are_charts and all(cells)) or abs(width - old_width) < 0.01:
        return in_proportion
    rows = max(cell.get_topmost_subplotspec().get_gridspec().nrows for cell in cells)
    least, most = (rows * inches * points / 8 for inches in _ROW_INCHES)
    return min(max(in_proportion, least), most)


def _set_type(figure: Figure, font: dict[str, Any]) -> None:
    """Set the font, and let a long title or label take more lines, unless that splits a formula."""
    for text in figure.findobj(Text) if font else ():
        text.set(fontfamily=font["font.family"], math_fontfamily=font["mathtext.fontset"])
    for ax in figure.axes if font else ():
        ax.tick_params(which="both", labelfontfamily=font["font.family"])
    of_axes = [text for ax in figure.axes for text in (ax.title, ax.xaxis.label, ax.yaxis.label)]
    for text in (*figure.texts, *of_axes):
        if " " not in "".join(re.split(r"(?<!\\)\$", text.get_text())[1::2]):
            text.set_wrap(True)


def _scale_marks(figure: Figure, shrink: float, points: float) -> None:
    """Type goes to its print size. A drawn graph shrinks as a whole, so that labels still fit."""
    scale = points / rcParams["font.size"]
    sizes = {text: float(text.get_fontsize()) * scale for text in figure.findobj(Text)}
    for ax in figure.axes:
        for axis in (ax.xaxis, ax.yaxis):
            size = scale * float(axis.majorTicks[0].label1.get_fontsize())
            axis.set_tick_params(which="both", labelsize=max(size, _LEAST_POINTS))
        for line in ax.lines:
            line.set(lw=line.get_linewidth() * scale, ms=line.get_markersize() * scale)
        if ax.get_gid() == DRAWN_GRAPH and shrink < 1:
            sizes |= {text: float(text.get_fontsize()) * shrink for text in ax.texts}
            vertices: Any = ax.collections[-1]
            vertices.set_sizes(vertices.get_sizes() * shrink**2)
    for text, size in sizes.items():
        text.set_fontsize(max(size, _LEAST_POINTS))


def _place_legends(figure: Figure, points: float) -> float:
    """Move the legends beside the panels below them if they lack room, and return their height."""
    width, height = figure.get_size_inches()
    legends: list[Any] = [ax.get_legend() for ax in figure.axes if ax.get_legend()]
    olds = [each for each in legends if each.get_bbox_to_anchor().x0 >= each.axes.bbox.x1 - 1]
    beside = [_remade(old, old.axes, points, "upper left", bbox_to_anchor=(1, 1)) for old in olds]
    widths, heights = np.reshape([_inches(legend) for legend in beside], (-1, 2)).T
    have_room = widths.sum() <= _WIDEST_LEGEND_BESIDE * width and all(heights <= 0.9 * height)
    if have_room or not figure.get_constrained_layout():
        return 0
    for legend in beside:
        legend.remove()
    if len({tuple(text.get_text() for text in old.texts) for old in olds}) == 1:
        fullest = max(olds, key=lambda old: len(old.get_title().get_text()))
        return _below(fullest, figure, width, points, "outside lower center")
    by_row: dict[int, float] = {}
    for old in olds:
        cell = old.axes.get_subplotspec()
        room = width * len(cell.colspan) / cell.get_gridspec().ncols - 0.5
        under = old.axes.transAxes + ScaledTranslation(0, -points / 20, figure.dpi_scale_trans)
        place = {"bbox_to_anchor": (0.5, 0), "bbox_transform": under}
        added = _below(old, old.axes, room, points, "upper center", **place)
        by_row[cell.rowspan.start] = max(by_row.get(cell.rowspan.start, 0), added)
    return sum(by_row.values())


def _below(old: Any, parent: Any, width: float, points: float, loc: str, **place: Any) -> float:
    """Make a legend again, in as many columns as fit, or else smaller. Return its height."""
    for columns in range(min(len(old.texts), 6), 0, -1):
        legend = _remade(old, parent, points, loc, ncols=columns, columnspacing=1.2, **place)
        if (needed := _inches(legend)[0]) <= width - 0.1:
            return _inches(legend)[1]
        legend.remove()
    smaller = max(points * (width - 0.6) / (needed - 0.5), _LEAST_POINTS)
    return _inches(_remade(old, parent, smaller, loc, **place))[1]


def _remade(old: Any, parent: Any, points: float, loc: str, **options: Any) -> Any:
    labels, title = [text.get_text() for text in old.texts], old.get_title().get_text() or None
    options |= {"frameon": False, "fontsize": points, "title_fontsize": points}
    return parent.legend(old.legend_handles, labels, title=title, loc=loc, **options)


def _inches(legend: Any) -> Any:
    return legend.get_window_extent().size / legend.figure.dpi
