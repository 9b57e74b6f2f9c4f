"""Breadth-first search, on which the proofs of the classical theorems rest."""

import itertools
from collections.abc import Container, Hashable, Iterator, Sequence

from kcolorlab.textbook.step import Edge, Neighbors


def paths_from(
    graph: Neighbors, start: Hashable, within: Container[Hashable]
) -> dict[Hashable, list[Hashable]]:
    """Return a shortest path to each vertex that can be reached in `within`, nearest first."""
    paths, queue = {start: [start]}, [start]
    for vertex in queue:
        for other in graph[vertex]:
            if other in within and other not in paths:
                paths[other] = [*paths[vertex], other]
                queue.append(other)
    return paths


def components(graph: Neighbors) -> Iterator[Neighbors]:
    seen: set[Hashable] = set()
    for vertex in graph:
        if vertex not in seen:
            reached = paths_from(graph, vertex, graph)
            seen.update(reached)
            yield {v: graph[v] for v in reached}


def along(path: Sequence[Hashable]) -> list[Edge]:
    return list(itertools.pairwise(path))


def edges_of(graph: Neighbors, within: Container[Hashable]) -> list[Edge]:
    """Return each edge that has both ends in `within`, once."""
    place = {v: i for i, v in enumerate(graph) if v in within}
    return [(u, v) for u in place for v in graph[u] if place.get(v, -1) > place[u]]
