"""Places for the labels beside a graph's vertices, in any unit of length and for any medium."""

import functools
import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from kcolorlab import Graph
from kcolorlab.kit import Array
from kcolorlab.plot.paper import ems
from kcolorlab.plot.style import as_text

MOST_LABELED = 60  # Among more vertices, labels are written only on request.
LINE_HEIGHT = 1.25
_LONGEST_INSIDE = 3
_MOST_PLACED, _MOST_EDGES_AVOIDED = 200, 1000
# A label may lie in 16 directions from its vertex, and so many of its own heights away.
_HALVES = (0, -0.5, 0.5, -1, 1)
_SIDES = np.array([(x, y) for x in _HALVES for y in _HALVES if 1 in (abs(x), abs(y))])
_GAPS = np.repeat([0, 0.8, 1.6, 2.6, 4, 6, 9], len(_SIDES))
_COVERS = 1000  # The cost of covering something; that of a gap is a few units.
_PASSES = 4
_SCALES = 0.87 ** np.arange(8)
_LEAST_ROOMY_POINTS = 6.5  # Below this size, lines to distant labels are better than smaller type.
_RING_POINTS = 3


class Placement(NamedTuple):
    centers: Array
    leaders: Array  # By vertex, the two ends of the line to a distant label; NaN for a near one.
    is_clear: bool  # No label covers a label or a vertex, or leaves the frame.

    @property
    def is_roomy(self) -> bool:
        return self.is_clear and np.isnan(self.leaders).mean() >= 0.8


def fit_inside(labels: Iterable[str]) -> bool:
    return all(len(label) <= _LONGEST_INSIDE for label in labels)


def lines_of(label: str, letters: int = 48) -> list[str]:
    """Break a label at its spaces, and anywhere if it has a word too long for a phone."""
    width = max(letters, min(max(map(len, label.split()), default=0), 24))
    return textwrap.wrap(label, width, max_lines=5, placeholder="…") or [""]


def text_sizes(labels: Iterable[Sequence[str]], font_size: float) -> Array:
    """Return the width and height of each label's lines, in a font as wide as any common one."""
    sizes = [(max(map(_ems, lines)) + 0.3, LINE_HEIGHT * len(lines)) for lines in labels]
    return font_size * np.array(sizes)


def side_for(labels: Iterable[str], font_size: float) -> float:
    """Return the side of a square picture in which these labels have room."""
    sizes = text_sizes(map(lines_of, labels), font_size)
    return max(math.sqrt(5 * (sizes.prod(axis=1) + 6 * font_size**2).sum()), 2 * sizes.max())


def inches_for(n: int, labels: Sequence[str]) -> float:
    """Return the side of a figure of n vertices, with these labels beside them in 8-point type."""
    needed = side_for(labels, 8) / 60 if 0 < len(labels) <= _MOST_PLACED else 0
    return min(max(4.5 if n <= 30 else 6.4, needed), 12)


def place_labels(
    points: Array,
    edges: Array,
    sizes: Array,
    radius: float,
    frame: Array,
    kept_free: Array | None = None,
) -> Placement:
    """Give each label in turn its cheapest place, given those of the others, until none moves.

    Args:
        points: the centers of the vertices.
        edges: pairs of vertices. A label hides as few of them as it can.
        sizes: each label's width and height.
        radius: the room that a vertex takes.
        frame: the lowest and the highest corner of the picture.
        kept_free: a box beside each vertex, as its offset and half its size.
    """
    n, halves, unit = len(points), sizes / 2, max(sizes[:, 1].min(), radius)
    if n > _MOST_PLACED:
        return Placement(points - (radius + halves) * [0, 1], np.full((n, 2, 2), np.nan), True)
    sides = np.resize(_SIDES, (len(_GAPS), 2))
    # By vertex and then by option: the label's center, and its point nearest to the vertex.
    own, half = points[:, None], halves[:, None]
    options = own + sides * (half + radius + unit * _GAPS[:, None])
    tips = np.clip(own, options - half, options + half)
    costs = np.array([_cost(v, points, options[v], tips[v], halves[v], radius) for v in range(n)])
    costs += _COVERS * ((options - half < frame[0]) | (options + half > frame[1])).any(axis=2)
    chosen = np.full(n, -1)
    for v in range(n):
        if kept_free is not None:
            covered = _overlap(options[v], points + kept_free[0], halves[v] + kept_free[1])
            costs[v] += _COVERS * covered.sum(axis=1)
        if len(edges) <= _MOST_EDGES_AVOIDED:
            near = options[v, : len(_SIDES), None]
            hidden = _cross(points[edges[:, 0]], points[edges[:, 1]], near, halves[v])
            costs[v, : len(_SIDES)] += np.minimum(0.3 * hidden.sum(axis=1), 1.5)

    def cost_among_others(v: int) -> Array:
        others = np.flatnonzero((chosen >= 0) & (np.arange(n) != v))
        theirs = others, chosen[others]
        covered = _overlap(options[v], options[theirs], halves[v] + halves[others])
        struck = _cross(points[others], tips[theirs], options[v, :, None], halves[v])
        striking = _cross(points[v], tips[v, :, None], options[theirs], halves[others])
        return costs[v] + (_COVERS * covered + 6 * struck + 6 * striking).sum(axis=1)

    hardest_first = np.argsort((costs < 3).sum(axis=1), kind="stable")
    for _ in range(_PASSES):
        before = chosen.copy()
        for v in hardest_first:
            chosen[v] = cost_among_others(v).argmin()
        if (chosen == before).all():
            break
    taken = np.arange(n), chosen
    leaders = np.stack([points, tips[taken]], axis=1)
    leaders[_GAPS[chosen] == 0] = np.nan
    is_clear = all(cost_among_others(v)[chosen[v]] < _COVERS for v in range(n))
    return Placement(options[taken], leaders, is_clear)


