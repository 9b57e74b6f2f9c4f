import itertools
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import networkx

from kcolorlab.textbook.step import Colors, Neighbors, Step, UnsuitableGraphError, last
from kcolorlab.textbook.theorems.lex_bfs import lex_bfs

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
        match times.get(vertex):
            case (start, end) if not start < end:
                raise ValueError(f"{vertex} must start before it ends, but has {times[vertex]}")
            case (_, _):
                pass
            case other:
                raise ValueError(f"times must give (start, end) for {vertex}, not {other!r}")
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
    # Lekkerkerker and Boland: these two are the only obstacles.
    try:
        last(lex_bfs(graph))
    except UnsuitableGraphError as error:
        reason, witness = "it has a cycle with no chord", error.witness
    else:
        reason = "each two of these are joined by a path that avoids the third's neighbors"
        numbered = {place[v]: [place[u] for u in graph[v]] for v in order}  # Numbers hash alike.
        witness = [order[i] for i in networkx.find_asteroidal_triple(networkx.Graph(numbered))]
    raise UnsuitableGraphError(f"the graph is no interval graph, since {reason}", witness)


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
