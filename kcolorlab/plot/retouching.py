"""What a user did to a plot after it was drawn, as lines of Python."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.text import Annotation, Text
from matplotlib.ticker import FixedLocator

_ANY = ("alpha", "zorder", "visible", "clip_on")
_LINE = (*_ANY, "label", "color", "linewidth", "drawstyle", "marker", "markersize")
_TEXT = ("color", "fontsize", "fontweight", "fontstyle", "fontfamily")
_PLACED_TEXT = (*_ANY, *_TEXT, "rotation", "horizontalalignment", "verticalalignment")
_PATCH = (*_ANY, "label", "facecolor", "edgecolor", "linewidth", "linestyle", "hatch")


def literal(value: Any) -> str:
    """Return the source of plain data. The script imports `nan` and `inf`."""
    return repr(_plain(value))


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {_plain(key): _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return (list if isinstance(value, list) else tuple)(map(_plain, value))
    if value is None or type(value) in (bool, int, float, str):
        return value
    raise TypeError(f"{type(value).__name__} is not plain data")


def keywords(**values: Any) -> str:
    return ", ".join(f"{name}={literal(value)}" for name, value in values.items())


def _properties(artist: Any, names: tuple[str, ...]) -> dict[str, Any]:
    values = {name: getattr(artist, f"get_{name}")() for name in names}
    if isinstance(artist, Line2D):
        values["linestyle"] = artist.get_linestyle()
    if isinstance(artist, Text) and (box := artist.get_bbox_patch()):
        values["bbox"] = {"fc": box.get_facecolor(), "ec": box.get_edgecolor()}
    if str(values.get("label")).startswith("_child"):
        del values["label"]
    return values


def marks(ax: Axes) -> list[Any]:
    """Return what has been drawn on the axes."""
    kinds = (ax.lines, ax.collections, ax.patches, ax.texts, ax.images, ax.tables, ax.artists)
    return [*(artist for kind in kinds for artist in kind), *ax.child_axes]


def adding(artist: Any, ax: Axes | None) -> str:
    """Return the line that adds an artist to `ax`, or else to `figure`. TypeError if none can."""
    if ax is None:
        frames, owner = {"figure.transFigure": artist.figure.transFigure}, "figure"
    else:
        frames, owner = {"ax.transData": ax.transData, "ax.transAxes": ax.transAxes}, "ax"
        frames["ax.get_xaxis_transform()"] = ax.get_xaxis_transform()
        frames["ax.get_yaxis_transform()"] = ax.get_yaxis_transform()

    def frame(transform: Any) -> str:
        for name, known in frames.items():
            if transform is known:
                return f"transform={name}"
        raise TypeError("its coordinates are of no usual kind")

    if type(artist) is Annotation and ax is not None:
        options = keywords(
            xy=artist.xy,
            xytext=artist.xyann,
            xycoords=artist.xycoords,
            textcoords=artist.anncoords,
            arrowprops=artist.arrowprops,
            **_properties(artist, _PLACED_TEXT),
        )
        return f"ax.annotate({artist.get_text()!r}, {options})"
    if type(artist) is Text:
        x, y = artist.get_position()
        options = keywords(x=x, y=y, s=artist.get_text(), **_properties(artist, _PLACED_TEXT))
        return f"{owner}.text({options}, {frame(artist.get_transform())})"
    if type(artist) is Line2D and ax is not None:
        points = ", ".join(map(literal, np.transpose(artist.get_xydata())))
        options = keywords(**_properties(artist, _LINE))
        return f"ax.plot({points}, {options}, {frame(artist.get_transform())})"
    if type(artist) is Rectangle:
        options = keywords(**_properties(artist, ("xy", "width", "height", "angle", *_PATCH)))
        return f"{owner}.add_artist(Rectangle({options}, {frame(artist.get_data_transform())}))"
    if type(artist) is PathCollection and ax is not None:
        return f"{_scattering(artist)}, {frame(artist.get_offset_transform())})"
    raise TypeError("the script cannot draw it")


def _scattering(artist: PathCollection) -> str:
    x, y = np.asarray(artist.get_offsets()).T
    colors = [to_hex(color, keep_alpha=True) for color in artist.get_facecolor()] or "none"  # type: ignore[arg-type]
    options = keywords(x=x, y=y, s=artist.get_sizes(), c=colors, **_properties(artist, _ANY))
    outline = artist.get_paths()[0]
    marker = f"Outline({literal(outline.vertices)}, {literal(outline.codes)})"
    options += f", {keywords(edgecolors=artist.get_edgecolor())}"
    return f"ax.scatter({options}, label={artist.get_label()!r}, marker={marker}"


def settings(ax: Axes, lines: list[Any]) -> Iterator[str]:
    """Yield a line of code for each setting of the axes, and of the plot's own `lines`."""
    for number, line in enumerate(lines):
        if line is None or line.axes is None:
            yield f"lines[{number}].remove()"
            continue
        for name, value in _properties(line, _LINE).items():
            if not (name == "marker" and not isinstance(value, str | int)):
                yield f"lines[{number}].set({keywords(**{name: value})})"
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        yield f"ax.set_{name}scale({axis.get_scale()!r})"
        if isinstance(axis.get_major_locator(), FixedLocator):
            labels = [label.get_text() for label in axis.get_ticklabels()] or None
            yield f"ax.set_{name}ticks({literal(axis.get_ticklocs())}, {literal(labels)})"
    if (legend := ax.get_legend()) is None:
        yield "ax.legend([], []).remove()"
    else:
        corner = legend.get_bbox_to_anchor().transformed(ax.transAxes.inverted())
        options = keywords(
            loc=legend._loc,  # type: ignore[attr-defined]
            ncols=legend._ncols,  # type: ignore[attr-defined]
            bbox_to_anchor=tuple(np.round(corner.bounds, 6) + 0),
            title=legend.get_title().get_text() or None,
            frameon=legend.get_frame_on(),
        )
        artists = [*ax.lines, *ax.collections, *ax.patches]
        known = {artist.get_label() for artist in artists}
        labels = [text.get_text() for text in legend.texts]
        if known.issuperset(labels):
            named = "{a.get_label(): a for a in ax.get_children()}"
            yield f"ax.legend([{named}[label] for label in {labels!r}], {labels!r}, {options})"
        else:
            yield f"ax.legend({labels!r}, {options})"


def frame_of(ax: Axes) -> Iterator[str]:
    """Yield the settings that may have been made before the plot was drawn, or after."""
    for place in ("left", "right"):
        if title := ax.get_title(place):  # type: ignore[arg-type]
            yield f"ax.set_title({title!r}, loc={place!r})"
    labels = keywords(title=ax.get_title(), xlabel=ax.get_xlabel(), ylabel=ax.get_ylabel())
    yield f"ax.set({labels})"
    yield f"ax.set({keywords(xlim=ax.get_xlim(), ylim=ax.get_ylim())})"
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        tick = axis.majorTicks[0]
        if tick.gridline.get_visible():
            style = _properties(tick.gridline, ("alpha", "color", "linewidth"))
            yield f"ax.grid(True, axis={name!r}, {keywords(**style)})"
        if not tick.label1.get_visible() and not tick.label2.get_visible():
            yield f"ax.tick_params(label{'bottom' if name == 'x' else 'left'}=False)"
        elif angle := tick.label1.get_rotation():
            yield f"ax.tick_params(axis={name!r}, {keywords(labelrotation=angle)})"
