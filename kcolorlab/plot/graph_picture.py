"""A picture of a graph and its coloring."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb

from kcolorlab import ByNumber, Graph, Result
from kcolorlab.core import as_colors, as_problem, check_list_by_vertex, one_of
from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.plot.labels import MOST_LABELED, LabelsBeside, fit_inside, inches_for
from kcolorlab.plot.layouts import circle, vertex_points
from kcolorlab.plot.style import CLASS_COLORS, DRAWN_GRAPH, as_text, axes, class_color, ink_on

__all__ = ["draw_edges"]

_CONFLICT_COLOR = "#CC0000"
_MOST_NUMBERED, _MOST_EDGES_NUMBERED = 300, 150
_MOST_EDGES = 200_000


def draw(
    graph: Any,
    coloring: Any = None,
    *,
    pos: Any = None,
    labels: bool | None = None,
    numbers: bool | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a graph, with each vertex in the color of its class.

    Args:
        graph: a `Graph`, a networkx graph, or a `Problem`.
        coloring: a `Coloring`, a `Result`, a list by vertex or a dict by label. It may be
            partial or wrong: a vertex left out, or with None or -1, is white, and an edge within
            a class is thick and red. A whole number keeps its hue from picture to picture.
        pos: a dict of (x, y) by label, or an (n, 2) array. The default depends on the graph
            alone, up to 1,000 vertices; a larger graph goes round a circle, class by class.
        labels: whether to write the vertices' labels; by default, up to 60 vertices. Those
            of more than three letters stand beside their vertices, and shrink if they lack room.
        numbers: whether to write each vertex's class; by default, where hues repeat, which is
            beyond ten classes, up to 300 vertices.
    """
    graph = as_problem(graph).graph
    if graph.m > _MOST_EDGES:
        raise ValueError(
            f"{graph.m:,} edges are too many to draw, the most is {_MOST_EDGES:,}; draw a subgraph"
        )
    colors = vertex_colors(graph, coloring)
    points = vertex_points(graph, pos, colors)
    if labels is None:
        labels = graph.n <= MOST_LABELED
    if numbers is None:
        numbers = colors.max(initial=0) >= len(CLASS_COLORS) and graph.n <= _MOST_NUMBERED

    texts = [str(label) for label in graph.labels] if labels else []
    beside = bool(texts) and (numbers or not fit_inside(texts))
    inches = inches_for(graph.n, texts if beside else [])
    ax = axes(ax, size=(inches, inches))
    side = 72 * min(ax.bbox.width, ax.bbox.height) / ax.figure.dpi
    diameter = min(max(0.42 * side / math.sqrt(max(graph.n, 1)), 2), 22)
    size = min(max(0.5 * diameter, 5), 10)
    if beside and graph.n > 12:  # Smaller vertices leave room for the labels.
        diameter *= 0.75
    lines, conflicts = points[graph.edges], conflicts_of(graph, colors)
    weight = min(max(12 / math.sqrt(max(graph.m, 1)), 0.1), 1)
    add_lines(ax, lines[~conflicts], colors="0.5", lw=weight, alpha=weight**0.5, zorder=0)
    add_lines(ax, lines[conflicts], colors=_CONFLICT_COLOR, lw=1 + 2 * weight, zorder=0.5)
    fills = [to_rgb("white" if color == UNCOLORED else class_color(color)) for color in colors]
    x, y = points.T
    vertices = ax.scatter(
        x, y, diameter**2, fills or None, edgecolors="0.2", lw=diameter / 25, clip_on=False
    )

    if beside:
        LabelsBeside(ax, graph, vertices, min(size, 8))
    for vertex in range(graph.n):
        if (numbers and colors[vertex] != UNCOLORED) or (labels and not beside):
            text, ink = as_text(colors[vertex] if numbers else texts[vertex]), ink_on(fills[vertex])
            ax.text(x[vertex], y[vertex], text, size=size, c=ink, ha="center", va="center_baseline")
    if graph.n:  # Axes of equal scale would take an ordinary margin back.
        margin = (0.12 if beside else 0.06) * (np.ptp(points, axis=0).max() or 1)
        ax.update_datalim([points.min(axis=0) - margin, points.max(axis=0) + margin])
    ax.margins(0)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    ax.set_gid(DRAWN_GRAPH)
    return ax


