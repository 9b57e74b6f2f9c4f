"""Coloring edges, as in the proofs of König's and Vizing's theorems."""

from collections.abc import Hashable, Iterator, Sequence

from kcolorlab.textbook.step import Edge, Neighbors, Step, UnsuitableGraphError
from kcolorlab.textbook.walks import along, components, edges_of, paths_from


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


def konig(graph: Neighbors) -> Iterator[Step]:
    """Color the edges of a bipartite graph with as many colors as the highest degree."""
    _require_bipartite(graph)
    colors = EdgeColors(graph, k=max(map(len, graph.values()), default=0))
    for u, v in edges_of(graph, graph):
        state = {"edge": f"{u}–{v}"}
        if not colors.free(u, v):
            a, b = colors.free(u)[0], colors.free(v)[0]
            path = colors.path(v, a, b)
            shown = {**state, "path": path}
            why = f"{a} is free at {u}, but not at {v}. Follow colors {a} and {b} from {v}."
            yield Step({}, why, u, shown, edge_colors=colors, marked=along(path))
            colors.swap(path, a, b)
            why = f"Swap {a} and {b} on the path. It misses {u}, so {a} is free at both ends."
            yield Step({}, why, u, shown, edge_colors=colors, marked=along(path))
        colors.paint(u, v, color := colors.free(u, v)[0])
        why = f"{u}–{v} gets color {color}, which is free at both ends."
        yield Step({}, why, u, state, edge_colors=colors, marked=[(u, v)])


def _require_bipartite(graph: Neighbors) -> None:
    for piece in components(graph):
        paths = paths_from(piece, next(iter(piece)), piece)
        for u, v in edges_of(piece, piece):
            if len(paths[u]) == len(paths[v]):
                shared = sum(x == y for x, y in zip(paths[u], paths[v], strict=True))
                cycle = paths[u][shared - 1 :] + paths[v][shared:][::-1]
                raise UnsuitableGraphError("the graph is not bipartite: it has an odd cycle", cycle)


def misra_gries(graph: Neighbors) -> Iterator[Step]:
    """Color the edges with at most one color more than the highest degree."""
    colors = EdgeColors(graph, k=max(map(len, graph.values()), default=0) + 1)
    for hub, first in edges_of(graph, graph):
        fan, state = [first], {"edge": f"{hub}–{first}"}
        if not colors.free(hub, first):
            leads = colors.at(hub)
            while more := [c for c in colors.free(fan[-1]) if c in leads]:
                fan.append(leads.pop(more[0]))
            shown, spokes = {**state, "fan": fan}, [(hub, v) for v in fan]
            why = f"No color fits {hub}–{first}. Build a fan at {hub}, as far as {fan[-1]}."
            yield Step({}, why, hub, shown, edge_colors=colors, marked=spokes)
            c, d = colors.free(hub)[0], colors.free(fan[-1])[0]
            if not colors.free(hub, fan[-1]):
                path = colors.path(hub, d, c)
                shown = {**shown, "path": path}
                why = f"{d} is free at {fan[-1]}, but not at {hub}. Follow colors {d} and {c}."
                yield Step({}, why, hub, shown, edge_colors=colors, marked=along(path))
                colors.swap(path, d, c)
                why = f"Swap {d} and {c} on the path, so that {d} is free at {hub}."
                yield Step({}, why, hub, shown, edge_colors=colors, marked=along(path))
            end = next(i for i, v in enumerate(fan) if colors.free(hub, v))
            fan = fan[: end + 1]
            for vertex, following in along(fan):
                colors.paint(hub, vertex, colors.erase(hub, following))
            if end:
                why = f"Rotate the fan up to {fan[-1]}: each edge takes the color of the next."
                shown = {**state, "fan": fan}
                yield Step({}, why, hub, shown, edge_colors=colors, marked=spokes[: end + 1])
        colors.paint(hub, fan[-1], color := colors.free(hub, fan[-1])[0])
        why = f"{hub}–{fan[-1]} gets color {color}, which is free at both ends."
        yield Step({}, why, hub, state, edge_colors=colors, marked=[(hub, fan[-1])])
