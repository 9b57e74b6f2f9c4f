"""The instances of the CG:SHOP 2022 challenge: line segments, which conflict if they cross."""

import re

import numpy as np

from kcolorlab.core.graph import Graph, from_rows, new_rows
from kcolorlab.io.source import Source
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.kernels.primitives.bit_matrices import mirror
from kcolorlab.kernels.primitives.segments import WIDEST, fill_crossings

INSTANCE = re.compile(r'(?s)\s*+\{(?=.*?"(?:Instance_CGSHOP2022"|edge_i"\s*:.*"edge_j"\s*:))')


def crossing_graph(source: Source, name: str) -> Graph:
    """Segment s is vertex s. Two are joined if they share any point but a common end."""
    x, y, i, j = _columns(source, "x", "y", "edge_i", "edge_j")
    if len(x) != len(y) or len(i) != len(j):
        raise source.error("must have as many x as y, and as many edge_i as edge_j")
    if len(i) and not 0 <= np.min([i, j]) <= np.max([i, j]) < len(x):
        raise source.error(f"has a segment whose end is not among the points 0 to {len(x) - 1}")
    points, ranks = np.unique(np.column_stack([x, y]), axis=0, return_inverse=True)
    points -= points.min(axis=0, initial=2**53)
    if points.max(initial=0) > WIDEST:
        raise source.error(f"has points more than {WIDEST:,} apart, too far for an exact test")
    low, high = np.sort(ranks.ravel()[np.stack([i, j])], axis=0)
    ends, bits = np.array([*points[low].T, low, *points[high].T, high], np.int32), new_rows(len(i))
    for first in range(0, len(i), 1000):  # Ctrl-C is heard between the calls.
        fill_crossings(ends, bits, first, min(first + 1000, len(i)))
    mirror(bits)
    return from_rows(bits, name=name)


def _columns(source: Source, *keys: str) -> list[Array]:
    content = source.json()
    for key in keys:
        values = content.get(key) if isinstance(content, dict) else None
        if not isinstance(values, list) or not all(map(_is_whole, values)):
            raise source.error(f"must have a list of whole numbers under 2**53 as {key!r}")
    if content.get("m", count := len(content["edge_i"])) != count:
        raise source.error(f"declares {content['m']} segments, but lists {count}")
    return [np.array(content[key], np.int64) for key in keys]


def _is_whole(value: object) -> bool:
    return isinstance(value, int | float) and abs(value) < 2**53 and value % 1 == 0
