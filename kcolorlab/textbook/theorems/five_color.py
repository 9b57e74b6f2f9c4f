from collections.abc import Hashable, Iterator

import networkx

from kcolorlab.textbook.step import Colors, Neighbors, Step, UnsuitableGraphError
from kcolorlab.textbook.theorems.walks import along, edges_of, paths_from

_MOST_EDGES_FOR_A_WITNESS = 300  # Finding one takes a test of planarity for each edge.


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
    is_small = whole.number_of_edges() <= _MOST_EDGES_FOR_A_WITNESS
    is_planar, found = networkx.check_planarity(whole, counterexample=is_small)
    if is_planar:
        return {v: list(found.neighbors_cw_order(v)) for v in graph}
    if not is_small:
        raise UnsuitableGraphError("the graph is not planar")
    corners = [v for v in graph if v in found and found.degree[v] > 2]
    raise UnsuitableGraphError(
        f"the graph is not planar, since paths join these vertices as in "
        f"{'K5' if len(corners) == 5 else 'K3,3'}",
        corners,
    )
