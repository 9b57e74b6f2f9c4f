"""The look that all figures share.

Attributes:
    PALETTE, MARKERS: the colors and the markers of a figure's series, in turn.
    CLASS_COLORS: the hue of each color class.
"""

import functools
import re
from collections.abc import Sequence
from os.path import isfile
from typing import Any

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager, get_font
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from kcolorlab.core import warn
from kcolorlab.experiments.marks import Tex

__all__ = [
    "CLASS_COLORS",
    "MARKERS",
    "PALETTE",
    "as_text",
    "axes",
    "class_color",
    "ink_on",
    "legend_beside",
    "log_x_from_zero",
    "plain_log_x",
    "series_style",
    "whole_numbers_y",
]

# Okabe and Ito's palette, which colorblind readers can tell apart, without its pale yellow.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
# Five dash patterns against seven colors: 35 series differ, and neighbors differ in gray too.
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
MARKERS = ("o", "s", "^", "D", "v", "P")
UNNAMED = ("_child", "_container", "_nolegend")  # How matplotlib's own labels start.
DRAWN_GRAPH = "graph"  # The id of axes that hold one.
DIAGRAM = "diagram"  # The id of axes whose height follows their rows of text.
# For color classes: Okabe and Ito's seven hues, then three of Paul Tol's muted ones.
CLASS_COLORS = (
    *("#0072B2", "#E69F00", "#009E73", "#F0E442", "#CC79A7", "#56B4E9", "#D55E00"),
    *("#332288", "#BBBBBB", "#882255"),
)
_PLAIN_NUMBER = "{x:,.10g}"
_NO_FONT = (
    "no installed font has all the characters of a label, so some are drawn as boxes; install "
    "one, such as Noto Sans CJK (Debian's fonts-noto-cjk), delete fontlist-*.json in "
    "matplotlib.get_cachedir(), and restart Python"
)


def series_style(index: int) -> dict[str, Any]:
    """Return the color and the dashes of a curve, as arguments for `Axes.plot`."""
    return {"color": PALETTE[index % len(PALETTE)], "linestyle": DASHES[index % len(DASHES)]}


def class_color(index: int) -> str:
    """Return the hue of a color class. Hues repeat beyond `CLASS_COLORS`."""
    return CLASS_COLORS[index % len(CLASS_COLORS)]


def ink_on(fill: Any) -> str:
    """Return the color of text that can be read on `fill`."""
    red, green, blue = to_rgb(fill)
    return "black" if 0.299 * red + 0.587 * green + 0.114 * blue > 0.5 else "white"


def as_text(label: object) -> str:
    """Return a user's label so that matplotlib shows it as typed, not as mathtext or as boxes."""
    if isinstance(label, Tex):
        return label.written(as_text)
    for family in map(_family_with, re.findall(r"[^\0-\xff]", str(label))):
        if family is None:
            warn(_NO_FONT)
        elif family not in ("DejaVu Sans", *rcParams["font.family"]):
            rcParams["font.family"] = [*rcParams["font.family"], family]  # It only fills gaps.
    return str(label).replace("$", r"\$")


@functools.cache
def _family_with(character: str) -> str | None:
    """Find an installed font that has a character. Matplotlib's own has no Chinese, for one."""
    fonts = [f for f in fontManager.ttflist if isfile(f.fname) and "Last Resort" not in f.name]
    fonts.sort(key=lambda f: (f.name != "DejaVu Sans", "Sans" not in f.name, f.name))
    return next((f.name for f in fonts if get_font(f.fname).get_char_index(ord(character))), None)


def in_lines(label: object, length: int) -> list[Any]:
    """Break a long label after spaces and opening brackets. LaTeX is left whole."""
    if isinstance(label, Tex):
        return [label]
    lines = [""]
    for word in re.split(r"(?<=[ (])", str(label)):
        if lines[-1] and len(lines[-1] + word.rstrip()) > length:
            lines.append("")
        lines[-1] += word
    return [line.rstrip() for line in lines]


def quantity(column: str) -> str:
    """Return what an axis calls a column."""
    return "colors" if column == "k" else as_text(column)


def axes(ax: Axes | None, *, size: tuple[float, float] = (6.4, 3.8)) -> Axes:
    """Return `ax`, or the axes of a new figure. pyplot is used only for a new one."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.subplots(figsize=size, layout="constrained")[1]
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def panels(figure: Figure) -> list[Axes]:
    """Return the axes that are not color bars."""
    return [ax for ax in figure.axes if not hasattr(ax, "_colorbar")]


def legend_beside(ax: Axes, *, title: str | None = None) -> None:
    """Put the legend to the right, where it hides no data."""
    # Passing the labels keeps those that start with an underscore, which matplotlib would hide.
    artists: list[Any] = [*ax.lines, *ax.collections, *ax.containers]
    named = [a for a in artists if a.get_label() and not str(a.get_label()).startswith(UNNAMED)]
    labels = [str(artist.get_label()) for artist in named]
    ax.legend(named, labels, title=title, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def legend_of_series(ax: Axes, by: str | Sequence[str], note: str = "") -> None:
    """Add a legend whose title names the columns behind the series, unless that is plain."""
    title = by if isinstance(by, str) else ", ".join(by)
    legend_beside(ax, title=f"{note}\n{'' if title == 'algorithm' else as_text(title)}".strip())


def whole_numbers_y(ax: Axes, most_ticks: Any = 10) -> None:
    """Put the ticks of the y axis at whole numbers."""
    ax.yaxis.set_major_locator(MaxNLocator(most_ticks, integer=True, steps=[1, 2, 5, 10]))


def log_x_from_zero(ax: Axes, linear_below: float) -> None:
    """Make x logarithmic, with ordinary numbers, but linear near 0 so that it shows the start."""
    ax.set_xscale("symlog", linthresh=linear_below, linscale=0.3)
    ax.xaxis.set_major_formatter(StrMethodFormatter(_PLAIN_NUMBER))


def plain_log_x(ax: Axes, span: float) -> None:
    """Make x logarithmic, with ordinary numbers. `span` is the ratio of its ends."""
    ax.set_xscale("log")
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if span < 100 else (1,)))
    ax.xaxis.set_major_formatter(StrMethodFormatter(_PLAIN_NUMBER))
    ax.xaxis.set_minor_formatter(NullFormatter())
