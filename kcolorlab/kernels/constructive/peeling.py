"""What the algorithms that color one independent set at a time have in common."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import kernel
from kcolorlab.kernels.primitives.adjacency import Adjacency, row_of
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, ints
from kcolorlab.kernels.primitives.bitsets import drop, full_set
from kcolorlab.kernels.primitives.ledger import Ledger
from kcolorlab.kernels.primitives.state import Scalars


class Peeled(Scalars):
    classes: int = 0  # Those colored so far.
    vertices: int  # Those still uncolored.
    edges: int  # Those between uncolored vertices.


class Remainder(NamedTuple):
    """A coloring in the making, and the graph that is still to be colored."""

    counts: Peeled  # How much is done, and how much is left.
    colors: Array  # By vertex: its color, or UNCOLORED.
    uncolored: Array  # Those vertices, as a bitset.
    degrees: Array  # By vertex: its uncolored neighbors.


def new_remainder(degrees: Array) -> Remainder:
    n = len(degrees)
    counts = Peeled(vertices=n, edges=int(degrees.sum()) // 2)
    return Remainder(counts, ints(n) + UNCOLORED, full_set(n), degrees.astype(np.int64))


@kernel
def peel(ledger: Ledger, graph: Adjacency, rest: Remainder, members: Array) -> None:
    """Give an independent set the next color."""
    for vertex in members:
        rest.colors[vertex] = rest.counts.classes
        drop(rest.uncolored, vertex)
        rest.counts.edges -= rest.degrees[vertex]
        neighbors = row_of(graph, vertex)
        for neighbor in neighbors:
            rest.degrees[neighbor] -= 1
        ledger.meter.work -= len(neighbors)
    rest.counts.classes += 1
    rest.counts.vertices -= len(members)
    ledger.meter.improved_at = ledger.meter.iteration