def _cost(v: int, points: Array, options: Array, tips: Array, half: Array, radius: float) -> Array:
    """Return what each place costs for its distance, and for the other vertices that it meets."""
    others = np.delete(points, v, axis=0)
    distance = np.linalg.norm(tips - points[v], axis=1)
    apart = np.linalg.norm((np.abs(options[:, None] - others) - half).clip(0), axis=2)
    # Without a line, a label that is as near to another vertex could be taken for that one's.
    confusable = (apart < 1.25 * distance[:, None]).any(axis=1) & (_GAPS == 0)
    covered = _overlap(options, others, half + radius).sum(axis=1)
    struck = _cross(points[v], tips[:, None], others, np.full(2, 0.8 * radius)).sum(axis=1)
    return 3 * (_GAPS > 0) + distance / radius + 6 * (confusable + struck) + _COVERS * covered


def _overlap(centers: Array, others: Array, reach: Array) -> Array:
    return (np.abs(centers[:, None] - others) < reach).all(axis=2)


def _cross(starts: Array, ends: Array, centers: Array, halves: Array) -> Array:
    """Return whether line segments meet boxes: no side of the box, nor the line, parts them."""
    span, offset = (ends - starts) / 2, (starts + ends) / 2 - centers
    near = np.abs(offset) < halves + np.abs(span)
    across = np.abs(span[..., 0] * offset[..., 1] - span[..., 1] * offset[..., 0])
    return near[..., 0] & near[..., 1] & (across < (halves * np.abs(span[..., ::-1])).sum(axis=-1))


def _ems(line: str) -> float:
    return sum(ems(character, "DejaVu Sans") for character in line)


class LabelsBeside(Line2D):
    """The lines to distant labels. Drawing them first places the labels, and shrinks them to fit.

    That cannot be done sooner: a layout engine, or saving at a column's width, resizes the axes.
    """

    def __init__(self, ax: Axes, graph: Graph, vertices: Any, size: float) -> None:
        super().__init__([], [], color="0.1", linewidth=0.8, linestyle=":", zorder=0.8)
        self._edges, self._vertices, self._scale = graph.edges, vertices, 1.0
        box = {"boxstyle": "square,pad=0.05", "fc": "white", "ec": "none", "alpha": 0.75}
        look: Any = {"size": size, "ha": "center", "va": "center", "in_layout": False, "bbox": box}
        names = [as_text("\n".join(lines_of(str(label)))) for label in graph.labels]
        self._texts = [
            ax.annotate(name, point, (0, 0), textcoords="offset points", **look)
            for name, point in zip(names, vertices.get_offsets(), strict=True)
        ]
        ax.add_artist(self).set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        point, radius = ax.figure.dpi / 72, self._vertices.get_sizes()[0] ** 0.5 / 2
        places = ax.transData.transform(self._vertices.get_offsets()) / point
        frame, scales = ax.bbox.get_points() / point, _SCALES
        if ((places < frame[0]) | (places > frame[1])).any():  # The user has zoomed in.
            frame, scales = frame + np.array([[-1e9], [1e9]]), _SCALES[:1]
        for scale in scales:
            for text in self._texts:
                text.set_fontsize(round(float(text.get_fontsize()) * scale / self._scale, 6))
            self._scale, size = scale, float(self._texts[0].get_fontsize())
            # A label outside the axes has no extent, and so gets the least.
            boxes = np.array([text.get_window_extent(renderer).size for text in self._texts])
            arrays = places, self._edges, boxes / point + 0.25 * size, frame
            key = (each.astype(float).round(2).tobytes() for each in arrays)
            placement = _placed(radius + _RING_POINTS * scale, *key)
            if placement.is_roomy or (placement.is_clear and size < _LEAST_ROOMY_POINTS):
                break
        for text, offset in zip(self._texts, placement.centers - places, strict=True):
            text.xyann = tuple(offset)
        ends = np.pad(placement.leaders, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
        self.set_data(*self.get_transform().inverted().transform(point * ends.reshape(-1, 2)).T)
        super().draw(renderer)


@functools.lru_cache(32)  # The frames of an animation are all alike.
def _placed(radius: float, *arrays: bytes) -> Placement:
    places, edges, sizes, frame = (np.frombuffer(each).reshape(-1, 2) for each in arrays)
    return place_labels(places, edges.astype(int), sizes, radius, frame)
