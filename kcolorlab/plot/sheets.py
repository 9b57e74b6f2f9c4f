"""A graph and its labels laid out in pixels, for a browser to draw."""

from typing import Any

import numpy as np

from kcolorlab import Graph
from kcolorlab.kit import Array
from kcolorlab.plot.labels import LINE_HEIGHT, lines_of, place_labels, side_for, text_sizes

_WIDTHS = (340, 560, 800)
_FONT_PIXELS = 12
_STRETCH = 1.4  # How much longer one direction may be drawn than the other, to use the room.
_RING = 5  # Room for the ring around a vertex.
_NARROW = 400  # On a narrower sheet, most names of two words take two lines.
_GROWTH, _TRIES = 1.15, 8


def sheets_of(
    graph: Graph, points: Array, height: int, radius: float, *, labeled: bool, tagged: bool = False
) -> list[dict[str, Any]]:
    """Fit the graph to each width, with y downward. The height grows until the labels have room.

    If `tagged`, room is left for a number at the upper right of each vertex.
    """
    sheets = []
    for width in _WIDTHS:
        places = _fitted(points, width, height, np.full(2, radius + _RING + 10), _STRETCH).tolist()
        bare = {"height": height, "places": places, "labels": [], "leaders": []}
        sheet = _labeled(graph, points, width, height, radius, tagged) if labeled else bare
        sheets.append(sheet | {"width": width, "radius": radius})
    return sheets


def _labeled(
    graph: Graph, points: Array, width: int, height: int, radius: float, tagged: bool
) -> dict[str, Any]:
    names, reach = [str(label) for label in graph.labels], radius + _RING
    labels = [lines_of(name, 11 if width < _NARROW else width // 22) for name in names]
    sizes = text_sizes(labels, _FONT_PIXELS) + 1
    margin = np.array([min(sizes[:, 0].max() / 3, width / 14), sizes[:, 1].max()]) + reach + 4
    tag = np.array([(radius + 9, -radius - 3), (9, 7)]) if tagged else None
    height = max(height, min(round(0.7 * side_for(names, _FONT_PIXELS) ** 2 / width), 2 * width))
    for growth in _GROWTH ** np.arange(_TRIES):
        grown = round(height * growth)
        frame = np.array([(0, 0), (width, grown)])
        places = _fitted(points, width, grown, margin, growth * max(_STRETCH, 1.2 * height / width))
        placement = place_labels(places, graph.edges, sizes, reach, frame, tag)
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
