"""A small graph with a place for each vertex, and its pictures in matplotlib, HTML and TikZ."""

import base64
import html
import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self
from warnings import catch_warnings

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kcolorlab import ByNumber, Graph
from kcolorlab.core import as_graph, real
from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.plot.graph_picture import (
    add_lines,
    color_edges,
    conflicts_of,
    draw,
    edge_width,
    vertex_colors,
)
from kcolorlab.plot.labels import (
    LINE_HEIGHT,
    MOST_LABELED,
    fit_inside,
    inches_for,
    lines_of,
    place_labels,
    side_for,
    text_sizes,
)
from kcolorlab.plot.latex_text import escaped
from kcolorlab.plot.layouts import circle, vertex_points
from kcolorlab.plot.style import CLASS_COLORS, class_color, ink_on
from kcolorlab.textbook import Step
from kcolorlab.textbook.runs import edge_looks
from kcolorlab.textbook.step import Colors

__all__ = ["Scene", "hues", "picture", "tikz"]

_MOST_VERTICES = 300
_WIDTHS = (340, 560, 800)
_FONT_PIXELS = 12
_STRETCH = 1.4  # How much longer one direction may be drawn than the other, to use the room.
_RING = 5  # Room for the ring around a vertex.
_NARROW = 400  # On a narrower sheet, most names of two words take two lines.
_GROWTH, _TRIES = 1.15, 8
_TIKZ_FONTS = ((r"\tiny", 6), (r"\scriptsize", 8), (r"\small", 10))  # In a document of 11 points.
_POINTS_A_CM = 72 / 2.54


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
        """Describe the graph on a sheet of each width, with y downward. A view takes the best.

        If `tagged`, the labels leave room for a number at the upper right of each vertex.
        """
        most = 12 if self.long_labels else 15
        radius = round(min(max(0.2 * height / self.graph.n**0.5, 5), most), 1)
        bare, labeled = list[Any](), list[Any]()
        for width in _WIDTHS:
            places = _fitted(self.points, width, height, np.full(2, radius + _RING + 10), _STRETCH)
            sheet = {"width": width, "height": height, "radius": radius, "places": places.tolist()}
            bare.append(sheet | {"labels": [], "leaders": []})
            if self.graph.n <= MOST_LABELED:
                labeled.append(sheet | self._with_labels(width, height, radius, tagged))
        return {
            "inside": None if self.long_labels else bare,
            # Short labels too move out of the vertices once those have to show a color's number.
            "beside": labeled or bare,
            "edges": self.graph.edges.tolist(),
            "labels": self.labels,
            "classColors": [(fill, ink_on(fill)) for fill in CLASS_COLORS],
        }

    def _with_labels(self, width: int, height: int, radius: float, tagged: bool) -> dict[str, Any]:
        """Lay a sheet out again, with a height that grows until the labels have room."""
        names, reach = self.labels, radius + _RING
        labels = [lines_of(name, 11 if width < _NARROW else width // 22) for name in names]
        sizes = text_sizes(labels, _FONT_PIXELS) + 1
        margin = np.array([min(sizes[:, 0].max() / 3, width / 14), sizes[:, 1].max()]) + reach + 4
        tag = np.array([(radius + 9, -radius - 3), (9, 7)]) if tagged else None
        needed = round(0.7 * side_for(names, _FONT_PIXELS) ** 2 / width)
        height = max(height, min(needed, 2 * width))
        for growth in _GROWTH ** np.arange(_TRIES):
            grown = round(height * growth)
            frame = np.array([(0, 0), (width, grown)])
            stretch = growth * max(_STRETCH, 1.2 * height / width)
            places = _fitted(self.points, width, grown, margin, stretch)
            placement = place_labels(places, self.graph.edges, sizes, reach, frame, tag)
            if placement.is_roomy or (placement.is_clear and growth > 1.3):
                break
        centers, tips = placement.centers, placement.leaders[:, 1]
        top = min((places[:, 1] - reach - 8).min(), (centers - sizes / 2)[:, 1].min()) - 4
        bottom = max((places[:, 1] + reach).max(), (centers + sizes / 2)[:, 1].max()) + 4
        places, centers, tips = ((each - (0, top)).round(1) for each in (places, centers, tips))
        return {
            "height": round(bottom - top),
            "places": places.tolist(),
            "labels": list(map(_lines, labels, places, centers, sizes)),
            "leaders": [None if np.isnan(tip[0]) else tip.tolist() for tip in tips],
        }


def picture(scene: Scene, coloring: Any, *, width: int, legend: bool = False) -> str:
    """Return a coloring or a step as an <img> on white, which reads in a dark theme too."""
    inches = max(width / 96, 1.2 * scene.label_inches)
    figure, file = Figure(figsize=(inches, inches)), io.BytesIO()
    ax = figure.add_axes((0.03, 0.03, 0.94, 0.94))
    step = coloring if isinstance(coloring, Step) else Step(coloring, "the graph")
    quietly = catch_warnings(action="ignore")  # The browser has fonts that matplotlib misses.
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "kcolorlab"}), quietly:
        scene.draw(ax, step)
        figure.savefig(file, format="svg", facecolor="white", metadata={"Date": None})
    source = f"data:image/svg+xml;base64,{base64.b64encode(file.getvalue()).decode()}"
    colors = {*vertex_colors(scene.graph, step.colors).tolist(), *step.edge_colors.values()}
    used, alt = hues(colors - {UNCOLORED}) if legend else [], html.escape(str(step.why))
    style = "padding:0 .8em 0 .3em;white-space:nowrap;border-left:1.2em solid"
    keys = " ".join(f'<span style="{style} {class_color(c)}">color {c}</span>' for c in used)
    return f'<img src="{source}" alt="{alt}" style="max-width:100%"><p>{keys}</p>'


