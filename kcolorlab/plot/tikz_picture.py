"""A colored graph as TikZ."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from kcolorlab.core import real
from kcolorlab.kit import UNCOLORED
from kcolorlab.plot.graph_picture import conflicts_of, vertex_colors
from kcolorlab.plot.labels import place_labels, text_sizes
from kcolorlab.plot.latex_text import escaped
from kcolorlab.plot.scene import Scene
from kcolorlab.plot.style import CLASS_COLORS, class_color, ink_on

__all__ = ["tikz"]

_FONTS = ((r"\tiny", 6), (r"\scriptsize", 8), (r"\small", 10))  # In a document of 11 points.
_POINTS_A_CM = 72 / 2.54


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
    font, font_points = _FONTS[(diameter >= 0.4) + (diameter >= 0.6)]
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
        lines += _labels(scene, size, diameter, font_points)
    for (u, v), is_conflict in zip(
        scene.graph.edges, conflicts_of(scene.graph, colors), strict=True
    ):
        lines.append(rf"  \draw[{'conflict' if is_conflict else 'edge'}] (v{u}) -- (v{v});")
    return "\n".join([*lines, r"\end{tikzpicture}"]) + "\n"


def _labels(scene: Scene, size: float, diameter: float, font_points: float) -> Iterator[str]:
    sizes = text_sizes([[label] for label in scene.labels], font_points / _POINTS_A_CM)
    points, page = scene.points * size, np.array([(-np.inf,) * 2, (np.inf,) * 2])
    placed = place_labels(points, scene.graph.edges, sizes, diameter / 2 + 0.03, page)
    for vertex, (label, (x, y)) in enumerate(zip(scene.labels, placed.centers, strict=True)):
        yield rf"  \node[inner sep=1pt] (label{vertex}) at ({x:.2f}, {y:.2f}) {{{escaped(label)}}};"
        if not np.isnan(placed.leaders[vertex]).any():
            yield rf"  \draw[densely dotted] (v{vertex}) -- (label{vertex});"
