"""Each vertex's color and place in a picture, from what users give."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from kcolorlab import ByNumber, Coloring, ColoringError, Graph, Result
from kcolorlab.core import check_list_by_vertex, is_color, numbered
from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.plot.layouts import MOST_LAID_OUT, circle, layout

__all__ = ["vertex_points"]


def vertex_colors(graph: Graph, coloring: Any) -> Array:
    if coloring is None:
        coloring = {}
    if isinstance(coloring, Result):
        coloring = coloring.coloring
    if isinstance(coloring, Coloring):
        same_labels = set(coloring.labels) == set(graph.labels)
        coloring = coloring.to_dict() if same_labels else ByNumber(coloring.colors)
    if hasattr(coloring, "keys"):
        by_label, known = dict(coloring), set(graph.labels)
        if strangers := [label for label in by_label if label not in known]:
            raise ColoringError(f"{strangers[0]!r} has a color, but is not a vertex of the graph")
        coloring = ByNumber(by_label.get(label) for label in graph.labels)
    if isinstance(coloring, str) or not hasattr(coloring, "__len__"):
        raise TypeError(
            f"a coloring is a Coloring, a list by vertex or a dict by label, not {type(coloring)}"
        )
    check_list_by_vertex(graph.labels, coloring, "a list of colors")
    if len(coloring) != graph.n:
        raise ColoringError(f"the graph has {graph.n} vertices, the coloring {len(coloring)}")
    colored = [vertex for vertex, color in enumerate(coloring) if is_color(color)]
    names = [coloring[vertex] for vertex in colored]
    colors = np.full(graph.n, UNCOLORED, np.int64)
    are_numbers = all(isinstance(name, int | np.integer) for name in names)
    colors[colored] = names if are_numbers else numbered(names)
    return colors


def vertex_points(graph: Graph, pos: Any, colors: Array | None = None) -> Array:
    """Return each vertex's (x, y), from the `pos` of `draw`."""
    if pos is None and graph.n > MOST_LAID_OUT:
        order = np.arange(graph.n) if colors is None else np.argsort(colors, kind="stable")
        return circle(np.argsort(order))
    if pos is None:
        return layout(graph)
    if isinstance(pos, Mapping):
        if absent := [label for label in graph.labels if label not in pos]:
            raise ValueError(f"pos has no position for vertex {absent[0]!r}")
        pos = [pos[label] for label in graph.labels]
    else:
        check_list_by_vertex(graph.labels, pos, "pos")
    points = np.asarray(pos, float) if len(pos) else np.zeros((0, 2))
    if points.shape != (graph.n, 2) or not np.isfinite(points).all():
        raise ValueError(f"pos must give a finite (x, y) for each of the {graph.n} vertices")
    return points


def ring(ax: Axes, vertices: Sequence[int], **style: Any) -> None:
    """Draw rings around some vertices of a picture by `draw`."""
    disks: Any = ax.collections[-1]
    x, y = disks.get_offsets()[list(vertices)].T
    look: Any = {"marker": "o", "fillstyle": "none", "color": "black", "clip_on": False} | style
    ax.plot(x, y, linestyle="none", markersize=disks.get_sizes()[0] ** 0.5 + 5, **look)
