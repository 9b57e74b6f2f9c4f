from collections.abc import Hashable, Iterable, Iterator

from kcolorlab.textbook.step import Colors, Neighbors, Step


def greedy(graph: Neighbors, order: Iterable[Hashable] | None = None) -> Iterator[Step]:
    """Give each vertex in turn the lowest color that none of its neighbors has."""
    colors: Colors = {}
    for vertex in graph if order is None else order:
        taken = {colors[other] for other in graph[vertex] if other in colors}
        colors[vertex] = min(set(range(len(taken) + 1)) - taken)
        why = f"{vertex} gets color {colors[vertex]}, the lowest that no neighbor has."
        yield Step(colors, why, vertex, {"colors of its neighbors": sorted(taken)})
