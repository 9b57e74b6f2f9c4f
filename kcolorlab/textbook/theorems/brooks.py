import itertools
from collections.abc import Hashable, Iterator

import networkx

from kcolorlab.textbook.step import Colors, Neighbors, Step, UnsuitableGraphError
from kcolorlab.textbook.theorems.walks import along, components, edges_of, paths_from


def brooks(graph: Neighbors) -> Iterator[Step]:
    """Color toward a root, with no more colors than the highest degree, Δ.

    No component may be a complete graph of degree Δ, or an odd cycle if Δ is 2.
    """
    delta = max(map(len, graph.values()), default=0)
    plans = [(piece, *_plan(piece, delta)) for piece in components(graph)]
    colors: Colors = {}
    for piece, root, pair, why in plans:
        colors |= dict.fromkeys(pair, 0)
        paths = paths_from(graph, root, piece.keys() - pair)
        distance = {v: len(path) - 1 for v, path in paths.items()}
        state = {"distance to the root": distance, "root": [root]}
        yield Step(colors, why, root, state, marked=[(root, v) for v in pair])
        for vertex in reversed(paths):  # The farthest first, and the root last.
            if len({colors[v] for v in graph[vertex] if v in colors}) == delta:
                first = next(iter(graph[root]))  # Only a root that cuts gets stuck.
                side = paths_from(graph, first, piece.keys() - {root})
                a, b = colors[first], next(colors[v] for v in graph[root] if v not in side)
                colors |= {v: a + b - colors[v] for v in side if colors[v] in (a, b)}
                why = f"{root} sees every color. Swap {a} and {b} on one side, to free {a}."
                yield Step(colors, why, root, state, marked=edges_of(graph, side))
            taken = {colors[v] for v in graph[vertex] if v in colors}
            colors[vertex] = min(set(range(delta)) - taken)
            if vertex == root:
                reason = f"its neighbors use only {len(taken)} of the {delta}"
            else:
                reason = f"one was sure to be free, as its neighbor {paths[vertex][-2]} has none"
            why = f"{vertex} gets color {colors[vertex]}: {reason}."
            yield Step(colors, why, vertex, state, marked=along(paths[vertex]))


def _plan(piece: Neighbors, delta: int) -> tuple[Hashable, list[Hashable], str]:
    """Return a root that will find a free color, the neighbors to color first, and why."""
    root = min(piece, key=lambda v: len(piece[v]))
    if len(piece[root]) < delta:
        return root, [], f"The root is {root}: it has fewer neighbors than Δ = {delta}."
    whole = networkx.from_dict_of_lists(piece)
    if len(piece) == delta + 1:
        raise _exception(delta, "a complete graph", list(piece))
    if delta == 2 and len(piece) % 2:
        raise _exception(delta, "an odd cycle", list(networkx.dfs_preorder_nodes(whole)))
    if delta == 2:
        return root, [], f"The root is {root}: on an even cycle, its two neighbors will agree."
    if cuts := list(networkx.articulation_points(whole)):
        return cuts[0], [], f"All degrees are {delta}. The root is {cuts[0]}, a cut vertex."
    root, a, b = next(  # Lovász's lemma says that there is such a triple.
        (v, a, b)
        for v in piece
        for a, b in itertools.combinations(piece[v], 2)
        if b not in piece[a] and len(paths_from(piece, v, piece.keys() - {a, b})) == len(piece) - 2
    )
    return root, [a, b], f"All degrees are {delta}. Give {a} and {b} one color, to help {root}."


def _exception(delta: int, kind: str, vertices: list[Hashable]) -> UnsuitableGraphError:
    return UnsuitableGraphError(
        f"Brooks's theorem does not apply, since a component is {kind} "
        f"and needs more than Δ = {delta} colors",
        vertices,
    )
