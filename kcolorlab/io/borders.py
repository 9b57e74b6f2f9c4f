"""Which regions of a map share a border."""

import functools
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from kcolorlab.core.checks import real, warn
from kcolorlab.core.graph import Graph
from kcolorlab.io.source import FormatError

_ROUNDING, _DOUBTED = 1e-7, 1e-2  # Widths of a gap, as shares of the root of a region's area.


def border_graph(
    regions: Mapping[Hashable, Any], *, name: str | None = None, tolerance: float | None = None
) -> Graph:
    """Join the regions that overlap or share a border of some length. A point is not enough.

    Two outlines that run side by side within `tolerance` are a border too. By default that is a
    thousandth of the smaller region's size, and gaps up to ten times as wide are refused.
    """
    import shapely

    shapes, labels = np.array(list(regions.values()), object), list(regions)
    sizes, bounds = np.sqrt(shapely.area(shapes)), shapely.bounds(shapes)
    if (np.abs(bounds) <= (180.001, 90.001) * 2).all():  # Longitude -180 is longitude 180.
        west = (bounds[:, 0] < -179.999) & (bounds[:, 2].max() > 179.999)
        copies = shapely.transform(shapes[west], lambda points: np.add(points, (360, 0)))
        shapes[west] = shapely.union(shapes[west], shapely.make_valid(copies))
    given = None if tolerance is None else real("tolerance", tolerance)
    reach = sizes * _DOUBTED if given is None else np.maximum(sizes * _ROUNDING, given)
    near = shapely.STRtree(shapes).query(shapes, "dwithin", distance=reach)
    pairs = near[:, near[0] < near[1]].T
    common = shapely.intersection(*shapes[pairs.T])
    touching = shapely.length(common) > 1e-10 * np.abs(bounds).max()
    lines = np.repeat(shapely.length(common) * (shapely.area(common) == 0), 2)
    bordered = np.bincount(pairs.ravel(), lines, len(shapes))
    is_inland = np.abs(shapely.length(shapes) - bordered) < sizes * _ROUNDING
    graph = Graph.from_edges(pairs[touching], len(shapes))
    # What is left of an outline without its borders: the coast, and the sides of gaps.
    coast = functools.cache(
        lambda v: shapes[v].boundary - shapely.union_all(shapes[graph.neighbors(v)])
    )
    edges, doubts = pairs[touching].tolist(), []
    for u, v in pairs[~touching & ~is_inland[pairs].any(axis=1)].tolist():
        size, widest = min(sizes[u], sizes[v]), min(reach[u], reach[v])
        if gap := _gap(coast(u), coast(v), widest, 3 if given else 20):
            joined = given is not None or gap < size * _DOUBTED / 5
            edges += [[u, v]] * int(joined)
            if given is None and gap > size * _ROUNDING * 5:
                doubts.append((not joined, gap, u, v))
    if doubts:
        apart, gap, u, v = max(doubts)
        doubt = (
            f"{name or 'the map'}: narrow gaps part {len(doubts)} pairs of regions. That between "
            f"{labels[u]!r} and {labels[v]!r} {'may be' if apart else 'is taken for'} a border; "
            f"tolerance={1.1 * gap:.2g} (--tolerance) makes it one, and tolerance=0 keeps all apart"
        )
        if apart:
            raise FormatError(doubt)
        warn(doubt)
    return Graph.from_edges(edges, labels=labels, name=name)


def _gap(one: Any, other: Any, widest: float, widths: int) -> float | None:
    """Return the narrowest gap, to a power of ten, at which two lines run `widths` times as far."""
    one &= other.simplify(widest).buffer(3 * widest)
    other &= one.simplify(widest).buffer(3 * widest)
    gaps = (widest / 10**power for power in range(5, -1, -1) if one.dwithin(other, widest))
    return next((gap for gap in gaps if (one & other.buffer(gap)).length > widths * gap), None)
