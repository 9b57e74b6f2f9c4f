"""Colors on the edges of a picture by `draw`. An edge is given as its two points."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from kcolorlab import ByNumber, Graph
from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.plot.graph_picture import draw
from kcolorlab.plot.style import CLASS_COLORS, class_color
from kcolorlab.plot.vertices import vertex_points

__all__ = ["draw_edges"]

_MOST_NUMBERED = 150


def draw_edges(graph: Graph, ends: Array, colors: Array, ax: Axes | None, options: Any) -> Axes:
    """Draw a graph with a color for each pair of `ends`. The options are those of `draw`."""
    points = vertex_points(graph, options.pop("pos", None))
    numbers = options.pop("numbers", None)
    ax = draw(graph, pos=ByNumber(points), ax=ax, **options)
    color_edges(ax, points[ends], colors, numbers)
    return ax


def color_edges(
    ax: Axes, lines: Array, colors: Sequence[int] | Array, numbers: bool | None = None
) -> None:
    """Paint the edges that have a color. By default they are numbered where hues repeat."""
    colored = [edge for edge, color in enumerate(colors) if color != UNCOLORED]
    painted: Any = lines[colored]
    hues = [class_color(colors[edge]) for edge in colored]
    ax.add_collection(LineCollection(painted, colors=hues, lw=edge_width(lines), zorder=0.6))
    if numbers is None:
        numbers = max(colors, default=0) >= len(CLASS_COLORS) and len(lines) <= _MOST_NUMBERED
    for edge in colored if numbers else ():
        x, y = 0.6 * lines[edge, 0] + 0.4 * lines[edge, 1]  # Symmetric drawings cross halfway.
        ax.text(x, y, str(colors[edge]), size=7, ha="center", va="center", backgroundcolor="white")


def edge_width(lines: Array) -> float:
    return min(max(20 / math.sqrt(max(len(lines), 1)), 0.6), 3.5)
