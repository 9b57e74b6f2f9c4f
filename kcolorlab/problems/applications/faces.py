"""Coloring the faces of a planar graph."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import networkx
import numpy as np
import shapely

from kcolorlab import Graph
from kcolorlab.core import as_graph, is_networkx
from kcolorlab.kit import Array
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.errors import ImpossibleError
from kcolorlab.problems.limits import Limits
from kcolorlab.problems.variants.demand import Words, listing
from kcolorlab.problems.variants.feasibility import color_plainly

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SMALL = 500  # Edges. Beyond that, a reason for not being planar takes long to find.
_OUTSIDE = 0


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class FaceColoring(Assignment):
    """A color for each face, named by the vertices round it. The outer face is the first."""

    _whole: Graph
    _points: Array
    _walks: list[list[int]]

    def plot(self, *, ax: Axes | None = None, **options: Any) -> Axes:
        """Draw the graph with its faces in color. The options are those of `kc.plot.draw`."""
        from kcolorlab.problems.pictures import draw_faces

        return draw_faces(self._whole, self._points, self._walks, self.colors, ax, options)


def dual_graph(graph: Any, *, pos: Any = None) -> Graph:
    """Return the graph of the faces, joined where they share an edge, for any variant to color.

    `pos` gives each label's (x, y) in a drawing without crossings; by default one is found.
    A face's label is the vertices round it, and the outer face is the first.

    >>> import networkx as nx
    >>> dual_graph(nx.cubical_graph())
    <Graph: 6 vertices, 12 edges>
    """
    graph = _simple(graph)
    return _dual(graph, _drawing(graph, pos))[0]


def face_coloring(
    graph: Any,
    k: int | None = None,
    *,
    pos: Any = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> FaceColoring:
    """Color the faces of a planar graph, the outer one too, so that those at an edge differ.

    `pos` is as for `dual_graph`. Given `k`, any coloring with that many colors or fewer will do.

    >>> import networkx as nx
    >>> face_coloring(nx.cubical_graph(), seed=1)
    <FaceColoring: 3 colors (optimal)>
    """
    limits = Limits(seconds, iterations, seed)
    graph = _simple(graph)
    points = _drawing(graph, pos)
    dual, walks = _dual(graph, points)
    result = color_plainly(dual, k, limits, Words("face", "faces"))
    palette = range(result.coloring.colors.max() + 1)
    return FaceColoring._of(result, palette, _whole=graph, _points=points, _walks=walks)


def _simple(given: Any) -> Graph:
    if is_networkx(given) and given.is_multigraph():
        for u, v in (edge for edge in given.edges() if given.number_of_edges(*edge) > 1):
            raise ValueError(
                f"the parallel edges between {u!r} and {v!r} have a face between them that "
                "straight lines cannot draw; put a vertex on each, or pass networkx.Graph(graph)"
            )
    return as_graph(given)


def _drawing(graph: Graph, pos: Any) -> Array:
    """Return places for the vertices at which no edges cross."""
    if pos is None:
        return _found_drawing(graph)
    from kcolorlab.plot.vertices import vertex_points

    points = vertex_points(graph, pos, np.zeros(graph.n))
    for edges in _crossings(graph, points)[:1].tolist():
        one, other = ((graph.labels[u], graph.labels[v]) for u, v in edges)
        raise ValueError(f"in pos, the edges {one} and {other} cross; without pos, none will")
    return points


def _found_drawing(graph: Graph) -> Array:
    plain = networkx.empty_graph(graph.n)
    plain.add_edges_from(graph.edges.tolist())
    is_small = graph.m <= _SMALL
    is_planar, found = networkx.check_planarity(plain, counterexample=is_small)
    if not is_planar:
        raise ImpossibleError("the graph is not planar, so it has no faces" + _why(graph, found))
    places = networkx.combinatorial_embedding_to_pos(found)
    on_grid = np.array([places[vertex] for vertex in range(graph.n)], float).reshape(-1, 2)
    if not (is_small and graph.n > 2 and networkx.is_biconnected(plain)):
        return on_grid
    # Tutte's drawing looks better where it works: each inner vertex amid its neighbors.
    rim = max(_walks(graph, on_grid)[0], key=len)
    system, corners = networkx.laplacian_matrix(plain).toarray(), np.zeros(graph.n, complex)
    system[rim] = np.eye(graph.n)[rim]
    corners[rim] = 1j * np.exp(2j * np.pi * np.arange(len(rim)) / len(rim))
    points = np.linalg.solve(system, np.column_stack([corners.real, corners.imag]))
    is_clear = shapely.minimum_clearance(shapely.multilinestrings(points[graph.edges])) > 0.01
    is_clear = is_clear and len(np.unique(points.round(6), axis=0)) == graph.n
    return points if is_clear and not len(_crossings(graph, points)) else on_grid


def _crossings(graph: Graph, points: Array) -> Array:
    """Return the pairs of edges that meet other than at a common end."""
    lines = shapely.linestrings(points[graph.edges])
    first, second = pairs = shapely.STRtree(lines).query(lines, "intersects")
    ends = graph.edges[first][:, :, None] == graph.edges[second][:, None, :]
    at_a_vertex = ends.any(axis=(1, 2)) & shapely.touches(lines[first], lines[second])
    return graph.edges[pairs.T[(first < second) & ~at_a_vertex]]


def _why(graph: Graph, kuratowski: networkx.Graph | None) -> str:
    if kuratowski is None:
        return ""
    corners = [graph.labels[vertex] for vertex, degree in sorted(kuratowski.degree) if degree > 2]
    return f": paths join {listing(corners)} as in {'K5' if len(corners) == 5 else 'K3,3'}"


def _dual(graph: Graph, points: Array) -> tuple[Graph, list[list[int]]]:
    walks, walk_of = _walks(graph, points)
    plain = networkx.Graph(graph.edges.tolist())
    part_of = {v: i for i, part in enumerate(networkx.connected_components(plain)) for v in part}
    areas = np.array([_area(points[walk]) for walk in walks])
    # Each connected part has one walk round its outside: the only one without a positive area.
    rims = {part_of[walks[walk][0]]: walk for walk in np.argsort(-areas, kind="stable").tolist()}
    inner = np.setdiff1d(np.arange(len(walks)), list(rims.values()))
    face_of = np.full(len(walks), _OUTSIDE)
    face_of[inner] = np.arange(1, len(inner) + 1)
    if len(rims) > 1:
        tree = shapely.STRtree([shapely.Polygon(points[walks[walk]]) for walk in inner])
        for part, rim in rims.items():
            around = inner[tree.query(shapely.Point(points[walks[rim][0]]), "within")].tolist()
            if around := [walk for walk in around if part_of[walks[walk][0]] != part]:
                face_of[rim] = face_of[min(around, key=areas.__getitem__)]
    outer = [v for rim in rims.values() if face_of[rim] == _OUTSIDE for v in walks[rim]]
    faces = [outer, *(walks[walk] for walk in inner)]
    sides = face_of[walk_of].reshape(2, -1).T
    labels = [tuple(graph.labels[vertex] for vertex in face) for face in faces]
    # A bridge has the same face on both sides, and asks for nothing.
    return Graph.from_edges(sides[sides[:, 0] != sides[:, 1]], labels=labels), faces


def _walks(graph: Graph, points: Array) -> tuple[list[list[int]], Array]:
    """Return the closed walks that keep a face on their left, and the walk of each arc."""
    m, (tails, heads) = graph.m, np.concatenate([graph.edges, graph.edges[:, ::-1]]).T
    dx, dy = (points[heads] - points[tails]).T
    around = np.lexsort((np.arctan2(dy, dx), tails))
    first = graph.csr[0][tails[around]]
    clockwise = np.empty(2 * m, np.int64)
    clockwise[around] = around[
        first + (np.arange(2 * m) - first - 1) % graph.degrees[tails[around]]
    ]
    following, walk_of = np.roll(clockwise, m).tolist(), [-1] * (2 * m)
    walks: list[list[int]] = []
    for arc in around.tolist():
        if walk_of[arc] < 0:
            walks.append([])
            while walk_of[arc] < 0:
                walk_of[arc] = len(walks) - 1
                walks[-1].append(int(tails[arc]))
                arc = following[arc]
    return walks, np.array(walk_of, np.int64)


def _area(corners: Array) -> float:
    x, y = (corners - corners[0]).T
    return float(x[:-1] @ y[1:] - y[:-1] @ x[1:]) / 2
