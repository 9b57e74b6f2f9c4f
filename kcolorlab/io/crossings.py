"""The instances of the CG:SHOP 2022 challenge: line segments, which conflict if they cross."""

import contextlib
import re
from typing import Any

import numpy as np

from kcolorlab.core.graph import Graph, from_rows, new_rows
from kcolorlab.io.source import Source
from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.arrays import Array, ix, signed

_WIDEST = 2**31 - 1  # Coordinates from 0 to this keep every product within 64 bits.
INSTANCE = re.compile(r'(?s)\s*+\{(?=.*?"(?:Instance_CGSHOP2022"|edge_i"\s*:.*"edge_j"\s*:))')


def crossing_graph(source: Source, name: str) -> Graph:
    """Segment s is vertex s. Two are joined if they share any point but a common end."""
    content = source.json()
    x, y, i, j = (_column(source, content, key) for key in ("x", "y", "edge_i", "edge_j"))
    if len(x) != len(y) or not len(i) == len(j) == content.get("m", len(i)):
        raise source.error("must have as many x as y, and m each of edge_i and edge_j")
    if len(i) and not 0 <= np.min([i, j]) <= np.max([i, j]) < len(x):
        raise source.error(f"has a segment whose end is not among the points 0 to {len(x) - 1}")
    points, ranks = np.unique(np.column_stack([x, y]), axis=0, return_inverse=True)
    points -= points.min(axis=0, initial=2**53)
    if points.max(initial=0) > _WIDEST:
        raise source.error(f"has points more than {_WIDEST:,} apart, too far for an exact test")
    low, high = np.sort(ranks.ravel()[np.stack([i, j])], axis=0)
    ends, bits = np.array([*points[low].T, low, *points[high].T, high], np.int32), new_rows(len(i))
    for first in range(0, len(i), 1000):  # Ctrl-C is heard between the calls.
        _fill_crossings(ends, bits, first, min(first + 1000, len(i)))
    return from_rows(bits, name=name)


def _column(source: Source, content: Any, key: str) -> Array:
    with contextlib.suppress(TypeError, KeyError):
        if all(abs(value) < 2**53 and value % 1 == 0 for value in content[key]):
            return np.array(list(content[key]), np.int64)
    raise source.error(f"must have a list of whole numbers under 2**53 as {key!r}")


@kernel
def _fill_crossings(ends: Array, bits: Array, first: int, end: int) -> None:
    """In the rows from `first` to `end`, mark the earlier segments that cross that of the row.

    `ends` has six rows: the x, y and rank of each segment's lower end, then those of its higher.
    The ranks number the distinct points by x and then y, which is their order on any line.
    """
    x1, y1, low, x2, y2, high = ends[0], ends[1], ends[2], ends[3], ends[4], ends[5]
    for s in range(first, end):
        for w in range((s + 63) // 64):
            word = np.uint64(0)
            for i in range(min(64, s - 64 * w)):  # It has no branch, so that it runs on vectors.
                t = ix(64 * w + i)
                a = _side(x1[s], y1[s], x2[s], y2[s], x1[t], y1[t])
                b = _side(x1[s], y1[s], x2[s], y2[s], x2[t], y2[t])
                c = _side(x1[t], y1[t], x2[t], y2[t], x1[s], y1[s])
                d = _side(x1[t], y1[t], x2[t], y2[t], x2[s], y2[s])
                # Neither lies on one side of the other, and one has an end on each side.
                crosses = a * b + c * d < 0
                overlaps = ((a | b | c | d) == 0) & (low[s] < high[t]) & (low[t] < high[s])
                word |= np.uint64(crosses | overlaps) << np.uint64(i)
            bits[s, w] = word


@inline
def _side(x1: int, y1: int, x2: int, y2: int, x: int, y: int) -> int:
    """Return 1 if (x, y) is left of the line through the other two points, -1 if right, else 0."""
    area = (x2 - x1) * (y - y1) - (y2 - y1) * (x - x1)
    return signed(area > 0) - signed(area < 0)
