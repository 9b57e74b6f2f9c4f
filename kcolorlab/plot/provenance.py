"""What a figure shows, and how to draw it again."""

import weakref
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection, QuadMesh
from matplotlib.container import BarContainer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from kcolorlab.core import warn
from kcolorlab.experiments.marks import Tex
from kcolorlab.plot.paper import Paper
from kcolorlab.plot.retouching import adding, frame_of, keywords, literal, marks, settings
from kcolorlab.plot.style import UNNAMED, axes, panels


class Call(NamedTuple):
    """A call of one of our plots. `data` is its table, in a form that survives CSV.

    `before` and `drawn` are the artists that it found and that it added, held weakly, since they
    hold the axes. `settings` are the axes' as it left them.
    """

    function: str
    data: pandas.DataFrame
    options: dict[str, Any]
    before: weakref.WeakSet[Any]
    drawn: weakref.WeakSet[Any]
    lines: list[weakref.ref[Line2D]]
    settings: set[str]


_calls: weakref.WeakKeyDictionary[Axes, list[Call]] = weakref.WeakKeyDictionary()
_found: weakref.WeakKeyDictionary[Axes, weakref.WeakSet[Any]] = weakref.WeakKeyDictionary()

_HEAD = '''"""Draws the figure again from the data beside this file. It overwrites nothing."""

from math import inf, nan
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.path import Path as Outline

import kcolorlab as kc

here = Path(__file__).parent'''
_SAVING = """
with TemporaryDirectory() as scratch:
    files = kc.plot.save_figure(figure, Path(scratch, {name!r}), {options})
    for picture in (file for file in files if file.suffix in (".pdf", ".svg", ".png")):
        path, content, number = here / picture.name, picture.read_bytes(), 1
        while path.exists() and path.read_bytes() != content:
            path = here / f"{{picture.stem}}.redrawn-{{number}}{{picture.suffix}}"
            number += 1
        path.write_bytes(content)
        print(path)
"""


def drawing_on(ax: Axes | None, **size: Any) -> Axes:
    """Return the axes for a plot that ends with `remember`."""
    ax = axes(ax, **size)
    _found[ax] = weakref.WeakSet(marks(ax))
    return ax


def remember(ax: Axes, function: str, data: pandas.DataFrame, **options: Any) -> None:
    plain = {name: np.asarray(value, object).tolist() for name, value in options.items()}
    data, before = data.drop(columns=["trace", "colors"], errors="ignore"), _found.pop(ax)
    drawn = weakref.WeakSet(artist for artist in marks(ax) if artist not in before)
    lines = [line for line in ax.lines if line in drawn]
    held = list(map(weakref.ref, lines))
    call = Call(function, data, plain, before, drawn, held, set(settings(ax, lines)))
    _calls.setdefault(ax, []).append(call)


def calls_in(figure: Figure) -> list[tuple[Axes, Call]]:
    """Return the call behind each panel, or nothing unless each panel has exactly one."""
    if all(len(_calls.get(ax, ())) == 1 and ax.get_subplotspec() for ax in panels(figure)):
        return [(ax, _calls[ax][0]) for ax in panels(figure)]
    return []


def script(
    figure: Figure,
    calls: list[tuple[Axes, Call]],
    files: list[str],
    name: str,
    paper: Paper | None,
    **saving: Any,
) -> str:
    """Return a program that draws the panels from the CSV `files` beside it."""
    size = literal(tuple(figure.get_size_inches()))
    lines = [_HEAD, f'figure = Figure(figsize={size}, layout="constrained")']
    for (ax, call), file in zip(calls, files, strict=True):
        lines += ["", *_panel(ax, call, file)]
    titles = {"suptitle": figure.get_suptitle(), "supxlabel": figure.get_supxlabel()}
    titles["supylabel"] = figure.get_supylabel()
    lines += [f"figure.{kind}({text!r})" for kind, text in titles.items() if text]
    texts = [text for text in figure.texts if text.get_text() not in titles.values()]
    others = (*figure.legends, *figure.lines, *figure.patches, *figure.images, *figure.artists)
    lines += [_added(artist, None) for artist in (*texts, *others)]
    options = keywords(**saving)
    if paper is not None:
        options += f", paper=kc.plot.Paper({keywords(**vars(paper))})"
    return "\n".join([*lines, _SAVING.format(name=name, options=options)])


