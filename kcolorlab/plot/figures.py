"""Figures for a paper, each with its data beside it."""

import importlib.metadata
import io
import json
import platform
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from kcolorlab import __version__
from kcolorlab.core import PathLike, real, whole
from kcolorlab.plot.csv_tables import flattened
from kcolorlab.plot.fitting import fitted
from kcolorlab.plot.outputs import Outputs, stem_and_formats
from kcolorlab.plot.paper import Paper, checked_paper, font_settings, width_on
from kcolorlab.plot.redrawing import calls_in, script
from kcolorlab.plot.style import UNNAMED, panels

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
