"""The script that draws a figure again: its plots of a sweep, and what the user did to them."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas
from matplotlib.artist import getp
from matplotlib.axes import Axes
from matplotlib.path import Path as Outline
from matplotlib.ticker import FixedLocator

from kcolorlab.core import warn
from kcolorlab.experiments.marks import Tex
from kcolorlab.plot.paper import Paper
from kcolorlab.plot.style import axes, panels

_ANY = "alpha zorder visible clip_on label"
_LINE = "color linewidth linestyle drawstyle marker markersize"
_TEXT = "text color size weight style family rotation horizontalalignment verticalalignment"
# The artists that the script can make, with the properties that it repeats.
_PROPERTIES = {
    "Line2D": f"xdata ydata {_LINE}",
    "Text": f"position {_TEXT}",
    "Annotation": _TEXT,
    "Rectangle": "xy width height angle facecolor edgecolor linewidth linestyle hatch",
    "PathCollection": "paths offsets sizes facecolor edgecolor linewidth",
}
_SCRIPT = '''"""Draws the figure again from the data beside this file. It overwrites nothing."""

from math import inf, nan
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.path import Path as Outline
from matplotlib.text import Annotation, Text
from matplotlib.transforms import IdentityTransform

import kcolorlab as kc

here = Path(__file__).parent
{drawing}

with TemporaryDirectory() as scratch:
    files = kc.plot.save_figure(figure, Path(scratch, {name!r}), {options})
    for picture in (file for file in files if file.suffix in (".pdf", ".svg", ".png")):
        path, content, number = here / picture.name, picture.read_bytes(), 1
        while path.exists() and path.read_bytes() != content:
            path = here / f"{{picture.stem}}.redrawn-{{number}}{{picture.suffix}}"
            number += 1
        path.write_bytes(content)
        print(path)
'''


class Call(NamedTuple):
    """A call of a plot, with the artists that it found and drew, and the settings that it left."""

    function: str
    options: dict[str, Any]
    data: pandas.DataFrame  # In a form that survives CSV.
    found: list[Any]
    drawn: list[Any]
    settings: list[str]


def drawing_on(ax: Any, **size: Any) -> Axes:
    """Return the axes for a plot that ends with `remember`."""
    ax = axes(ax, **size)
    ax._found_by_plot = _marks(ax)
    return ax


def remember(ax: Any, function: str, data: pandas.DataFrame, **options: Any) -> Axes:
    plain = {name: np.asarray(value, object).tolist() for name, value in options.items()}
    data, found = data.drop(columns=["trace", "colors"], errors="ignore"), ax._found_by_plot
    drawn = [artist for artist in _marks(ax) if artist not in found]
    call = Call(function, plain, data, found, drawn, list(_settings(ax, drawn)))
    ax._plot_call = None if hasattr(ax, "_plot_call") else call  # The script repeats only one.
    return ax


def calls_in(figure: Any) -> list[Any]:
    """Return the call behind each panel, or nothing unless each panel has exactly one."""
    calls = [ax.get_subplotspec() and getattr(ax, "_plot_call", None) for ax in panels(figure)]
    return calls if all(calls) else []


def script(figure: Any, files: list[str], name: str, paper: Paper | None, **saving: Any) -> str:
    """Return a program that draws the panels from the CSV `files` beside it."""
    lines = [f'figure = Figure(figsize={_literal(figure.get_size_inches())}, layout="constrained")']
    for ax, call, file in zip(panels(figure), calls_in(figure), files, strict=True):
        lines += ["", *_panel(ax, call, file)]
    titles = {kind: getp(figure, kind) for kind in ("suptitle", "supxlabel", "supylabel")}
    lines += [f"figure.{kind}({text!r})" for kind, text in titles.items() if text]
    texts = [text for text in figure.texts if text.get_text() not in titles.values()]
    others = (*figure.legends, *figure.lines, *figure.patches, *figure.images, *figure.artists)
    lines += [_adding(artist, None) for artist in (*texts, *others)]
    options = _keywords(**saving)
    if paper is not None:
        options += f", paper=kc.plot.Paper({_keywords(**vars(paper))})"
    return _SCRIPT.format(drawing="\n".join(lines), name=name, options=options)


def _panel(ax: Any, call: Call, file: str) -> Iterator[str]:
    cell = ax.get_subplotspec().get_topmost_subplotspec()
    rows, columns, first, last = cell.get_geometry()
    yield f"ax = figure.add_subplot({rows}, {columns}, ({first + 1}, {last + 1}))"
    for side in ("width", "height"):
        if len(set(ratios := getp(cell.get_gridspec(), f"{side}_ratios"))) > 1:
            yield f"ax.get_gridspec().set_{side}_ratios({_literal(ratios)})"
    yield from (_adding(artist, ax) for artist in _marks(ax) if artist in call.found)
    yield f"runs = kc.plot.read_table(here / {file!r})"
    cells = call.data.select_dtypes(exclude=["number", "bool"]).to_numpy().ravel()
    for label in sorted({cell for cell in cells if isinstance(cell, Tex)}):  # CSV drops the mark.
        pieces = (f"kc.plot.tex({x!r})" if is_latex else repr(x) for x, is_latex in label.pieces)
        yield f"runs = runs.map(lambda x: {' + '.join(pieces)} if x == {str(label)!r} else x)"
    yield f"kc.plot.{call.function}(runs, {_keywords(**call.options)}, ax=ax)"
    yield "lines = ax.lines[:]"
    yield from (
        _adding(artist, ax) for artist in _marks(ax) if artist not in call.found + call.drawn
    )
    yield from (line for line in _settings(ax, call.drawn) if line not in call.settings)
    # These may have been set before the plot was drawn, too.
    for place in filter(ax.get_title, ("left", "center", "right")):
        yield f"ax.set_title({ax.get_title(place)!r}, loc={place!r})"
    yield f"ax.set({_properties(ax, 'xlabel ylabel xlim ylim')})"
    for name, side in (("x", "bottom"), ("y", "left")):
        tick = getp(ax, f"{name}axis").majorTicks[0]
        if tick.gridline.get_visible():
            yield f"ax.grid(axis={name!r}, {_properties(tick.gridline, 'alpha color linewidth')})"
        shown = {f"label{side}": tick.label1.get_visible(), "rotation": tick.label1.get_rotation()}
        yield f"ax.tick_params({name!r}, {_keywords(**shown)})"


def _settings(ax: Any, drawn: list[Any]) -> Iterator[str]:
    """Yield a line of code for each setting that a plot makes itself, and a user may change."""
    lines = [artist for artist in drawn if type(artist).__name__ == "Line2D"]
    for number, line in enumerate(lines, -len(lines)):
        for name in f"{_LINE} {_ANY}".split():
            with suppress(TypeError):  # A marker may be an object.
                yield f"lines[{number}].set({_properties(line, name)})"
        if line.axes is None:
            yield f"lines[{number}].remove()"
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        yield f"ax.set_{name}scale({axis.get_scale()!r})"
        if isinstance(axis.get_major_locator(), FixedLocator):
            labels = [label.get_text() for label in axis.get_ticklabels()] or None
            yield f"ax.set_{name}ticks({_literal(axis.get_ticklocs())}, {labels!r})"
    if (legend := ax.get_legend()) is None:
        yield "ax.legend([], []).remove()"
        return
    corner = legend.get_bbox_to_anchor().transformed(ax.transAxes.inverted())
    options = _keywords(
        labels=(labels := [text.get_text() for text in legend.texts]),
        loc=legend._loc,
        ncols=legend._ncols,
        bbox_to_anchor=tuple(np.round(corner.bounds, 6) + 0),
        title=legend.get_title().get_text() or None,
        frameon=legend.get_frame_on(),
    )
    if {artist.get_label() for artist in _marks(ax) + drawn}.issuperset(labels):
        named = "{a.get_label(): a for a in ax.get_children()}"
        options += f", handles=[{named}[label] for label in {labels!r}]"
    yield f"ax.legend({options})"


def _marks(ax: Axes) -> list[Any]:
    kinds = (ax.lines, ax.collections, ax.patches, ax.texts, ax.images, ax.tables, ax.artists)
    return [*(artist for kind in kinds for artist in kind), *ax.child_axes]


def _adding(artist: Any, ax: Axes | None) -> str:
    """Return the line that adds a user's artist to `ax`, or one that says that it is missing."""
    kind, frames = type(artist).__name__, {id(artist.figure.transFigure): "figure.transFigure"}
    if ax is not None:
        frames |= {id(ax.transData): "ax.transData", id(ax.transAxes): "ax.transAxes"}
        frames[id(ax.get_xaxis_transform())] = "ax.get_xaxis_transform()"
        frames[id(ax.get_yaxis_transform())] = "ax.get_yaxis_transform()"
    if kind == "PathCollection":
        artist.update_scalarmappable()  # Colors that stand for values are found only now.
    try:
        options = _properties(artist, f"{_PROPERTIES[kind]} {_ANY}")
        if kind in ("Text", "Annotation") and (box := artist.get_bbox_patch()):
            options += f", bbox=dict({_properties(box, 'facecolor edgecolor')})"
        if kind == "Annotation":
            tip = _keywords(xy=artist.xy, xycoords=artist.xycoords, arrowprops=artist.arrowprops)
            options += f", {tip}, {_keywords(xytext=artist.xyann, textcoords=artist.anncoords)}"
        elif kind == "PathCollection":
            options += f", offset_transform={frames[id(artist.get_offset_transform())]}"
            options += ", transform=IdentityTransform()"
        else:
            own = artist.get_data_transform() if kind == "Rectangle" else artist.get_transform()
            options += f", transform={frames[id(own)]}"
    except (KeyError, TypeError):
        warn(f"the figure is saved whole, but its redraw script lacks its {kind}")
        return f'print("this script cannot draw the figure\'s {kind}")'
    return f"{'ax' if ax else 'figure'}.add_artist({kind}({options}))"


def _properties(artist: Any, names: str) -> str:
    return _keywords(**{name: getp(artist, name) for name in names.split()})


def _keywords(**values: Any) -> str:
    return ", ".join(f"{name}={_literal(value)}" for name, value in values.items())


def _literal(value: Any) -> str:
    """Return the source of plain data. Any other is a TypeError."""
    value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    if isinstance(value, Outline):
        return f"Outline({_literal(value.vertices)}, {_literal(value.codes)})"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{_literal(k)}: {_literal(x)}' for k, x in value.items())}}}"
    if isinstance(value, list | tuple):
        items = "".join(f"{_literal(item)}, " for item in value)
        return f"[{items[:-2]}]" if isinstance(value, list) else f"({items[:-1]})"
    if value is None or type(value) in (bool, int, float, str):
        return repr(value)
    raise TypeError(f"{type(value).__name__} is not plain data")
