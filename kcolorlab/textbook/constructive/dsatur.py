from collections.abc import Hashable, Iterable, Iterator

from kcolorlab.textbook.step import Colors, Neighbors, Step


def dsatur(
    graph: Neighbors, order: Iterable[Hashable] | None = None, *, ties: str = "order"
) -> Iterator[Step]:
    """Always color the vertex whose neighbors have the most distinct colors."""
    by_degree = sorted(graph, key=lambda v: -len(graph[v]))
    waiting = by_degree if order is None else list(order)
    colors: Colors = {}

    def seen_by(vertex: Hashable) -> set[int]:
        return {colors[other] for other in graph[vertex] if other in colors}

    def priority(vertex: Hashable) -> tuple[int, int]:
        uncolored = sum(other not in colors for other in graph[vertex])
        return len(seen_by(vertex)), uncolored if ties == "uncolored" else 0

    while waiting:
        saturation = {vertex: len(seen_by(vertex)) for vertex in waiting}
        vertex = max(waiting, key=priority)  # Of equals, max takes the first.
        waiting.remove(vertex)
        colors[vertex] = min(set(range(saturation[vertex] + 1)) - seen_by(vertex))
        why = f"{vertex} is next: it has the highest saturation, {saturation[vertex]}."
        after = {"saturation": {v: len(seen_by(v)) for v in waiting}}
        yield Step(colors, why, vertex, {"saturation": saturation}, after)
