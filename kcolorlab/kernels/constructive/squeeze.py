"""Forcing uncolored vertices into k classes, each where it makes the fewest conflicts."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.constructive.greedy import count_clashes
from kcolorlab.kernels.primitives.adjacency import Adjacency, degree_of, row_of
from kcolorlab.kernels.primitives.arrays import NEVER, UNCOLORED, Array, ints
from kcolorlab.kernels.primitives.rng import below

_MOST_BY_SATURATION = 3000  # Choosing by saturation is quadratic.


class Room(NamedTuple):
    old: Array  # By vertex: the color that it had.
    place: Array  # By vertex: where it is among those to place, or -1.
    counts: Array  # By that place and color + 1: the neighbors.
    saturations: Array  # By that place: the colors among the neighbors.


def new_scratch(n: int, k: int, most: int) -> Room:
    """Make room to place up to `most` vertices by saturation; any more go in the order given."""
    most = min(most, _MOST_BY_SATURATION)
    return Room(ints(n), ints(n) - 1, ints(max(most, 1), k + 1), ints(most))


def squeezed(
    graph: Adjacency, colors: Array, k: int, vertices: Array, rng: Array, *, by_saturation: bool
) -> Array:
    fresh = colors.astype(np.int32)
    scratch = new_scratch(len(colors), k, len(vertices) if by_saturation else 0)
    squeeze(graph, fresh, vertices.astype(np.int32), scratch, rng)
    return fresh


@kernel
def squeeze(graph: Adjacency, colors: Array, vertices: Array, scratch: Room, rng: Array) -> None:
    """Place `vertices` anew among the k classes, none in its old one."""
    for vertex in vertices:
        scratch.old[vertex], colors[vertex] = colors[vertex], UNCOLORED
    if len(vertices) <= len(scratch.saturations):
        _by_saturation(graph, colors, vertices, scratch, rng)
        return
    for vertex in vertices:
        count_clashes(graph, vertex, colors, scratch.counts[0])
        colors[vertex] = _least(scratch.counts[0], scratch.old[vertex], rng)


@inline
def _by_saturation(
    graph: Adjacency, colors: Array, vertices: Array, scratch: Room, rng: Array
) -> None:
    old, place, counts, saturations = scratch
    for i, vertex in enumerate(vertices):
        count_clashes(graph, vertex, colors, counts[i])
        place[vertex], saturations[i] = i, 0
        for count in counts[i, 1:]:
            saturations[i] += count > 0
    for _ in vertices:
        chosen, highest = 0, -1
        for i, vertex in enumerate(vertices):
            priority = saturations[i] * 2**32 + degree_of(graph, vertex)
            if priority > highest and colors[vertex] == UNCOLORED:
                chosen, highest = i, priority
        vertex = vertices[chosen]
        colors[vertex] = color = _least(counts[chosen], old[vertex], rng)
        place[vertex] = -1
        for neighbor in row_of(graph, vertex):
            i = place[neighbor]
            if i >= 0:
                saturations[i] += counts[i, color + 1] == 0
                counts[i, color + 1] += 1


@inline
def _least(counts: Array, barred: int, rng: Array) -> int:
    chosen, least, ties = 0, NEVER, 0
    for color, count in enumerate(counts[1:]):
        if color != barred and count <= least:
            ties = ties + 1 if count == least else 1
            least = count
            if below(rng, ties) == 0:
                chosen = color
    return chosen
