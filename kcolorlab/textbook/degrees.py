"""The proofs of Brooks's theorem and of the five-color theorem."""

import itertools
from collections.abc import Hashable, Iterator

import networkx

from kcolorlab.textbook.step import Colors, Neighbors, Step, UnsuitableGraphError
from kcolorlab.textbook.walks import along, components, edges_of, paths_from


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
    if len(piece) == delta + 1 or (delta == 2 and len(piece) % 2):
        kind = "a complete graph" if len(piece) == delta + 1 else "an odd cycle"
        reason = f"Brooks's theorem does not apply, as {kind} needs more than Δ = {delta} colors"
        raise UnsuitableGraphError(reason, networkx.dfs_preorder_nodes(whole))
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


def five_color(graph: Neighbors) -> Iterator[Step]:
    """Color a planar graph with five colors. Where all five are taken, swap a Kempe chain."""
    clockwise = _embedding(graph)
    colors: Colors = {}

    def chain(start: Hashable, other: Hashable) -> dict[Hashable, list[Hashable]]:
        two = colors[start], colors[other]
        return paths_from(graph, start, {v for v in colors if colors[v] in two})

    for vertex in _at_most_five_earlier(graph):
        around = [v for v in clockwise[vertex] if v in colors]
        state = {"colored neighbors": around}
        if len({colors[v] for v in around}) == 5:
            spokes = [(vertex, v) for v in around]
            yield Step(colors, f"{vertex} sees all five colors.", vertex, state, marked=spokes)
            a, b, c, d, _ = around
            if c in chain(a, c):
                wall = along([vertex, *chain(a, c)[c], vertex])
                why = f"A chain joins {a} to {c}. With {vertex}, it walls {b} off from {d}."
                yield Step(colors, why, vertex, state, marked=wall)
                a, c = b, d
            swapped, x, y = chain(a, c), colors[a], colors[c]
            colors |= {v: x + y - colors[v] for v in swapped}
            why = f"Swap colors {x} and {y} in the chain of {a}, which does not reach {c}."
            yield Step(colors, why, a, state, marked=edges_of(graph, swapped))
        colors[vertex] = min(set(range(5)) - {colors[v] for v in around})
        why = f"{vertex} gets color {colors[vertex]}, the lowest that no neighbor has."
        yield Step(colors, why, vertex, state)


def _at_most_five_earlier(graph: Neighbors) -> list[Hashable]:
    """Order the vertices so that none has over five earlier neighbors, and else as given."""
    left, order = dict(graph), []
    while left:
        order.append(next(v for v in reversed(left) if sum(u in left for u in graph[v]) <= 5))
        del left[order[-1]]
    return order[::-1]


def _embedding(graph: Neighbors) -> Neighbors:
    """Return each vertex's neighbors in clockwise order, in some drawing without crossings."""
    whole = networkx.from_dict_of_lists(graph)
    is_small = whole.number_of_edges() <= 300  # A witness takes a test for each edge.
    is_planar, found = networkx.check_planarity(whole, counterexample=is_small)
    if is_planar:
        return {v: list(found.neighbors_cw_order(v)) for v in graph}
    if not is_small:
        raise UnsuitableGraphError("the graph is not planar")
    corners = [v for v in graph if v in found and found.degree[v] > 2]
    kind = "K5" if len(corners) == 5 else "K3,3"
    raise UnsuitableGraphError(f"the graph is not planar: paths join these as in {kind}", corners)
