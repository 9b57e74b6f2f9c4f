"""Coloring the faces of a planar graph."""

from typing import Any, Unpack

import networkx
import numpy as np
import shapely
from shapely.geometry.polygon import orient

from kcolorlab import Graph
from kcolorlab.core import as_graph, is_networkx
from kcolorlab.kit import Array
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.errors import ImpossibleError, Words
from kcolorlab.problems.variant import Allowance, Limits, searching
from kcolorlab.problems.variants.feasibility import color_plainly

_MOST_TO_SMOOTH = 500  # Vertices. Tutte's drawing solves a dense system.


class FaceColoring(Assignment, picture="faces"):
    """A color for each face, named by the vertices round it. The outer face is the first.

    `plot` draws the graph with its faces in color.
    """

    _whole: Graph
    _points: Array
    _shapes: list[shapely.Polygon]


def dual_graph(graph: Any, *, pos: Any = None) -> Graph:
    """Return the graph of the faces, joined where they share an edge, for any variant to color.

    `pos` gives each label's (x, y) in a drawing without crossings; by default one is found.
    A face's label is the vertices round it, and the outer face is the first.

    >>> import networkx as nx
    >>> dual_graph(nx.cubical_graph())
    <Graph: 6 vertices, 12 edges>
    """
    return _dual(*_drawing(graph, pos))[0]


@searching
def face_coloring(
    graph: Any, k: int | None = None, *, pos: Any = None, **limits: Unpack[Limits]
) -> FaceColoring:
    """Color the faces of a planar graph, the outer one too, so that those at an edge differ.

    `pos` is as for `dual_graph`. Given `k`, any coloring with that many colors or fewer will do.

    >>> import networkx as nx
    >>> face_coloring(nx.cubical_graph(), seed=1)
    <FaceColoring: 3 colors (optimal)>
    """
    allowance = Allowance(**limits)
    graph, points = _drawing(graph, pos)
    dual, shapes = _dual(graph, points)
    result = color_plainly(dual, k, allowance, Words("face", "faces"))
    palette = range(result.coloring.colors.max() + 1)
    return FaceColoring._of(result, palette, _whole=graph, _points=points, _shapes=shapes)


def _drawing(given: Any, pos: Any) -> tuple[Graph, Array]:
    """Return the graph, and places for its vertices at which no edges cross."""
    if is_networkx(given) and given.is_multigraph():
        for u, v in (edge for edge in given.edges() if given.number_of_edges(*edge) > 1):
            raise ValueError(
                f"the parallel edges between {u!r} and {v!r} have a face between them that "
                "straight lines cannot draw; put a vertex on each, or pass networkx.Graph(graph)"
            )
    graph = as_graph(given)
    if pos is None:
        return graph, _found_drawing(graph)
    from kcolorlab.plot.layouts import vertex_points

    points = vertex_points(graph, pos, np.zeros(graph.n))
    for edges in _crossings(graph, points)[:1].tolist():
        one, other = ((graph.labels[u], graph.labels[v]) for u, v in edges)
        raise ValueError(f"in pos, the edges {one} and {other} cross; without pos, none will")
    return graph, points


def _found_drawing(graph: Graph) -> Array:
    plain = networkx.empty_graph(graph.n)
    plain.add_edges_from(graph.edges.tolist())
    is_planar, found = networkx.check_planarity(plain)
    if not is_planar:
        raise ImpossibleError("the graph is not planar, so it has no faces")
    places = networkx.combinatorial_embedding_to_pos(found)
    on_grid = np.array([places[vertex] for vertex in range(graph.n)], float).reshape(-1, 2)
    if not (2 < graph.n <= _MOST_TO_SMOOTH and networkx.is_biconnected(plain)):
        return on_grid
    # Tutte's drawing looks better where it works: each inner vertex amid its neighbors.
    rim = max((found.traverse_face(u, v) for u, v in found.edges), key=len)
    system, corners = networkx.laplacian_matrix(plain).toarray(), np.zeros(graph.n, complex)
    system[rim] = np.eye(graph.n)[rim]
    corners[rim] = 1j * np.exp(2j * np.pi * np.arange(len(rim)) / len(rim))
    points = np.linalg.solve(system, np.column_stack([corners.real, corners.imag]))
    is_clear = shapely.minimum_clearance(shapely.multilinestrings(points[graph.edges])) > 0.01
    return points if is_clear and not len(_crossings(graph, points)) else on_grid


def _crossings(graph: Graph, points: Array) -> Array:
    """Return the pairs of edges that meet other than at a common end."""
    lines = shapely.linestrings(points[graph.edges])
    first, second = pairs = shapely.STRtree(lines).query(lines, "intersects")
    ends = graph.edges[first][:, :, None] == graph.edges[second][:, None, :]
    at_a_vertex = ends.any(axis=(1, 2)) & shapely.touches(lines[first], lines[second])
    return graph.edges[pairs.T[(first < second) & ~at_a_vertex]]


def _dual(graph: Graph, points: Array) -> tuple[Graph, list[shapely.Polygon]]:
    """Return the graph of the faces, and their shapes. A bridge borders no face."""
    reach = 2 * abs(points).max(initial=0) + 1
    frame = shapely.box(-reach, -reach, reach, reach).exterior  # It closes the outer face.
    lines = [*shapely.linestrings(points[graph.edges]), frame]
    # Each ring keeps its face on the left, so the two faces at an edge pass it in opposite ways.
    shapes = [orient(shape) for shape in shapely.get_parts(shapely.polygonize(lines))]
    shapes.sort(key=lambda shape: shape.bounds)
    vertex_at = {tuple(points[vertex]): vertex for vertex in np.unique(graph.edges).tolist()}
    labels, left_of = [], {}
    for face, shape in enumerate(shapes):
        rings = [shape.exterior, *shape.interiors] if face else shape.interiors
        walks = [_from_lowest([vertex_at[point] for point in ring.coords[1:]]) for ring in rings]
        left_of.update({(walk[i - 1], v): face for walk in walks for i, v in enumerate(walk)})
        rims = walks[:1] if face else sorted(walks)
        labels.append(tuple(graph.labels[vertex] for rim in rims for vertex in rim))
    sides = [(face, left_of[v, u]) for (u, v), face in left_of.items()]
    return Graph.from_edges(sides, labels=labels), shapes


def _from_lowest(cycle: list[int]) -> list[int]:
    first = cycle.index(min(cycle))
    return cycle[first:] + cycle[:first]
