"""Laying a figure out again at the size of a journal's column."""

import copy
import re
from typing import Any

from matplotlib import rcParams
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation

from kcolorlab.plot.fonts import font_settings
from kcolorlab.plot.paper import Paper
from kcolorlab.plot.style import DIAGRAM, DRAWN_GRAPH, panels

_USUAL = Paper()
_LEAST_POINTS = 5.0
_WIDEST_LEGEND_BESIDE = 0.27
_ROW_INCHES = (1.5, 2.1)  # The least and the most height for a row of panels.


def fitted(original: Figure, width: float, height: float | None, paper: Paper = _USUAL) -> Figure:
    """Return a copy at that size in inches, in the paper's type, with room for its legend."""
    figure, points = _copy(original), paper.points - 2
    old_width, plots = figure.get_figwidth(), panels(figure)
    natural = _natural_height(figure, width, points)
    figure.set_size_inches(width, height or natural)
    if figure.get_layout_engine() is None and all(ax.get_subplotspec() for ax in figure.axes):
        # A colorbar made without a layout engine has a grid that only "tight" understands.
        has_colorbar = len(plots) < len(figure.axes)
        figure.set_layout_engine("tight" if has_colorbar else "constrained")
    beside: list[Any] = [ax.get_legend() for ax in figure.axes if _is_beside(ax.get_legend())]
    _scale_marks(figure, width / old_width, points)
    if font := font_settings(paper.font):
        _set_font(figure, font["font.family"], font["mathtext.fontset"])
    _wrap_labels(figure)
    legends = [
        _remade(legend, legend.axes, "upper left", points, bbox_to_anchor=(1, 1))
        for legend in beside
    ]
    too_wide = sum(_inches(each)[0] for each in legends) > _WIDEST_LEGEND_BESIDE * width
    too_tall = any(_inches(each)[1] > 0.9 * (height or natural) for each in legends)
    all_alike = len({tuple(text.get_text() for text in each.texts) for each in legends}) == 1
    if (too_wide or too_tall) and figure.get_constrained_layout():
        if all_alike:
            added = _inches(_moved_below(legends, figure, width, "outside lower center"))[1]
        else:
            added = _move_each_below(legends, width)
        figure.set_size_inches(width, height or natural + added)
    return figure


def _natural_height(figure: Figure, width: float, points: float) -> float:
    old_width, old_height = figure.get_size_inches()
    in_proportion, plots = width * old_height / old_width, panels(figure)
    if len(plots) == 1 and plots[0].get_gid() == DIAGRAM:
        title = plots[0].get_title()
        rows = abs(plots[0].get_ylim()[0]) + (title.count("\n") + 2 if title else 0)
        return (0.45 + 0.16 * rows) * points / 8
    if len(plots) == 1 and plots[0].axison:
        return min(max(in_proportion, 2.3), max(3.2, old_height))
    cells: list[Any] = [ax.get_subplotspec() for ax in plots]
    are_charts = all(ax.axison and ax.get_aspect() == "auto" for ax in plots)
    # A figure that was made at this width has the height that its maker wants.
    if not (plots and are_charts and all(cells)) or abs(width - old_width) < 0.01:
        return in_proportion
    rows = max(cell.get_topmost_subplotspec().get_gridspec().nrows for cell in cells)
    least, most = (rows * inches * points / 8 for inches in _ROW_INCHES)
    return min(max(in_proportion, least), most)


def _set_font(figure: Figure, families: list[str], formulas: str) -> None:
    for text in figure.findobj(Text):
        text.set(fontfamily=families, math_fontfamily=formulas)
    for ax in figure.axes:
        ax.tick_params(which="both", labelfontfamily=families)


def _copy(figure: Figure) -> Figure:
    canvas = figure.canvas
    manager, canvas.manager = canvas.manager, None  # Or pyplot would show the copy too.
    try:
        twin = copy.deepcopy(figure)
    finally:
        canvas.manager = manager
    FigureCanvasAgg(twin)
    return twin


