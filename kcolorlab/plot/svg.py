"""A colored graph as SVG, for notebook views."""

import html
from collections.abc import Iterable, Iterator
from typing import Any

from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.plot.labels import side_for
from kcolorlab.plot.scene import Scene, hues
from kcolorlab.plot.sheets import FONT_PIXELS, Line, Sheet, sheet_of
from kcolorlab.plot.style import CONFLICT_COLOR, class_color, ink_on
from kcolorlab.plot.vertices import vertex_colors

__all__ = ["picture"]

Segment = tuple[list[float], list[float]]

_HALO = 'stroke="white" stroke-width="3" paint-order="stroke"'


def picture(scene: Scene, coloring: Any, *, width: int, legend: bool = False) -> str:
    """Return an <svg> on white, which reads in a dark theme too. Long labels make it wider."""
    colors = vertex_colors(scene.graph, coloring)
    labeled = any(beside for _, beside in scene.texts(colors))
    side = max(width, round(side_for(scene.labels, FONT_PIXELS))) if labeled else width
    radius = min(0.8 * scene.radius * side, 14 if labeled else side)
    sheet = sheet_of(scene.graph, scene.points, (side, side), radius, labeled=labeled)
    shapes = _shapes(scene, sheet, colors)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {sheet.width} {sheet.height}" '
        f'width="{sheet.width}" role="img" style="background:white;max-width:100%" '
        f'font-family="sans-serif">{"".join(shapes)}</svg>'
    ) + (_legend(set(colors.tolist()) - {UNCOLORED}) if legend else "")


def _legend(colors: Iterable[int]) -> str:
    """Return a line of HTML that gives each hue its number."""
    style = "padding:0 .8em 0 .3em;white-space:nowrap;border-left:1.2em solid"
    keys = (f'<span style="{style} {class_color(c)}">color {c}</span>' for c in hues(colors))
    return f"<p>{' '.join(keys)}</p>"


def _shapes(scene: Scene, sheet: Sheet, colors: Array) -> Iterator[str]:
    places, radius = sheet.places, round(sheet.radius, 1)
    weight = min(radius / 16, 1)
    for conflicts, stroke, width in ((False, "gray", 1.5), (True, CONFLICT_COLOR, 5)):
        ends = [(u, v) for u, v, is_conflict in scene.edges(colors) if is_conflict == conflicts]
        look = f'stroke="{stroke}" stroke-width="{width * weight:.1f}"'
        yield _path([(places[u], places[v]) for u, v in ends], look)
    leaders = [(places[vertex], tip) for vertex, tip in enumerate(sheet.leaders) if tip]
    yield _path(leaders, 'stroke="#222" stroke-dasharray="2 2"')
    for vertex, ((x, y), (inside, _)) in enumerate(zip(places, scene.texts(colors), strict=True)):
        fill = "white" if colors[vertex] == UNCOLORED else class_color(colors[vertex])
        yield (
            f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}" stroke="#222" '
            f'stroke-width="{1.5 * weight:.1f}"/>'
        )
        if inside:
            line = Line(inside, x, round(y + 0.35 * radius, 1), "middle")
            yield _text([line], radius, f'fill="{ink_on(fill)}"')
    for lines in sheet.labels:
        yield _text(lines, FONT_PIXELS, _HALO)


def _path(segments: Iterable[Segment], look: str) -> str:
    path = "".join("M{} {}L{} {}".format(*start, *end) for start, end in segments)
    return f'<path d="{path}" {look}/>' if path else ""


def _text(lines: list[Line], size: float, look: str) -> str:
    spans = (f'<tspan x="{x}" y="{y}">{html.escape(text)}</tspan>' for text, x, y, _ in lines)
    # The class keeps MathJax away from dollar signs.
    return (
        f'<text font-size="{size}" text-anchor="{lines[0].anchor}" class="tex2jax_ignore" {look}>'
        f"{' '.join(spans)}</text>"
    )