def _fitted(points: Array, width: int, height: int, margin: Array, stretch: float) -> Array:
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    scales = np.maximum([width, height] - 2 * margin, 1) / np.maximum(np.ptp(points, axis=0), 1e-99)
    scales = np.minimum(scales, stretch * scales.min()) * [1, -1]
    return ((points - middle) * scales + [width / 2, height / 2]).round(1)


def _lines(texts: list[str], place: Array, center: Array, size: Array) -> list[tuple[Any, ...]]:
    """Anchor a label's lines at the side of its vertex, where a narrower font stays too."""
    side = 0 if abs(place[0] - center[0]) < size[0] / 4 else int(np.sign(place[0] - center[0]))
    x, anchor = center[0] + side * (size[0] / 2 - 1), ("start", "middle", "end")[side + 1]
    ys = center[1] - size[1] / 2 + LINE_HEIGHT * _FONT_PIXELS * (np.arange(len(texts)) + 0.78)
    return [(text, round(x, 1), round(y, 1), anchor) for text, y in zip(texts, ys, strict=True)]


def tikz(graph: Any, coloring: Any = None, *, pos: Any = None, size: float = 6.0) -> str:
    r"""Return a `tikzpicture` of the graph. It needs only `\usepackage{tikz}`.

    `coloring` and `pos` are as in `kc.plot.draw`, so a coloring may be partial or have
    conflicts. `size` is the longer side in centimeters. Labels are printed as typed.

    >>> print(tikz({"a": ["b"]}, {"a": 0, "b": 1}).splitlines()[-2])
      \draw[edge] (v0) -- (v1);
    """
    scene = Scene(graph, pos)
    size = real("size", size, 1, 100)
    colors = vertex_colors(scene.graph, coloring)
    diameter = size * min(0.12, 0.48 / scene.graph.n**0.5)
    font, font_points = _TIKZ_FONTS[(diameter >= 0.4) + (diameter >= 0.6)]
    numbered = colors.max() >= len(CLASS_COLORS)  # Hues repeat.
    beside = numbered or scene.long_labels
    lines = [
        r"\begin{tikzpicture}[",
        f"    vertex/.style={{circle, draw, inner sep=0pt, minimum size={diameter:.2f}cm}},",
        "    edge/.style={black!60},",
        "    conflict/.style={red!80!black, ultra thick},",
        f"    font={font}]",
    ]
    for color in sorted(set(colors.tolist()) - {UNCOLORED}):
        lines.append(rf"  \definecolor{{class{color}}}{{HTML}}{{{class_color(color)[1:]}}}")
    for vertex, (color, (x, y)) in enumerate(zip(colors, scene.points * size, strict=True)):
        fill, text = "white", "" if beside else escaped(scene.labels[vertex])
        if color != UNCOLORED:
            fill = f"class{color}, text={ink_on(class_color(color))}"
            text = str(color) if numbered else text
        lines.append(rf"  \node[vertex, fill={fill}] (v{vertex}) at ({x:.2f}, {y:.2f}) {{{text}}};")
    if beside:
        lines += _tikz_labels(scene, size, diameter, font_points)
    for (u, v), is_conflict in zip(
        scene.graph.edges, conflicts_of(scene.graph, colors), strict=True
    ):
        lines.append(rf"  \draw[{'conflict' if is_conflict else 'edge'}] (v{u}) -- (v{v});")
    return "\n".join([*lines, r"\end{tikzpicture}"]) + "\n"


def _tikz_labels(scene: Scene, size: float, diameter: float, font_points: float) -> Iterator[str]:
    sizes = text_sizes([[label] for label in scene.labels], font_points / _POINTS_A_CM)
    points, page = scene.points * size, np.array([(-np.inf,) * 2, (np.inf,) * 2])
    placed = place_labels(points, scene.graph.edges, sizes, diameter / 2 + 0.03, page)
    for vertex, (label, (x, y)) in enumerate(zip(scene.labels, placed.centers, strict=True)):
        yield rf"  \node[inner sep=1pt] (label{vertex}) at ({x:.2f}, {y:.2f}) {{{escaped(label)}}};"
        if not np.isnan(placed.leaders[vertex]).any():
            yield rf"  \draw[densely dotted] (v{vertex}) -- (label{vertex});"
