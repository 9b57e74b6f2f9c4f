from collections.abc import Hashable, Iterator

from kcolorlab.textbook.step import Colors, Neighbors, Step


def smallest_last(graph: Neighbors) -> Iterator[Step]:
    """Take out a vertex of the lowest degree until none is left, and color in reverse."""
    degree = {v: len(graph[v]) for v in graph}
    out: list[Hashable] = []
    highest = 0
    while degree:
        vertex = min(degree, key=lambda v: degree[v])
        lowest = degree.pop(vertex)
        degree = {v: d - (v in graph[vertex]) for v, d in degree.items()}
        out, highest = [*out, vertex], max(highest, lowest)
        why = f"Take out {vertex}: its degree, {lowest}, is the lowest in what is left."
        state = {"degree": degree, "out": out, "degeneracy": highest}
        yield Step({}, why, vertex, state, removed=[(u, v) for u in out for v in graph[u]])
    colors: Colors = {}
    while out:
        *out, vertex = out
        taken = [colors[other] for other in graph[vertex] if other in colors]
        colors[vertex] = min(set(range(len(taken) + 1)) - set(taken))
        why = f"{vertex} comes back with degree {len(taken)}, and gets color {colors[vertex]}."
        state = {"out": out, "degeneracy": highest}
        yield Step(colors, why, vertex, state, removed=[(u, v) for u in out for v in graph[u]])
