"""Matching the vertices of a graph H with their copies in the next layer of a cone over H.

The kernels take the vertices from `first` on until the work is done, and return the next vertex.
"""

from typing import NamedTuple

from kcolorlab.jit.decorators import kernel
from kcolorlab.kernels.primitives.adjacency import Adjacency, degree_of, neighbors_of, order_of
from kcolorlab.kernels.primitives.arrays import Array

_HUB = 100  # A neighbor with this many times a vertex's degree is slow to ask, and tells little.


class Layers(NamedTuple):
    graph: Adjacency
    inner: Adjacency  # H.
    below: Array  # By vertex of H: its copy in one layer,
    above: Array  # and in the next.


@kernel
def count_neighbors(graph: Adjacency, vertices: Array, counts: Array) -> None:
    """Add to each vertex's count its number of neighbors among `vertices`."""
    for vertex in vertices:
        for neighbor in neighbors_of(graph, vertex):
            counts[neighbor] += 1


@kernel
def choose_copies(layers: Layers, votes: Array, first: int, work: int) -> int:
    """Give each vertex the candidate that is joined to the most of its neighbors' copies below.

    Of equals, the one of lowest degree is the likeliest copy, since a hub gets votes from all.
    `votes` is 0 for a candidate and -1 for any other vertex.
    """
    graph, inner, below, above = layers
    for vertex in range(first, order_of(inner)):
        if work <= 0:
            return vertex
        most, limit = 0, _HUB * degree_of(graph, below[vertex])
        for change in (1, -1):  # Count the votes, and take them back.
            for neighbor in neighbors_of(inner, vertex):
                voted = neighbors_of(graph, below[neighbor])
                if len(voted) <= limit:
                    work -= 5 + 2 * len(voted)
                    for candidate in voted:
                        if votes[candidate] >= 0:
                            votes[candidate] += change
                            score = (votes[candidate] << 32) - degree_of(graph, candidate)
                            if score > most:
                                most, above[vertex] = score, candidate
    return order_of(inner)


@kernel
def keep_crossed_edges(layers: Layers, marks: Array, out: Adjacency, first: int, work: int) -> int:
    """List the edges of H whose ends are each joined, below, to the other's copy above."""
    graph, inner, below, above = layers
    for vertex in range(first, order_of(inner)):
        if work <= 0:
            return vertex
        for neighbor in neighbors_of(graph, above[vertex]):
            marks[0, neighbor] = vertex
        for neighbor in neighbors_of(graph, below[vertex]):
            marks[1, neighbor] = vertex
        count = out.starts[vertex]
        for neighbor in neighbors_of(inner, vertex):
            if marks[0, below[neighbor]] == vertex and marks[1, above[neighbor]] == vertex:
                out.neighbors[count] = neighbor
                count += 1
        out.starts[vertex + 1] = count
        work -= 20 + 2 * degree_of(graph, above[vertex]) + 5 * degree_of(graph, below[vertex])
    return order_of(inner)
