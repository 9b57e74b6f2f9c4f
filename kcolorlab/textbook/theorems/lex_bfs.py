import itertools
from collections.abc import Hashable, Iterator

from kcolorlab.textbook.step import Colors, Neighbors, Step, UnsuitableGraphError
from kcolorlab.textbook.theorems.walks import along, paths_from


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
