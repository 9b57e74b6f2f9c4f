"""A small graph with a place for each vertex, for the pictures of the course and the widgets."""

import base64
import io
from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kcolorlab import ByNumber, Graph
from kcolorlab.core import as_graph
from kcolorlab.kit import UNCOLORED
from kcolorlab.plot.graph_picture import add_lines, color_edges, draw, edge_width, vertex_colors
from kcolorlab.plot.labels import MOST_LABELED, fit_inside, inches_for, side_for
from kcolorlab.plot.layouts import circle, vertex_points
from kcolorlab.plot.sheets import sheets_of
from kcolorlab.plot.style import CLASS_COLORS, class_color, ink_on
from kcolorlab.textbook import Step
from kcolorlab.textbook.runs import edge_looks
from kcolorlab.textbook.step import Colors

__all__ = ["Scene", "hues", "picture"]

_MOST_VERTICES = 300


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
        add_lines(ax, lines[looks.marked], colors="#D4D4D4", lw=edge_width(lines) + 7, zorder=-0.5)
        add_lines(ax, lines[looks.removed], colors="silver", lw=1, ls=(0, (3, 4)), zorder=0)

    def for_browser(self, height: int, *, tagged: bool = False) -> dict[str, Any]:
        """Describe the graph, laid out for each of a few widths. A view takes the best for its."""
        graph, most = self.graph, 12 if self.long_labels else 15
        look = graph, self.points, height, round(min(max(0.2 * height / graph.n**0.5, 5), most), 1)
        return {
            "inside": None if self.long_labels else sheets_of(*look, labeled=False),
            # Short labels too move out of the vertices once those have to show a color's number.
            "beside": sheets_of(*look, labeled=graph.n <= MOST_LABELED, tagged=tagged),
            "edges": self.graph.edges.tolist(),
            "labels": self.labels,
            "classColors": [(fill, ink_on(fill)) for fill in CLASS_COLORS],
        }


def picture(scene: Scene, coloring: Any, *, width: int, legend: bool = False) -> str:
    """Return an <img> on white, which reads in a dark theme too. Long labels make it wider."""
    inches = max(width / 96, 1.2 * scene.label_inches)
    figure, file = Figure(figsize=(inches, inches)), io.BytesIO()
    ax = figure.add_axes((0.03, 0.03, 0.94, 0.94))
    draw(scene.graph, coloring, pos=ByNumber(scene.points), ax=ax)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "kcolorlab"}):
        figure.savefig(file, format="svg", facecolor="white", metadata={"Date": None})
    source = f"data:image/svg+xml;base64,{base64.b64encode(file.getvalue()).decode()}"
    used = hues(set(vertex_colors(scene.graph, coloring).tolist()) - {UNCOLORED}) if legend else []
    style = "padding:0 .8em 0 .3em;white-space:nowrap;border-left:1.2em solid"
    keys = " ".join(f'<span style="{style} {class_color(c)}">color {c}</span>' for c in used)
    return f'<img src="{source}" alt="the graph" style="max-width:100%"><p>{keys}</p>'
