"""Deciding k-colorability with a SAT solver, a little at a time."""

import itertools
from collections.abc import Iterator

import numpy as np

from kcolorlab.core.graph import Graph
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.proofs.bounds.sat_solver import SatSolver

MAX_CLAUSES = 3_000_000


class SatQuestion(SatSolver):
    """Whether a graph has a k-coloring. Variable v·k + c + 1 says that vertex v has color c.

    A clique's colors are fixed, and the other colors must first appear in order.
    """

    def __init__(self, graph: Graph, k: int, clique: Array) -> None:
        parts = coloring_clauses(graph, k, clique[:k]), ordering_clauses(graph, k, clique[:k])
        super().__init__(itertools.chain(*parts))
        self.k, self._n = k, graph.n

    def colors(self) -> Array:
        return self.model()[1 : self._n * self.k + 1].reshape(-1, self.k).argmax(axis=1)


def coloring_clauses(graph: Graph, k: int, clique: Array) -> Iterator[list[int]]:
    """Each vertex has a color that no neighbor has, and the clique has the first colors."""
    variables = np.arange(1, graph.n * k + 1).reshape(-1, k)
    allowed = np.ones((graph.n, k), bool)
    for color, vertex in enumerate(clique):
        allowed[vertex] = False
        allowed[graph.neighbors(vertex), color] = False
    allowed[clique, np.arange(len(clique))] = True
    yield from (-variables[~allowed, None]).tolist()
    for vertex in range(graph.n):
        yield variables[vertex].tolist()
        neighbors = graph.neighbors(vertex)
        later = neighbors[neighbors > vertex]
        rows, colors = np.nonzero(allowed[later] & allowed[vertex])
        pairs = np.column_stack([variables[vertex, colors], variables[later[rows], colors]])
        yield from (-pairs).tolist()


def most_tied_first(graph: Graph, clique: Array) -> Array:
    """Order the vertices by their neighbors in the clique, and then by degree."""
    ties = np.zeros(graph.n, int)
    for vertex in clique:
        ties[graph.neighbors(vertex)] += 1
    return np.lexsort((-graph.degrees, -ties))


def ordering_clauses(graph: Graph, k: int, clique: Array) -> Iterator[list[int]]:
    """A vertex may have a color beyond the clique's only if an earlier one has the color below."""
    variables, order = np.arange(1, graph.n * k + 1).reshape(-1, k), most_tied_first(graph, clique)
    fresh = itertools.count(graph.n * k + 1)
    for color in range(len(clique) + 1, k):
        seen: list[int] = []
        for vertex in order:
            yield [-int(variables[vertex, color]), *seen]
            now = next(fresh)
            yield [-now, int(variables[vertex, color - 1]), *seen]
            seen = [now]
