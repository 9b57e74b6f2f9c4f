"""What the algorithms that color one independent set at a time have in common."""

from typing import NamedTuple

import numpy as np

from kcolorlab.kernels.arrays import UNCOLORED, Adjacency, Array, Record, ints, neighbors_of, record
from kcolorlab.kernels.bitsets import drop, new_sets
from kcolorlab.kernels.jit import kernel
from kcolorlab.kernels.ledger import Ledger


class Remainder(NamedTuple):
    """A coloring in the making, and the graph that is still to be colored."""

    at: Record
    colors: Array
    uncolored: Array
    degrees: Array  # Counting uncolored neighbors alone.


def new_remainder(degrees: Array) -> Remainder:
    n = len(degrees)
    uncolored = new_sets(n)
    uncolored.view(np.uint8)[: -(-n // 8)] = np.packbits(np.ones(n, bool), bitorder="little")
    at = record(k=0, vertices=n, edges=int(degrees.sum()) // 2)
    return Remainder(at, ints(n) + UNCOLORED, uncolored, degrees.astype(np.int64))


@kernel
def peel(ledger: Ledger, graph: Adjacency, rest: Remainder, members: Array) -> None:
    """Give an independent set the next color."""
    for vertex in members:
        rest.colors[vertex] = rest.at.k
        drop(rest.uncolored, vertex)
        rest.at.edges -= rest.degrees[vertex]
        neighbors = neighbors_of(graph, vertex)
        for neighbor in neighbors:
            rest.degrees[neighbor] -= 1
        ledger.meter.work -= len(neighbors)
    rest.at.k += 1
    rest.at.vertices -= len(members)
    ledger.meter.improved_at = ledger.meter.iteration