def draw_classes(
    graph: Any,
    coloring: Any,
    *,
    layout: str = "circle",
    labels: bool | None = None,
    numbers: bool | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a graph with its classes in arcs of a "circle", or in "columns".

    Uncolored vertices come last. The other arguments are those of `draw`.
    """
    layout = one_of("draw_classes", "layout", layout, ("circle", "columns"))
    graph = as_problem(graph).graph
    colors = vertex_colors(graph, coloring)
    last = np.where(colors == UNCOLORED, colors.max(initial=0) + 1, colors)
    _, classes, sizes = np.unique(last, return_inverse=True, return_counts=True)
    places = np.argsort(np.argsort(classes, kind="stable"))
    if layout == "circle":
        gap = max(graph.n / max(len(sizes), 1) / 4, 1)
        points = circle(places + gap * classes, graph.n + gap * len(sizes))
    else:
        from_middle = places - (np.cumsum(sizes) - (sizes + 1) / 2)[classes]
        across = classes / max(len(sizes) - 1, 1)
        points = np.column_stack([across, -from_middle / sizes.max(initial=1)])
    return draw(
        graph, ByNumber(colors), pos=ByNumber(points), labels=labels, numbers=numbers, ax=ax
    )


def draw_edges(graph: Graph, ends: Array, colors: Array, ax: Axes | None, options: Any) -> Axes:
    """Draw a graph with a color for each pair of `ends`. The options are those of `draw`."""
    points, numbers = vertex_points(graph, options.pop("pos", None)), options.pop("numbers", None)
    ax = draw(graph, pos=ByNumber(points), ax=ax, **options)
    color_edges(ax, points[ends], colors, numbers)
    return ax


def color_edges(ax: Axes, lines: Array, colors: Any, numbers: bool | None = None) -> None:
    """Paint the edges that have a color. By default they are numbered where hues repeat."""
    colored = [edge for edge, color in enumerate(colors) if color != UNCOLORED]
    hues = [class_color(colors[edge]) for edge in colored]
    add_lines(ax, lines[colored], colors=hues, lw=edge_width(lines), zorder=0.6)
    if numbers is None:
        numbers = max(colors, default=0) >= len(CLASS_COLORS) and len(lines) <= _MOST_EDGES_NUMBERED
    for edge in colored if numbers else ():
        x, y = 0.6 * lines[edge, 0] + 0.4 * lines[edge, 1]  # Symmetric drawings cross halfway.
        ax.text(x, y, str(colors[edge]), size=7, ha="center", va="center", backgroundcolor="white")


def edge_width(lines: Array) -> float:
    return min(max(20 / math.sqrt(max(len(lines), 1)), 0.6), 3.5)


def add_lines(ax: Axes, lines: Any, **look: Any) -> None:
    if len(lines):
        ax.add_collection(LineCollection(lines, **look))


def conflicts_of(graph: Graph, colors: Array) -> Array:
    """Return for each edge whether its ends share a color."""
    first, second = colors[graph.edges].T
    return (first == second) & (first != UNCOLORED)


def vertex_colors(graph: Graph, coloring: Any) -> Array:
    """Return each vertex's hue. Whole numbers are kept, and any other colors are numbered."""
    given = coloring.coloring if isinstance(coloring, Result) else coloring
    colors = as_colors(graph, {} if given is None else given, loosely=True).astype(np.int64)
    if given is not None and not hasattr(given, "keys"):
        check_list_by_vertex(graph.labels, given, "a list of colors")
    return colors
