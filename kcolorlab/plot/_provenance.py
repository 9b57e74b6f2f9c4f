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

from kcolorlab.plot.style import UNNAMED, panels


class Call(NamedTuple):
    """A call of one of our plots. `data` is its table, in a form that survives CSV."""

    function: str
    data: pandas.DataFrame
    options: dict[str, Any]


_calls: weakref.WeakKeyDictionary[Axes, list[Call]] = weakref.WeakKeyDictionary()


def remember(ax: Axes, function: str, data: pandas.DataFrame, **options: Any) -> None:
    plain = {name: np.asarray(value, object).tolist() for name, value in options.items()}
    plain = {name: _without_numpy(value) for name, value in plain.items()}
    call = Call(function, data.drop(columns=["trace", "colors"], errors="ignore"), plain)
    _calls.setdefault(ax, []).append(call)


def _without_numpy(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_numpy(each) for each in value]
    return value.item() if isinstance(value, np.generic) else value


def calls_in(figure: Figure) -> list[tuple[Axes, Call]]:
    """Return the call behind each panel, or nothing unless each panel has exactly one."""
    if all(len(_calls.get(ax, ())) == 1 and ax.get_subplotspec() for ax in panels(figure)):
        return [(ax, _calls[ax][0]) for ax in panels(figure)]
    return []


def script(
    figure: Figure, calls: list[tuple[Axes, Call]], files: list[str], name: str, **saving: Any
) -> str:
    """Return a program that draws the panels from the CSV `files` beside it."""
    size = tuple(figure.get_size_inches().tolist())
    lines = [
        '"""Draws the figure again from the data beside this file."""\n',
        "from pathlib import Path\n",
        "from matplotlib.figure import Figure\n",
        "import kcolorlab as kc\n",
        "here = Path(__file__).parent",
        f'figure = Figure(figsize={size}, layout="constrained")',
    ]
    for (ax, call), file in zip(calls, files, strict=True):
        rows, columns, first, last = ax.get_subplotspec().get_topmost_subplotspec().get_geometry()  # type: ignore[union-attr]
        options = "".join(f", {key}={value!r}" for key, value in call.options.items())
        lines += [
            f"ax = figure.add_subplot({rows}, {columns}, ({first + 1}, {last + 1}))",
            f"runs = kc.plot.read_table(here / {file!r})",
            f"kc.plot.{call.function}(runs{options}, ax=ax)",
            f"ax.set(title={ax.get_title()!r}, xlabel={ax.get_xlabel()!r}, "
            f"ylabel={ax.get_ylabel()!r})",
            f"ax.set(xlim={tuple(map(float, ax.get_xlim()))}, "
            f"ylim={tuple(map(float, ax.get_ylim()))})",
        ]
    if title := figure.get_suptitle():
        lines.append(f"figure.suptitle({title!r})")
    options = "".join(f", {key}={value!r}" for key, value in saving.items())
    lines.append(f"kc.plot.save_figure(figure, here / {name!r}{options})")
    return "\n".join(lines) + "\n"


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