def _is_beside(legend: Legend | None) -> Any:
    return legend is not None and legend.get_bbox_to_anchor().x0 >= legend.axes.bbox.x1 - 1  # type: ignore[union-attr]


def _scale_marks(figure: Figure, shrink: float, points: float) -> None:
    """Type goes to its print size. A drawn graph shrinks as a whole, so that labels still fit."""
    scale = points / rcParams["font.size"]
    sizes = {text: float(text.get_fontsize()) * scale for text in figure.findobj(Text)}
    for ax in figure.axes:
        for axis in (ax.xaxis, ax.yaxis):
            size = FontProperties(
                size=axis.majorTicks[0].label1.get_fontsize()
            ).get_size_in_points()
            axis.set_tick_params(which="both", labelsize=max(size * scale, _LEAST_POINTS))
        for line in ax.lines:
            line.set(
                linewidth=line.get_linewidth() * scale, markersize=line.get_markersize() * scale
            )
        if ax.get_gid() == DRAWN_GRAPH and shrink < 1:
            sizes |= {text: float(text.get_fontsize()) * shrink for text in ax.texts}
            vertices: Any = ax.collections[-1]
            vertices.set_sizes(vertices.get_sizes() * shrink**2)
    for text, size in sizes.items():
        text.set_fontsize(max(size, _LEAST_POINTS))


def _wrap_labels(figure: Figure) -> None:
    """Let a title or axis label that is too long take more lines, unless that splits a formula."""
    of_axes = [text for ax in figure.axes for text in (ax.title, ax.xaxis.label, ax.yaxis.label)]
    for text in (*figure.texts, *of_axes):
        formulas = re.split(r"(?<!\\)\$", text.get_text())[1::2]
        if not any(" " in formula for formula in formulas):
            text.set_wrap(True)


def _remade(legend: Any, parent: Any, loc: str, points: float, **options: Any) -> Legend:
    labels = [text.get_text() for text in legend.texts]
    title = legend.get_title().get_text() or None
    handles = getattr(legend, "_kcolorlab_handles", legend.legend_handles)
    remade = parent.legend(
        handles,
        [""] * len(labels),
        title=title,
        loc=loc,
        frameon=False,
        fontsize=points,
        title_fontsize=points,
        **options,
    )
    for text, label in zip(remade.texts, labels, strict=True):
        text.set_text(label)
    remade._kcolorlab_handles = handles
    return remade


def _moved_below(
    legends: list[Legend], parent: Any, width: float, loc: str, **options: Any
) -> Legend:
    """Replace legends that are alike by one, in as many columns as fit."""
    points = float(legends[0].prop.get_size_in_points())
    for legend in legends:
        legend.remove()
    for columns in range(min(len(legends[0].texts), 6), 0, -1):
        below = _remade(
            legends[0], parent, loc, points, ncols=columns, columnspacing=1.2, **options
        )
        if _inches(below)[0] <= width - 0.1:
            return below
        if columns > 1:
            below.remove()
    room = (width - 0.6) / (_inches(below)[0] - 0.5)
    for text in below.texts:
        text.set_fontsize(max(points * room, _LEAST_POINTS))
    return below


def _move_each_below(legends: list[Any], width: float) -> float:
    """Put each panel's legend under it, and return the height that this needs."""
    heights: dict[int, float] = {}
    for legend in legends:
        ax, cell = legend.axes, legend.axes.get_subplotspec()
        room = width * len(cell.colspan) / cell.get_gridspec().ncols - 0.5
        under = ax.transAxes + ScaledTranslation(0, -0.4, ax.figure.dpi_scale_trans)
        below = _moved_below(
            [legend], ax, room, "upper center", bbox_to_anchor=(0.5, 0), bbox_transform=under
        )
        heights[cell.rowspan.start] = max(heights.get(cell.rowspan.start, 0), _inches(below)[1])
    return sum(heights.values())


def _inches(legend: Any) -> tuple[float, float]:
    box = legend.get_window_extent()
    return box.width / legend.figure.dpi, box.height / legend.figure.dpi
