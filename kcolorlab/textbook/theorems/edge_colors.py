"""What König's and Vizing's proofs do with a partial coloring of the edges."""

from collections.abc import Hashable, Sequence

from kcolorlab.textbook.step import Edge, Neighbors
from kcolorlab.textbook.theorems.walks import along


class EdgeColors(dict[Edge, int]):
    """The color of each edge that has one, out of `k`."""

    def __init__(self, graph: Neighbors, k: int) -> None:
        self._graph, self._k = graph, k
        self._place = {vertex: i for i, vertex in enumerate(graph)}

    def _edge(self, u: Hashable, v: Hashable) -> Edge:
        return (u, v) if self._place[u] < self._place[v] else (v, u)

    def paint(self, u: Hashable, v: Hashable, color: int) -> None:
        self[self._edge(u, v)] = color

    def erase(self, u: Hashable, v: Hashable) -> int:
        """Take an edge's color away, and return it."""
        return self.pop(self._edge(u, v))

    def at(self, vertex: Hashable) -> dict[int, Hashable]:
        """Return the neighbor that each color at the vertex leads to."""
        edges = {v: self._edge(vertex, v) for v in self._graph[vertex]}
        return {self[edge]: v for v, edge in edges.items() if edge in self}

    def free(self, *vertices: Hashable) -> list[int]:
        """Return the colors that no edge at any of the vertices has."""
        return sorted(set(range(self._k)).difference(*map(self.at, vertices)))

    def path(self, start: Hashable, a: int, b: int) -> list[Hashable]:
        """Follow the colors a, b, a, ... as far as they go, from a vertex where b is free."""
        path = [start]
        while a in (onward := self.at(path[-1])):
            path.append(onward[a])
            a, b = b, a
        return path

    def swap(self, path: Sequence[Hashable], a: int, b: int) -> None:
        for u, v in along(path):
            self.paint(u, v, a + b - self.erase(u, v))
