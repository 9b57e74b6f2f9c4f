"""Each vertex's color and place in a picture, from what users give."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from kcolorlab import Graph, Result
from kcolorlab.core import as_colors, check_list_by_vertex
from kcolorlab.kit import Array
from kcolorlab.plot.layouts import MOST_LAID_OUT, circle, layout

__all__ = ["vertex_points"]


def vertex_colors(graph: Graph, coloring: Any) -> Array:
    """Return each vertex's hue. Whole numbers are kept, and any other colors are numbered."""
    given = coloring.coloring if isinstance(coloring, Result) else coloring
    colors = as_colors(graph, {} if given is None else given, loosely=True).astype(np.int64)
    if given is not None and not hasattr(given, "keys"):
        check_list_by_vertex(graph.labels, given, "a list of colors")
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
