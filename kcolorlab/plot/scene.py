"""A small graph with a place for each vertex, for the pictures of the course and the widgets."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from kcolorlab import ByNumber, Graph
from kcolorlab.core import as_graph
from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.plot.edges import color_edges, edge_width
from kcolorlab.plot.graph_picture import draw
from kcolorlab.plot.labels import MOST_LABELED, fit_inside, inches_for, side_for
from kcolorlab.plot.layouts import circle
from kcolorlab.plot.sheets import sheet_of
from kcolorlab.plot.style import CLASS_COLORS, ink_on
from kcolorlab.plot.vertices import vertex_points
from kcolorlab.textbook import Step
from kcolorlab.textbook.runs import edge_looks
from kcolorlab.textbook.step import Colors

__all__ = ["Scene", "hues"]

_MOST_VERTICES = 300
_WIDTHS = (340, 560, 800)


def hues(colors: Iterable[int]) -> list[int]:
    """Return the colors for a legend: none if hues repeat, since vertices are then numbered."""
    used = set(colors)
    return sorted(used) if used <= set(range(len(CLASS_COLORS))) else []


class Scene:
    """A graph whose vertices have places in the unit square, as in `draw`, with y upward."""

    def __init__(self, graph: Any, pos: Any = None) -> None:
        self.graph = graph = as_graph(graph)
        if not 1 <= graph.n <= _MOST_VERTICES:
            raise ValueError(
                f"a picture needs 1 to {_MOST_VERTICES} vertices, not {graph.n:,}; "
                "take a part with graph.subgraph(kc.ByNumber(range(30)))"
            )
        points = vertex_points(graph, pos)
        centered = points - (points.min(axis=0) + points.max(axis=0)) / 2
        self.points = centered / (np.ptp(points, axis=0).max() or 1) + 0.5
        self.vertex = {label: i for i, label in enumerate(graph.labels)}
        self.labels = [str(label) for label in graph.labels]
        # Those that stand beside the vertices, whatever the coloring.
        self.long_labels = [] if fit_inside(self.labels) else self.labels

    @classmethod
    def on_a_circle(cls, graph: Graph) -> Self:
        """Return a scene in which no edge passes through a vertex."""
        return cls(graph, ByNumber(circle(np.arange(graph.n))))

    @property
    def inches(self) -> float:
        """The side of a figure that has room for the labels."""
        return inches_for(self.graph.n, self.long_labels if self.graph.n <= MOST_LABELED else [])

    @property
    def label_inches(self) -> float:
        """The least side at which the labels beside the vertices have room, in 8-point type."""
        return side_for(self.long_labels, 8) / 72 if self.long_labels else 0

    @property
    def radius(self) -> float:
        return min(0.06, 0.24 / math.sqrt(self.graph.n))

    def edges(self, colors: Array) -> Iterator[tuple[int, int, bool]]:
        """Yield the ends of each edge, and whether it is a conflict."""
        for u, v in self.graph.edges.tolist():
            yield u, v, bool(colors[u] == colors[v] != UNCOLORED)

    def texts(self, colors: Array) -> list[tuple[str, str]]:
        """Return what stands inside each vertex, and beside it. Repeated hues get a number."""
        if colors.max() >= len(CLASS_COLORS):
            numbers = ["" if color == UNCOLORED else str(color) for color in colors]
            return list(zip(numbers, self.labels, strict=True))
        return [("", label) if self.long_labels else (label, "") for label in self.labels]

    def by_vertex(self, colors: Colors) -> list[int]:
        return [int(colors.get(label, UNCOLORED)) for label in self.graph.labels]

    def draw(self, ax: Axes, step: Step, ringed: Sequence[int] = ()) -> None:
        """Draw a step, with a black ring at its vertex and gray ones at the `ringed`."""
        graph, looks = self.graph, edge_looks(self.graph, step)
        lines: Any = self.points[graph.edges]
        left = Graph.from_edges(np.delete(graph.edges, looks.removed, axis=0), labels=graph.labels)
        draw(left, step.colors, pos=ByNumber(self.points), ax=ax)
        disks: Any = ax.collections[-1]
        ring: Any = {"ms": disks.get_sizes()[0] ** 0.5 + 5, "fillstyle": "none", "clip_on": False}
        if step.vertex in self.vertex:
            ax.plot(*self.points[self.vertex[step.vertex]], "ko", markeredgewidth=2, **ring)
        if ringed:
            ax.plot(*self.points[list(ringed)].T, "o", color="gray", **ring)
        color_edges(ax, lines, looks.colors)
        band: Any = {"colors": "#D4D4D4", "lw": edge_width(lines) + 7, "zorder": -0.5}
        ax.add_collection(LineCollection(lines[looks.marked], **band))
        if looks.removed:
            dashes: Any = {"colors": "silver", "lw": 1, "ls": (0, (3, 4)), "zorder": 0}
            ax.add_collection(LineCollection(lines[looks.removed], **dashes))

    def for_browser(self, height: int, *, tagged: bool = False) -> dict[str, Any]:
        """Describe the graph, laid out for each of a few widths. A view takes the best for its."""
        n = self.graph.n
        radius = round(min(max(0.2 * height / n**0.5, 5), 12 if self.long_labels else 15), 1)

        def sheets(labeled: bool) -> list[dict[str, Any]]:
            look: Any = {"labeled": labeled, "stretch": 1.4, "tagged": tagged}
            sizes = ((width, height) for width in _WIDTHS)
            return [sheet_of(self.graph, self.points, s, radius, **look)._asdict() for s in sizes]

        return {
            "inside": None if self.long_labels else sheets(False),
            # Short labels too move out of the vertices once those have to show a color's number.
            "beside": sheets(n <= MOST_LABELED),
            "edges": self.graph.edges.tolist(),
            "labels": self.labels,
            "classColors": [(fill, ink_on(fill)) for fill in CLASS_COLORS],
        }
