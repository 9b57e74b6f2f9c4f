"""A colored graph as TikZ."""

import math
from typing import Any

from kcolorlab._checks import real
from kcolorlab.course._scene import Scene
from kcolorlab.graph import as_graph
from kcolorlab.kernels.arrays import UNCOLORED
from kcolorlab.plot.latex_text import escaped
from kcolorlab.plot.style import class_color, ink_on
from kcolorlab.plot.vertices import vertex_colors


def tikz(graph: Any, coloring: Any = None, *, pos: Any = None, size: float = 6.0) -> str:
    r"""Return a `tikzpicture` of the graph. It needs only `\usepackage{tikz}`.

    `coloring` and `pos` are as in `kc.plot.draw`, so a coloring may be partial or have
    conflicts. `size` is the longer side in centimeters. Labels are printed as typed.

    >>> print(tikz({"a": ["b"]}, {"a": 0, "b": 1}).splitlines()[-2])
      \draw[edge] (v0) -- (v1);
    """
    scene = Scene.of(as_graph(graph), pos)
    size = real("size", size, 1, 100)
    colors = vertex_colors(scene.graph, coloring)
    diameter = 2 * scene.radius * size
    font = r"\small" if diameter >= 0.6 else r"\scriptsize" if diameter >= 0.4 else r"\tiny"
    lines = [
        r"\begin{tikzpicture}[",
        f"    vertex/.style={{circle, draw, inner sep=0pt, minimum size={diameter:.2f}cm}},",
        "    edge/.style={black!60},",
        "    conflict/.style={red!80!black, ultra thick},",
        f"    font={font}]",
    ]
    for color in sorted(set(colors.tolist()) - {UNCOLORED}):
        lines.append(rf"  \definecolor{{class{color}}}{{HTML}}{{{class_color(color)[1:]}}}")
    for vertex, (inside, beside) in enumerate(scene.texts(colors)):
        color, (x, y) = colors[vertex], scene.points[vertex] * size
        fill = "white"
        if color != UNCOLORED:
            fill = f"class{color}, text={ink_on(class_color(color))}"
        place = f"(v{vertex}) at ({x:.2f}, {y:.2f})"
        lines.append(rf"  \node[vertex, fill={fill}] {place} {{{escaped(inside)}}};")
        if beside:
            angle = round(math.degrees(scene.free_angle(vertex))) % 360
            side = f"[anchor={(angle + 180) % 360}] at (v{vertex}.{angle})"
            lines.append(rf"  \node{side} {{{escaped(beside)}}};")
    for u, v, is_conflict in scene.edges(colors):
        lines.append(rf"  \draw[{'conflict' if is_conflict else 'edge'}] (v{u}) -- (v{v});")
    return "\n".join([*lines, r"\end{tikzpicture}"]) + "\n"
