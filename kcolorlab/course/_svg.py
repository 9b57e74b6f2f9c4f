"""A colored graph as SVG, for web pages and notebook views."""

import html
import math
from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from kcolorlab.course._scene import Scene, hues
from kcolorlab.kernels.arrays import UNCOLORED, Array
from kcolorlab.plot.style import CONFLICT_COLOR, class_color, ink_on
from kcolorlab.plot.vertices import vertex_colors
from kcolorlab.textbook.step import Colors

_SIDE = 400


def picture(scene: Scene, coloring: Any, *, width: int, focus: Hashable | None = None) -> str:
    """Return an <svg> on white, which reads in a dark theme too. `focus` gets a ring."""
    colors = vertex_colors(scene.graph, coloring)
    margin = 110 if any(beside for _, beside in scene.texts(colors)) else 40
    box = f"{-margin} {-margin} {_SIDE + 2 * margin} {_SIDE + 2 * margin}"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" width="{width}" role="img" '
        'style="background:white;max-width:100%" font-family="sans-serif" '
        f'text-anchor="middle">{"".join(_shapes(scene, colors, focus))}</svg>'
    )


def legend(colorings: Iterable[Colors]) -> str:
    """Return a line of HTML that gives each hue its number."""
    style = "padding:0 .8em 0 .3em;white-space:nowrap;border-left:1.2em solid"
    keys = (f'<span style="{style} {class_color(c)}">color {c}</span>' for c in hues(colorings))
    return f"<p>{' '.join(keys)}</p>"


def _shapes(scene: Scene, colors: Array, focus: Hashable | None) -> Iterator[str]:
    places = [(round(x * _SIDE), round((1 - y) * _SIDE)) for x, y in scene.points.tolist()]
    radius = round(scene.radius * _SIDE)
    for conflicts, stroke, width in ((False, "gray", 1.5), (True, CONFLICT_COLOR, 5)):
        path = "".join(
            "M{} {}L{} {}".format(*places[u], *places[v])
            for u, v, is_conflict in scene.edges(colors)
            if is_conflict == conflicts
        )
        if path:
            yield f'<path d="{path}" stroke="{stroke}" stroke-width="{width}"/>'
    for vertex, ((x, y), (inside, beside)) in enumerate(
        zip(places, scene.texts(colors), strict=True)
    ):
        fill = "white" if colors[vertex] == UNCOLORED else class_color(colors[vertex])
        ring = 6 if scene.graph.labels[vertex] == focus else 1.5
        yield (
            f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}" stroke="#222" '
            f'stroke-width="{ring}"/>'
        )
        if inside:
            yield _text(inside, x, y, radius, f'fill="{ink_on(fill)}"')
        if beside:
            angle = scene.free_angle(vertex)
            dx, dy = math.cos(angle), -math.sin(angle)
            anchor = "start" if dx > 0.4 else "end" if dx < -0.4 else "middle"
            x, y = x + round(dx * 1.3 * radius), y + round(dy * 1.7 * radius)
            yield _text(beside, x, y, round(0.8 * radius), f'text-anchor="{anchor}"')


def _text(text: str, x: int, y: int, size: int, style: str) -> str:
    # The class keeps MathJax away from dollar signs.
    return (
        f'<text x="{x}" y="{y}" dy=".35em" font-size="{size}" class="tex2jax_ignore" {style}>'
        f"{html.escape(text)}</text>"
    )
