"""Greedy coloring, with six ways to choose among the free classes."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives.adjacency import Adjacency, order_of, row_of
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, fill, ints, ix
from kcolorlab.kernels.primitives.rng import below
from kcolorlab.kernels.primitives.state import Ints

CHOICES = ("first", "largest", "smallest", "random", "reverse", "stir")
FIRST, LARGEST, SMALLEST, RANDOM, REVERSE, STIR = range(len(CHOICES))


class Workspace(NamedTuple):
    sizes: Ints  # By color: the vertices that have it.
    clashes: Ints  # By color + 1, so that uncolored neighbors need no test. It takes n + 2.


def completed(graph: Adjacency, partial: Array | None = None, order: Array | None = None) -> Array:
    """Return the colors with each uncolored vertex, in `order`, given its first free color."""
    n = len(graph.starts) - 1
    colors = ints(n) + UNCOLORED if partial is None else partial.astype(np.int32)
    order = np.flatnonzero(colors == UNCOLORED) if order is None else order
    first_fit(graph, order.astype(np.int32), colors, ints(n + 2))
    return colors


@kernel
def first_fit(graph: Adjacency, order: Array, colors: Array, seen_by: Array) -> int:
    """Give each vertex of `order` its lowest free color; return the highest given, plus one."""
    fill(seen_by, -1, len(seen_by))
    k = 0
    for vertex in order:
        for neighbor in row_of(graph, vertex):
            seen_by[ix(colors[neighbor] + 1)] = vertex
        color = 0
        while seen_by[ix(color + 1)] == vertex:
            color += 1
        colors[vertex] = color
        k = max(k, color + 1)
    return k


@kernel
def greedy_pass(
    graph: Adjacency, order: Array, choice: int, colors: Array, space: Workspace, rng: Array
) -> int:
    """Color all vertices anew, in `order`, and return the number of colors."""
    fill(colors, UNCOLORED, order_of(graph))
    if choice == FIRST:
        return first_fit(graph, order, colors, space.clashes)
    k = 0
    for vertex in order:
        count_clashes(graph, vertex, colors, space.clashes[: k + 2])
        color = _choose(choice, k, space, rng)
        if color == k and choice == STIR and k > 0:
            k = _stir(graph, vertex, colors, k, space)
            continue
        if color == k:
            space.sizes[k] = 0
            k += 1
        colors[vertex] = color
        space.sizes[color] += 1
    return k


@inline
def count_clashes(graph: Adjacency, vertex: int, colors: Array, clashes: Array) -> None:
    """Count the vertex's neighbors by their color + 1."""
    fill(clashes, 0, len(clashes))
    for neighbor in row_of(graph, vertex):
        clashes[ix(colors[neighbor] + 1)] += 1


@inline
def _choose(choice: int, k: int, space: Workspace, rng: Array) -> int:
    """Return the free class that `choice` prefers, the lowest among equals, or k if none is."""
    chosen, free = k, 0
    for color in range(k):
        if space.clashes[color + 1]:
            continue
        free += 1
        if (
            free == 1
            or choice == REVERSE
            or (choice == LARGEST and space.sizes[color] > space.sizes[chosen])
            or (choice == SMALLEST and space.sizes[color] < space.sizes[chosen])
            or (choice == RANDOM and below(rng, free) == 0)
        ):
            chosen = color
    return chosen


@routine
def _stir(graph: Adjacency, vertex: int, colors: Array, k: int, space: Workspace) -> int:
    """Force a vertex into its class of fewest conflicts, and recolor those that it ejects."""
    chosen = 0
    for color in range(k):
        if space.clashes[color + 1] < space.clashes[chosen + 1]:
            chosen = color
    colors[vertex] = chosen
    for neighbor in row_of(graph, vertex):
        if colors[neighbor] == chosen:
            count_clashes(graph, neighbor, colors, space.clashes[: k + 2])
            color = 0
            while space.clashes[color + 1]:
                color += 1
            colors[neighbor], k = color, max(k, color + 1)
            row_of(graph, vertex)  # Counting may have replaced the list that this loop is on.
    return k
