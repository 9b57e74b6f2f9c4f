"""Saving a figure for a paper: laid out again at the size of a column, with its data beside it."""

import copy
import importlib.metadata
import io
import json
import platform
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation

from kcolorlab import __version__
from kcolorlab.core import PathLike, real, whole
from kcolorlab.plot.csv_tables import flattened
from kcolorlab.plot.outputs import Outputs, stem_and_formats
from kcolorlab.plot.paper import Paper, checked_paper, font_settings, width_on
from kcolorlab.plot.redrawing import calls_in, script
from kcolorlab.plot.style import DIAGRAM, DRAWN_GRAPH, UNNAMED, panels

FORMAT_VERSION = 1
_LIBRARIES = ("matplotlib", "numba", "numpy", "pandas")
# Without dates and random ids, the same figure gives the same bytes.
_METADATA: dict[str, Any] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
_FOR_PRINT: Any = {
    "pdf.fonttype": 42,
    "pdf.use14corefonts": False,
    "svg.fonttype": "path",
    "svg.hashsalt": "kcolorlab",
    "savefig.bbox": "standard",
}
_LEAST_POINTS = 5.0
_WIDEST_LEGEND_BESIDE = 0.27
_ROW_INCHES = (1.5, 2.1)  # The least and the most height for a row of panels.


def save_figure(
    figure: Figure | Axes,
    path: PathLike,
    *,
    width: str | float = "single",
    height: float | None = None,
    formats: str | Sequence[str] | None = None,
    dpi: int = 300,
    data: pandas.DataFrame | None = None,
    recipe: Any = None,
    paper: Paper | None = None,
) -> list[Path]:
    """Save any matplotlib figure at print size, with its data, and return the files' paths.

    Beside the pictures go `path`.csv, the data, and `path`.json, with the versions and the
    `recipe`. If the panels are plots of a sweep, `path`.redraw.py draws them again from the
    data. The figure itself is left as it is. A file that you did not name, by its suffix or in
    `formats`, is replaced only if it was saved for this figure and has not been edited.

    Args:
        figure: a figure, or the axes that a plot function returned.
        path: the files' name without a suffix, or with that of the one format wanted.
        width: "single" or "double", for the paper's columns; inches; or a length such as "9cm".
        height: in inches. By default it follows the width, and grows if the legend goes below.
        formats: some of "pdf", "svg" and "png"; by default all.
        dpi: of the PNG.
        data: the table for the CSV. By default it is the runs behind a plot of a sweep, and for
            any other figure the points of its lines, markers, bars and images.
        recipe: how the data was made, such as a command: text, or anything that JSON can hold.
        paper: the columns, font and size of type. By default a column is 3.35 in (85 mm) and
            two are 7 in (178 mm), and the figure keeps its font, at 8 points.
    """
    if isinstance(figure, Axes):
        figure = figure.figure.figure  # The axes may lie in a subfigure.
    if not isinstance(figure, Figure):
        raise TypeError(f"expected a matplotlib figure or axes, not {type(figure).__name__}")
    stem, named = stem_and_formats("save_figure", path, formats, tuple(_METADATA))
    outputs, chosen = Outputs(stem, "json", named), named or list(_METADATA)
    page = checked_paper(Paper() if paper is None else paper)
    width, dpi = width_on(page, width), whole("dpi", dpi, 10, 2400)
    height = None if height is None else real("height", height, 0.5, 50)

    calls = calls_in(figure) if data is None else []
    given = _plotted_points(figure) if data is None and not calls else data
    tables = [call.data for call in calls] or [flattened(given)]
    suffixes = ["csv", *(f"{panel}.csv" for panel in range(2, len(tables) + 1))]
    files = [outputs.path(suffix).name for suffix in suffixes]

    contents: dict[str, Any] = {}
    with matplotlib.rc_context(_FOR_PRINT | font_settings(page.font)):
        printed = fitted(figure, width, height, page)
        for each in chosen:
            buffer = io.BytesIO()
            printed.savefig(buffer, format=each, dpi=dpi, metadata=_METADATA[each], facecolor="w")
            contents[each] = buffer.getvalue()
    contents |= dict(zip(suffixes, tables, strict=True))
    record = {
        "format": FORMAT_VERSION,
        "recipe": recipe,
        "data": files,
        "inches": printed.get_size_inches().round(3).tolist(),
        "versions": {"kcolorlab": __version__, "python": platform.python_version()}
        | {name: importlib.metadata.version(name) for name in _LIBRARIES},
    }
    contents["json"] = json.dumps(record, indent=2, default=str) + "\n"
    if calls:
        saving = {"width": width, "height": height, "formats": chosen, "dpi": dpi}
        recipe = json.loads(contents["json"])["recipe"]
        contents["redraw.py"] = script(figure, files, stem.name, paper, **saving, recipe=recipe)
    return outputs.write(contents)


def _plotted_points(figure: Figure) -> pandas.DataFrame:
    parts = []
    for panel, ax in enumerate(panels(figure), 1):
        artists: list[Any] = [*ax.lines, *ax.collections, *ax.containers, *ax.images]
        for number, artist in enumerate(artists, 1):
            label = str(artist.get_label() or "_child").replace(r"\$", "$")
            series = {"panel": panel, "series": str(number) if label.startswith(UNNAMED) else label}
            if points := dict(zip(("x", "y", "value"), _coordinates(artist), strict=False)):
                parts.append(pandas.DataFrame(series | points))
    empty = pandas.DataFrame(columns=["panel", "series", "x", "y"])
    return pandas.concat(parts or [empty], ignore_index=True)


def _coordinates(artist: Any) -> Any:
    """Return the x and y of a line, markers, bars or shapes, and of an image the values too."""
    if isinstance(artist, BarContainer):
        x, y = np.reshape([bar.get_center() for bar in artist], (-1, 2)).T
        return (
            (x, artist.datavalues) if artist.orientation == "vertical" else (artist.datavalues, y)
        )
    if isinstance(artist, QuadMesh | AxesImage):
        cells: Any = np.ma.filled(np.ma.asarray(artist.get_array(), float), np.nan)
        return [*map(np.ravel, (*np.indices(cells.shape)[::-1], cells))] if cells.ndim == 2 else ()
    if isinstance(artist, PathCollection):
        return np.asarray(artist.get_offsets()).T
    if hasattr(artist, "get_paths"):
        return np.concatenate([np.zeros((0, 2)), *(path.vertices for path in artist.get_paths())]).T
    return artist.get_xydata().T if hasattr(artist, "get_xydata") else ()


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
