"""A small graph, in the form that the browser draws."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from kcolorlab.graph import as_graph
from kcolorlab.kernels.arrays import UNCOLORED
from kcolorlab.plot import draw
from kcolorlab.plot.style import CLASS_COLORS, ink_on
from kcolorlab.plot.vertices import vertex_points
from kcolorlab.textbook.step import Colors
from kcolorlab.vertices import ByNumber
from kcolorlab.widgets._figures import NotebookFigure
from kcolorlab.widgets._widget import Json

_MOST_VERTICES = 200


class Drawing:
    """A graph with a place for each vertex, the same as in `kc.plot.draw`."""

    def __init__(self, graph: Any, pos: Any) -> None:
        self.graph = as_graph(graph)
        if not 1 <= self.graph.n <= _MOST_VERTICES:
            raise ValueError(
                f"this widget draws graphs of 1 to {_MOST_VERTICES} vertices, not "
                f"{self.graph.n:,}; take a part with graph.subgraph(range(30))"
            )
        self.vertex = {label: i for i, label in enumerate(self.graph.labels)}
        self._points = vertex_points(self.graph, pos, np.zeros(self.graph.n, int))

    def setup(self) -> Json:
        return {
            "points": self._points.tolist(),
            "edges": self.graph.edges.tolist(),
            "labels": [str(label) for label in self.graph.labels],
            "classColors": [(fill, ink_on(fill)) for fill in CLASS_COLORS],
        }

    def by_vertex(self, colors: Colors) -> list[int]:
        return [int(colors.get(label, UNCOLORED)) for label in self.graph.labels]

    def figure(self, colors: Colors) -> Figure:
        side = 4.5 if self.graph.n <= 30 else 6.4
        figure = NotebookFigure(side, side)
        draw(self.graph, colors, pos=ByNumber(self._points), ax=figure.subplots())
        return figure
