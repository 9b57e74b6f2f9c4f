"""A picture of a graph with each color class kept together."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from kcolorlab import ByNumber
from kcolorlab.core import as_problem, one_of
from kcolorlab.kit import UNCOLORED
from kcolorlab.plot.graph_picture import draw
from kcolorlab.plot.layouts import circle
from kcolorlab.plot.vertices import vertex_colors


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
