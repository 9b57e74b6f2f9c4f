"""Smaller graphs whose colorings give one of the whole."""

import itertools

import numpy as np

from kcolorlab.core.graph import Graph, as_held, induced
from kcolorlab.kernels.constructive.greedy import completed
from kcolorlab.kernels.primitives.arrays import Array, ints, longs
from kcolorlab.kernels.primitives.bitsets import new_sets
from kcolorlab.kernels.primitives.reductions import breadth_first, remove_easy_vertices

_MOST_FOR_DOMINATION = 10_000  # It needs the adjacency matrix.


class Core:
    """What is left without the vertices that cannot raise the number of colors above k.

    With `only_degrees`, a vertex stays even if another has all its neighbors.
    """

    def __init__(self, graph: Graph, k: int, *, only_degrees: bool = False) -> None:
        n, degrees, removed = graph.n, graph.degrees.copy(), ints(graph.n)
        dominates = n <= _MOST_FOR_DOMINATION and not only_degrees
        arrays, rivals = as_held(graph, bits=dominates), new_sets(n if dominates else 0)
        count = remove_easy_vertices(arrays, k, degrees, removed, new_sets(n), rivals)
        self._whole, self._last_first = graph, removed[:count][::-1]
        self.vertices = np.flatnonzero(degrees >= 0)
        self.graph = induced(graph, self.vertices)

    def extend(self, colors: Array) -> Array:
        """Extend a coloring of the core to the graph, with no color beyond its own or k."""
        whole = ints(self._whole.n) - 1
        whole[self.vertices] = colors
        return completed(as_held(self._whole), whole, self._last_first)


class Forest:
    """A breadth-first search, which gives the components, and a 2-coloring or an odd cycle."""

    def __init__(self, graph: Graph) -> None:
        self._order, self._parents, self._depths = ints(graph.n), ints(graph.n), ints(graph.n) - 1
        self._odd_edge = breadth_first(as_held(graph), self._order, self._parents, self._depths)

    def component_of(self) -> Array:
        """Return the number of each vertex's component."""
        component = longs(len(self._order))
        component[self._order] = np.cumsum(self._depths[self._order] == 0) - 1
        return component

    def components(self, colors: Array) -> tuple[list[tuple[int, Array]], Array]:
        """Return each component's count of colors and sorted vertices, and each vertex's place.

        `colors` is renumbered in place, from 0 within each component.
        """
        n, component = len(colors), self.component_of()
        bounds, places = np.append(0, np.cumsum(np.bincount(component))), ints(n)
        vertices = np.argsort(component, kind="stable")
        places[vertices] = np.arange(n) - bounds[component[vertices]]
        used, numbers = np.unique(component << 32 | colors, return_inverse=True)
        counts = np.bincount(used >> 32)
        colors[:] = numbers - (np.cumsum(counts) - counts)[component]
        parts = (vertices[start:end] for start, end in itertools.pairwise(bounds.tolist()))
        return list(zip(counts.tolist(), parts, strict=True)), places

    def two_coloring(self) -> Array | None:
        return self._depths % 2 if self._odd_edge[0] < 0 else None

    def odd_cycle(self) -> list[int]:
        """Return the vertices round an odd cycle of a graph that has no two-coloring."""
        one, other = [self._odd_edge[0]], [self._odd_edge[1]]
        while one[-1] != other[-1]:
            one.append(int(self._parents[one[-1]]))
            other.append(int(self._parents[other[-1]]))
        return one + other[-2::-1]


def enough_colors(graph: Graph) -> int:
    """Color by decreasing degree, and then twice more by classes, the last one first."""
    colors = graph.degrees
    for _ in range(3):
        colors = completed(as_held(graph), order=np.argsort(-colors, kind="stable"))
    return int(colors.max(initial=0)) + 1
