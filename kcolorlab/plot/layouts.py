"""Places for a graph's vertices: the user's, or some that depend on the graph alone."""

import math
from collections.abc import Mapping
from typing import Any

import networkx
import numpy as np
from scipy.spatial import KDTree

from kcolorlab import ByNumber, Graph
from kcolorlab.core import check_list_by_vertex
from kcolorlab.kit import Array
from kcolorlab.plot.labels import MOST_LABELED, fit_inside

__all__ = ["vertex_points"]

MOST_LAID_OUT = 1000
_MOST_BY_DISTANCE, _MOST_WITH_TRIES, _TRIES = 300, 30, 8
_DENSE = 0.4
_GAP = 1.0
_SPREADS = 10


def vertex_points(graph: Graph, pos: Any, colors: Array | None = None) -> Array:
    """Return each vertex's (x, y), from the `pos` of `draw`."""
    if pos is None and graph.n > MOST_LAID_OUT:
        order = np.arange(graph.n) if colors is None else np.argsort(colors, kind="stable")
        return circle(np.argsort(order))
    if pos is None:
        return _layout(graph)
    if isinstance(pos, Mapping):
        if absent := [label for label in graph.labels if label not in pos]:
            raise ValueError(f"pos has no position for vertex {absent[0]!r}")
        pos = [pos[label] for label in graph.labels]
    else:
        check_list_by_vertex(graph.labels, pos, "pos")
    points = np.asarray(pos, float) if len(pos) else np.zeros((0, 2))
    if points.shape != (graph.n, 2) or not np.isfinite(points).all():
        raise ValueError(f"pos must give a finite (x, y) for each of the {graph.n} vertices")
    return points


def _layout(graph: Graph) -> Array:
    """Lay out each connected piece by itself, and pack the pieces in rows, largest first."""
    pieces = sorted(
        map(sorted, networkx.connected_components(_plain(graph))), key=lambda x: -len(x)
    )
    shapes = [_piece(graph.subgraph(ByNumber(piece))) for piece in pieces]
    boxes = [shape.max(axis=0) + _GAP for shape in shapes]
    row_width = math.sqrt(sum(width * height for width, height in boxes))
    row_width = max([row_width, *(width for width, _ in boxes)])
    points = np.zeros((graph.n, 2))
    left = top = row_height = 0.0
    for piece, shape, (width, height) in zip(pieces, shapes, boxes, strict=True):
        if left + width > row_width * 1.05:
            left, top, row_height = 0.0, top - row_height, 0.0
        points[piece] = shape + np.array([left, top - height])
        left, row_height = left + width, max(row_height, height)
    return _spread(points, graph.edges) if _is_crowded(graph) else points


def circle(places: Array, around: float = 0) -> Array:
    angles = 2 * np.pi * places / max(around, len(places), 1)
    return np.column_stack([np.sin(angles), np.cos(angles)])


def _is_crowded(graph: Graph) -> bool:
    """Return whether long labels meet a layout with a tangled middle, and no shape to keep."""
    if not 12 < graph.n <= MOST_LABELED or fit_inside(map(str, graph.labels)):
        return False
    is_regular = np.ptp(graph.degrees) <= 1
    return graph.density <= _DENSE and not is_regular and not networkx.is_planar(_plain(graph))


def _spread(points: Array, edges: Array) -> Array:
    """Spread the points evenly over a rounded square, and then nudge them off the edges."""
    side = np.linspace(-1, 1, 60)
    area = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    area = area[(area**4).sum(axis=1) <= 1]
    points = 2 * (points - points.min(axis=0)) / np.ptp(points, axis=0) - 1
    for _ in range(_SPREADS):  # Each point moves to the middle of the part that is nearest to it.
        nearest = KDTree(points).query(area)[1]
        for vertex in np.unique(nearest):
            points[vertex] = area[nearest == vertex].mean(axis=0)
    nudges = np.vstack([(0, 0), 0.3 / math.sqrt(len(points)) * circle(np.arange(6))])
    for vertex in [*range(len(points))] * 2:
        tries = points + nudges[:, None] * (np.arange(len(points)) == vertex)[:, None]
        points = min(tries, key=lambda each: (0.07 - _from_edges(each, edges)[1]).clip(0).sum())
    return points * math.sqrt(len(points)) / 2


def _plain(graph: Graph) -> networkx.Graph:
    plain = networkx.empty_graph(graph.n)
    plain.add_edges_from(graph.edges.tolist())
    return plain


def _piece(graph: Graph) -> Array:
    """Return points from (0, 0) up, with about a unit of area for each vertex."""
    if graph.n < 3:
        return np.eye(2)[::-1][: graph.n] * [1, 0]
    points, plain = circle(np.arange(graph.n)), _plain(graph)
    if graph.n <= _MOST_WITH_TRIES:
        tries = [*(_relaxed(plain, seed) for seed in range(_TRIES)), points]
        points = min(tries, key=lambda each: _clutter(each, graph.edges))
    elif graph.density <= _DENSE:
        points = _relaxed(plain, 0)
    points = points - points.min(axis=0)
    return points / points.max() * math.sqrt(graph.n)


def _relaxed(graph: networkx.Graph, seed: int) -> Array:
    places = networkx.spring_layout(graph, seed=seed)
    if len(graph) <= _MOST_BY_DISTANCE and seed % 2 == 0:
        places = networkx.kamada_kawai_layout(graph, pos=places)
    return np.array([places[vertex] for vertex in range(len(graph))])


def _from_edges(points: Array, edges: Array) -> tuple[Array, Array]:
    """Return each vertex as seen from each edge, and how far it is from an edge not its own.

    Seen from an edge, the edge runs from 0 to 1 on the real axis.
    """
    places = points[:, 0] + 1j * points[:, 1]
    starts, spans = places[edges[:, 0]], places[edges[:, 1]] - places[edges[:, 0]]
    seen = (places - starts[:, None]) / np.where(spans == 0, 1e-9, spans)[:, None]
    distances = np.abs(seen - seen.real.clip(0, 1)) * np.abs(spans)[:, None]
    np.put_along_axis(distances, edges.astype(np.intp), np.inf, axis=1)
    return seen, distances


def _clutter(points: Array, edges: Array) -> tuple[int, int]:
    """Count the vertices that lie on an edge not their own, and then the crossings."""
    seen, distances = _from_edges(points, edges)
    straddles = seen.imag[:, edges].prod(axis=2) < -1e-9
    too_near = 0.05 * np.ptp(points, axis=0).max()
    return int((distances < too_near).sum()), int((straddles & straddles.T).sum())
