"""Deciding k-colorability with a SAT solver, a little at a time."""

import itertools
from collections.abc import Iterator

import numpy as np

from kcolorlab.core.graph import Graph
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.proofs.bounds.cliques import CliqueSearch
from kcolorlab.proofs.bounds.reductions import Core
from kcolorlab.proofs.bounds.sat_solver import SatSolver
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import Serial

_MOST_CLAUSES = 3_000_000


def search_sat(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    """Ask whether the bound itself is enough: the smallest formula, and the easiest to refute."""
    while True:
        k, known, core = piece.goal, piece.clique, Core(piece.graph, piece.goal)
        graph, clique = core.graph, np.flatnonzero(np.isin(core.vertices, known))
        if not graph.n:
            piece.offer(core.extend(core.vertices), "reduction")
        if not 0 < graph.m * k <= _MOST_CLAUSES:
            return
        if len(clique) < len(known):  # The core has lost a part of it.
            found = CliqueSearch(graph, rng).run(piece.turn_work, enough=len(known))
            clique = max(clique, found, key=len)
        solver = SatSolver(formula(graph, k, clique))
        while piece.goal == k and piece.clique is known:
            work = solver.run(piece.turn_work)
            if solver.satisfiable:
                colors = solver.model()[1 : graph.n * k + 1].reshape(-1, k).argmax(axis=1)
                piece.offer(core.extend(colors))
            elif solver.satisfiable is False:
                text = f"a SAT solver refutes a {k}-coloring of {graph.n:,} vertices"
                piece.prove(k + 1, Evidence("sat", text, tuple(core.vertices.tolist())))
            yield max(work, piece.turn_work)


def formula(graph: Graph, k: int, clique: Array) -> Iterator[list[int]]:
    """Yield clauses for a k-coloring. Variable v·k + c + 1 says that vertex v has color c.

    The clique's colors are fixed, and the other colors must first appear in order.
    """
    yield from coloring_clauses(graph, k, clique[:k])
    yield from _ordering_clauses(graph, k, clique[:k])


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


def _ordering_clauses(graph: Graph, k: int, clique: Array) -> Iterator[list[int]]:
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
