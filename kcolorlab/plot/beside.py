"""Labels beside the vertices of a matplotlib picture."""

import functools
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from kcolorlab import Graph
from kcolorlab.kit import Array
from kcolorlab.plot.labels import Placement, lines_of, place_labels
from kcolorlab.plot.style import as_text

_SCALES = 0.87 ** np.arange(8)
_LEAST_ROOMY_POINTS = 6.5  # Below this size, lines to distant labels are better than smaller type.
_RING_POINTS = 3


class LabelsBeside(Line2D):
    """The lines to distant labels. Drawing them first places the labels, and shrinks them to fit.

    That cannot be done sooner: a layout engine, or saving at a column's width, resizes the axes.
    """

    def __init__(self, ax: Axes, graph: Graph, vertices: Any, size: float) -> None:
        super().__init__([], [], color="0.1", linewidth=0.8, linestyle=":", zorder=0.8)
        self._edges, self._vertices, self._scale = graph.edges, vertices, 1.0
        self._texts = [
            ax.annotate(
                as_text("\n".join(lines_of(str(label)))),
                point,
                (0, 0),
                textcoords="offset points",
                size=size,
                ha="center",
                va="center",
                in_layout=False,
                bbox={"boxstyle": "square,pad=0.05", "fc": "white", "ec": "none", "alpha": 0.75},
            )
            for label, point in zip(graph.labels, vertices.get_offsets(), strict=True)
        ]
        ax.add_artist(self).set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        point = ax.figure.dpi / 72
        places = ax.transData.transform(self._vertices.get_offsets()) / point
        frame = ax.bbox.get_points() / point
        if ((places >= frame[0]) & (places <= frame[1])).all():
            self._place(renderer, places, frame, point, _SCALES)
        else:  # The user has zoomed in.
            self._place(renderer, places, frame + np.array([[-1e9], [1e9]]), point, _SCALES[:1])
        super().draw(renderer)

    def _place(
        self, renderer: Any, places: Array, frame: Array, point: float, scales: Array
    ) -> None:
        radius = self._vertices.get_sizes()[0] ** 0.5 / 2
        for scale in scales:
            for text in self._texts:
                text.set_fontsize(round(float(text.get_fontsize()) * scale / self._scale, 6))
            self._scale, size = scale, float(self._texts[0].get_fontsize())
            # A label outside the axes has no extent, and so gets the least.
            boxes = np.array([text.get_window_extent(renderer).size for text in self._texts])
            given = places, self._edges, boxes / point + 0.25 * size, frame
            placement = _placed(*map(_hashable, given), radius + _RING_POINTS * scale)
            if placement.is_roomy or (placement.is_clear and size < _LEAST_ROOMY_POINTS):
                break
        for text, offset in zip(self._texts, placement.centers - places, strict=True):
            text.xyann = tuple(offset)
        ends = np.pad(placement.leaders, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
        self.set_data(*self.get_transform().inverted().transform(point * ends.reshape(-1, 2)).T)


Rows = tuple[tuple[float, ...], ...]


def _hashable(array: Array) -> Rows:
    return tuple(map(tuple, array.round(2).tolist()))


@functools.lru_cache(32)  # The frames of an animation are all alike.
def _placed(places: Rows, edges: Rows, sizes: Rows, frame: Rows, radius: float) -> Placement:
    pairs = np.array(edges, int).reshape(-1, 2)
    return place_labels(np.array(places), pairs, np.array(sizes), radius, np.array(frame))
