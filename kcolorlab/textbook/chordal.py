"""Chordal and interval graphs, on which greedy is optimal in the right order."""

import itertools
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

import networkx

from kcolorlab.textbook.step import Colors, Neighbors, Step, UnsuitableGraphError, last
from kcolorlab.textbook.walks import along, paths_from


def lex_bfs(graph: Neighbors) -> Iterator[Step]:
    """Color a chordal graph with the fewest colors: greedily, in the order of Lex-BFS."""
    queue = [list(graph)] if graph else []  # Groups of vertices that are tied so far.
    colors: Colors = {}
    while queue:
        vertex = queue[0][0]
        near = set(graph[vertex])
        far = graph.keys() - near - {vertex}
        halves = ([v for v in group if v in side] for group in queue for side in (near, far))
        queue = [half for half in halves if half]
        earlier = [v for v in colors if v in near]
        state = {"earlier neighbors": earlier, "queue": queue}
        for a, b in itertools.combinations(earlier, 2):
            if b not in graph[a]:
                cycle: list[Hashable] = [vertex, *paths_from(graph, a, far | {b})[b]]
                why = f"{a} and {b} are not neighbors. They lie on a cycle with no chord."
                yield Step(colors, why, vertex, state, marked=along([*cycle, vertex]))
                raise UnsuitableGraphError("the graph has a cycle with no chord", cycle)
        colors[vertex] = min(set(range(len(earlier) + 1)) - {colors[v] for v in earlier})
        clique = itertools.combinations([*earlier, vertex], 2)
        why = f"{vertex} completes a clique of {len(earlier) + 1}, and gets color {colors[vertex]}."
        yield Step(colors, why, vertex, state, marked=clique)


Times = Mapping[Hashable, tuple[Any, Any]]


def interval(graph: Neighbors, times: Times | None = None) -> Iterator[Step]:
    """Color an interval graph with the fewest colors: greedily, in order of the starts.

    `times` gives each vertex's (start, end), and one may start as another ends.
    Without `times`, intervals that fit the graph are found first.
    """
    times = _found(graph) if times is None else _checked(graph, times)
    colors: Colors = {}
    for vertex in sorted(graph, key=lambda v: times[v][0]):
        start, end = times[vertex]
        running = [v for v in colors if times[v][1] > start]
        colors[vertex] = min(set(range(len(running) + 1)) - {colors[v] for v in running})
        why = f"{vertex} starts with {len(running)} still running, and gets color {colors[vertex]}."
        state = {"start": start, "end": end, "still running": running}
        yield Step(colors, why, vertex, state, marked=itertools.combinations([*running, vertex], 2))


def _checked(graph: Neighbors, times: Times) -> Times:
    if not isinstance(times, Mapping):
        raise TypeError(f"times must be a dict of (start, end) by vertex, not {type(times)}")
    for vertex in graph:
        span = times.get(vertex)
        if not (isinstance(span, Sequence) and len(span) == 2 and span[0] < span[1]):
            raise ValueError(f"times must give (start, later end) for {vertex}, not {span!r}")
    if misfit := _misfit(graph, times):
        raise ValueError(f"the times do not fit the graph: {misfit}")
    return times


def _misfit(graph: Neighbors, times: Times) -> str:
    for u, v in itertools.combinations(graph, 2):
        overlap = times[u][0] < times[v][1] and times[v][0] < times[u][1]
        if overlap and v not in graph[u]:
            return f"{u} and {v} overlap, but are not neighbors"
        if not overlap and v in graph[u]:
            return f"{u} and {v} are neighbors, but do not overlap"
    return ""


def _found(graph: Neighbors) -> Times:
    order = _by_start(graph)
    place = {v: i for i, v in enumerate(order)}
    times = {v: (place[v], 1 + max(place[u] for u in [v, *graph[v]])) for v in order}
    if not _misfit(graph, times):
        return times
    last(lex_bfs(graph))  # By Lekkerkerker and Boland, the obstacle is its cycle, or a triple.
    numbered = {place[v]: [place[u] for u in graph[v]] for v in order}  # Numbers hash alike.
    triple = [order[i] for i in networkx.find_asteroidal_triple(networkx.Graph(numbered))]
    reason = "each two of these are joined by a path that avoids the third's neighbors"
    raise UnsuitableGraphError(f"the graph is no interval graph, since {reason}", triple)


def _by_start(graph: Neighbors) -> list[Hashable]:
    """Decide for each two vertices that do not overlap which is first, and sort by that.

    This is transitive orientation: if x is before y, it is before all that overlaps y and not x.
    """
    undecided = {v: graph.keys() - graph[v] - {v} for v in graph}
    ended_before = dict.fromkeys(graph, 0)
    for u, v in itertools.combinations(graph, 2):
        forced, waiting = set(), {(u, v)} if v in undecided[u] else set()
        while waiting:
            forced.add(pair := waiting.pop())
            x, y = pair
            waiting |= {(x, z) for z in undecided[x] - undecided[y]} - forced
            waiting |= {(z, y) for z in undecided[y] - undecided[x]} - forced
        for x, y in forced:
            undecided[x].discard(y)
            undecided[y].discard(x)
            ended_before[y] += 1
    return sorted(graph, key=lambda v: ended_before[v])
