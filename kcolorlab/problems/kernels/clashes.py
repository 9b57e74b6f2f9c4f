"""Clearing the clashes of a coloring whose graph has changed."""

from kcolorlab.kit import UNCOLORED, Adjacency, Array, ints, kernel, neighbors_of, order_of


def without_clashes(graph: Adjacency, colors: Array) -> tuple[Array, Array]:
    """Uncolor the higher end of each clash. Also mark the ends of some disjoint clashes."""
    kept, is_matched = colors.copy(), ints(len(colors))
    _uncolor(graph, colors, kept, is_matched)
    return kept, is_matched > 0


@kernel
def _uncolor(graph: Adjacency, colors: Array, kept: Array, is_matched: Array) -> None:
    for vertex in range(order_of(graph)):
        if colors[vertex] == UNCOLORED:
            continue
        for neighbor in neighbors_of(graph, vertex):
            if neighbor > vertex and colors[neighbor] == colors[vertex]:
                kept[neighbor] = UNCOLORED
                if not (is_matched[vertex] or is_matched[neighbor]):
                    is_matched[vertex] = is_matched[neighbor] = True
