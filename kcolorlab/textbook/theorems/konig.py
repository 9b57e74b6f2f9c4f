from collections.abc import Iterator

from kcolorlab.textbook.step import Neighbors, Step, UnsuitableGraphError
from kcolorlab.textbook.theorems.edge_colors import EdgeColors
from kcolorlab.textbook.theorems.walks import along, components, edges_of, paths_from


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
                raise UnsuitableGraphError(
                    "the graph is not bipartite, since it has an odd cycle", cycle
                )
