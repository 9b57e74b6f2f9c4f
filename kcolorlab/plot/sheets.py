"""A graph and its labels laid out in pixels, for a browser to draw."""

from typing import NamedTuple

import numpy as np

from kcolorlab import Graph
from kcolorlab.kit import Array
from kcolorlab.plot.labels import LINE_HEIGHT, lines_of, place_labels, side_for, text_sizes

FONT_PIXELS = 12
_RING = 5  # Room for the ring around a vertex.
_NARROW = 400  # On a narrower sheet, most names of two words take two lines.
_GROWTH, _TRIES = 1.15, 8


class Line(NamedTuple):
    """A line of a label. It is anchored at the vertex's side, where a narrower font stays too."""

    text: str
    x: float
    y: float
    anchor: str


class Sheet(NamedTuple):
    """y runs downward. `labels` and `leaders` are by vertex, and empty without labels."""

    width: int
    height: int
    radius: float
    places: list[list[float]]
    labels: list[list[Line]]
    leaders: list[list[float] | None]


def sheet_of(
    graph: Graph,
    points: Array,
    size: tuple[int, int],
    radius: float,
    *,
    labeled: bool,
    stretch: float = 1,
    tagged: bool = False,
) -> Sheet:
    """Fit the graph to a width and a height, which grows until the labels have room.

    Args:
        labeled: whether labels stand beside the vertices.
        stretch: how much longer one direction may be drawn than the other, to use the room.
        tagged: whether to leave room for a number at the upper right of each vertex.
    """
    (width, height), reach = size, radius + _RING
    if not labeled:
        places = _fitted(points, width, height, np.full(2, reach + 10), stretch)
        return Sheet(width, height, radius, places.tolist(), [], [])
    names = [str(label) for label in graph.labels]
    labels = [lines_of(name, 11 if width < _NARROW else width // 22) for name in names]
    sizes = text_sizes(labels, FONT_PIXELS) + 1
    margin = np.array([min(sizes[:, 0].max() / 3, width / 14), sizes[:, 1].max()]) + reach + 4
    tag = np.array([(radius + 9, -radius - 3), (9, 7)]) if tagged else None
    height = max(height, min(round(0.7 * side_for(names, FONT_PIXELS) ** 2 / width), 2 * width))
    for growth in _GROWTH ** np.arange(_TRIES):
        grown = round(height * growth)
        frame = np.array([(0, 0), (width, grown)])
        places = _fitted(points, width, grown, margin, growth * max(stretch, 1.2 * height / width))
        placement = place_labels(places, graph.edges, sizes, reach, frame, tag)
        if placement.is_roomy or (placement.is_clear and growth > 1.3):
            break
    centers, tips = placement.centers, placement.leaders[:, 1]
    top = min((places[:, 1] - reach - 8).min(), (centers - sizes / 2)[:, 1].min()) - 4
    bottom = max((places[:, 1] + reach).max(), (centers + sizes / 2)[:, 1].max()) + 4
    places, centers, tips = ((each - (0, top)).round(1) for each in (places, centers, tips))
    lines = list(map(_lines, labels, places, centers, sizes))
    leaders = [None if np.isnan(tip[0]) else tip.tolist() for tip in tips]
    return Sheet(width, round(bottom - top), radius, places.tolist(), lines, leaders)


def _fitted(points: Array, width: int, height: int, margin: Array, stretch: float) -> Array:
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    scales = np.maximum([width, height] - 2 * margin, 1) / np.maximum(np.ptp(points, axis=0), 1e-99)
    scales = np.minimum(scales, stretch * scales.min()) * [1, -1]
    return ((points - middle) * scales + [width / 2, height / 2]).round(1)


def _lines(texts: list[str], place: Array, center: Array, size: Array) -> list[Line]:
    if abs(place[0] - center[0]) < size[0] / 4:
        x, anchor = float(center[0]), "middle"
    else:
        anchor = "start" if center[0] > place[0] else "end"
        x = float(center[0] + (size[0] / 2 - 1) * (-1 if anchor == "start" else 1))
    top, step = float(center[1] - size[1] / 2), LINE_HEIGHT * FONT_PIXELS
    return [
        Line(text, round(x, 1), round(top + step * (row + 0.78), 1), anchor)
        for row, text in enumerate(texts)
    ]
