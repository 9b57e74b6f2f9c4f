"""A picture of a graph and its coloring."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb

from kcolorlab import Graph
from kcolorlab.core import as_problem
from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.plot.beside import LabelsBeside
from kcolorlab.plot.labels import MOST_LABELED, fit_inside, inches_for
from kcolorlab.plot.style import (
    CLASS_COLORS,
    CONFLICT_COLOR,
    DRAWN_GRAPH,
    as_text,
    axes,
    class_color,
    ink_on,
)
from kcolorlab.plot.vertices import vertex_colors, vertex_points

_MOST_NUMBERED = 300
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
    _draw_edges(ax, graph, points, colors)
    fills = [to_rgb("white" if color == UNCOLORED else class_color(color)) for color in colors]
    x, y = points.T
    vertices = ax.scatter(
        x, y, diameter**2, fills or None, edgecolors="0.2", lw=diameter / 25, clip_on=False
    )

    if beside:
        LabelsBeside(ax, graph, vertices, min(size, 8))
    for vertex, point in enumerate(points):
        if (numbers and colors[vertex] != UNCOLORED) or (labels and not beside):
            text = as_text(colors[vertex] if numbers else texts[vertex])
            ink = ink_on(fills[vertex])
            ax.text(
                point[0], point[1], text, size=size, color=ink, ha="center", va="center_baseline"
            )
    if graph.n:  # Axes of equal scale would take an ordinary margin back.
        margin = (0.12 if beside else 0.06) * (np.ptp(points, axis=0).max() or 1)
        ax.update_datalim([points.min(axis=0) - margin, points.max(axis=0) + margin])
    ax.margins(0)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
    ax.set_gid(DRAWN_GRAPH)
    return ax


def _draw_edges(ax: Axes, graph: Graph, points: Array, colors: Array) -> None:
    ends = colors[graph.edges]
    conflicts = (ends[:, 0] == ends[:, 1]) & (ends[:, 0] != UNCOLORED)
    weight = min(max(12 / math.sqrt(max(graph.m, 1)), 0.1), 1)
    proper: Any = points[graph.edges[~conflicts]]
    ax.add_collection(LineCollection(proper, colors="0.5", lw=weight, alpha=weight**0.5, zorder=0))
    if conflicts.any():
        wrong: Any = points[graph.edges[conflicts]]
        ax.add_collection(
            LineCollection(wrong, colors=CONFLICT_COLOR, lw=1 + 2 * weight, zorder=0.5)
        )