def _panel(ax: Axes, call: Call, file: str) -> Iterator[str]:
    cell: Any = ax.get_subplotspec().get_topmost_subplotspec()  # type: ignore[union-attr]
    rows, columns, first, last = cell.get_geometry()
    yield f"ax = figure.add_subplot({rows}, {columns}, ({first + 1}, {last + 1}))"
    for side in ("width", "height"):
        if len(set(ratios := getattr(cell.get_gridspec(), f"get_{side}_ratios")())) > 1:
            yield f"ax.get_gridspec().set_{side}_ratios({literal(ratios)})"
    yield from (_added(artist, ax) for artist in marks(ax) if artist in call.before)
    yield f"runs = kc.plot.read_table(here / {file!r})"
    if marked := _marked_labels(call.data):
        yield f"marked = {{{marked}}}"
        yield "runs = runs.map(lambda cell: marked.get(cell, cell))"
    yield f"kc.plot.{call.function}(runs, {keywords(**call.options)}, ax=ax)"
    changed = [
        line for line in settings(ax, [held() for held in call.lines]) if line not in call.settings
    ]
    if any(line.startswith("lines") for line in changed):
        yield f"lines = ax.lines[-{len(call.lines)}:]"
    for artist in marks(ax):
        if artist not in call.before and artist not in call.drawn:
            yield _added(artist, ax)
    yield from changed
    yield from frame_of(ax)


def _marked_labels(data: pandas.DataFrame) -> str:
    """Return the source of a dict's items that mark as LaTeX again what CSV has made text."""
    cells = data.select_dtypes(exclude=["number", "bool"]).to_numpy().ravel()
    return ", ".join(
        f"{str(label)!r}: "
        + " + ".join(f"kc.plot.tex({x!r})" if is_latex else repr(x) for x, is_latex in label.pieces)
        for label in sorted({cell for cell in cells if isinstance(cell, Tex)})
    )


def _added(artist: Any, ax: Axes | None) -> str:
    """Return the line that adds a user's artist, or one that says that it is missing."""
    try:
        return adding(artist, ax)
    except TypeError:
        lacking = f"this script cannot draw the figure's {type(artist).__name__}"
        warn(f"the figure is saved whole, but its redraw script lacks its {type(artist).__name__}")
        return f"print({lacking!r})"


def plotted_points(figure: Figure) -> pandas.DataFrame:
    """Return the points of any figure's lines, markers, bars and images."""
    parts = [
        pandas.DataFrame({"panel": panel, "series": label, **points})
        for panel, ax in enumerate(panels(figure), 1)
        for label, points in _series(ax)
    ]
    empty = pandas.DataFrame(columns=["panel", "series", "x", "y"])
    return pandas.concat(parts, ignore_index=True) if parts else empty


def _series(ax: Axes) -> Iterator[tuple[str, dict[str, Any]]]:
    artists: list[Any] = [*ax.lines, *ax.collections, *ax.containers, *ax.images]
    for number, artist in enumerate(artists, 1):
        label = str(artist.get_label() or "_child").replace(r"\$", "$")
        label = str(number) if label.startswith(UNNAMED) else label
        if isinstance(artist, BarContainer):
            is_upright = artist.orientation == "vertical"
            places = [bar.get_center()[0 if is_upright else 1] for bar in artist]
            x, y = (places, artist.datavalues) if is_upright else (artist.datavalues, places)
            yield label, {"x": x, "y": y}
        elif isinstance(artist, QuadMesh) or artist in ax.images:
            if (cells := np.ma.filled(artist.get_array().astype(float), np.nan)).ndim == 2:
                y, x = np.indices(cells.shape)
                yield label, {"x": x.ravel(), "y": y.ravel(), "value": cells.ravel()}
        elif (points := _points(artist)) is not None:
            yield label, {"x": points[:, 0], "y": points[:, 1]}


def _points(artist: Any) -> Any:
    if hasattr(artist, "get_xydata"):
        return artist.get_xydata()
    if isinstance(artist, PathCollection):
        return np.asarray(artist.get_offsets())
    if hasattr(artist, "get_paths"):
        return np.concatenate([np.zeros((0, 2)), *(path.vertices for path in artist.get_paths())])
    return None
