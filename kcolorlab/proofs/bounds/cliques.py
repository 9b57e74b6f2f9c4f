"""Cliques, each of whose vertices needs a color of its own."""

import itertools

import numpy as np

from kcolorlab.core.graph import Graph, as_held
from kcolorlab.kernels.local.cliques import new_state, search_clique
from kcolorlab.kernels.primitives.arrays import Array, longs
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.proofs.bounds.heavy_sets import HeavySets, complement, matrix_of
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import Serial

_MOST_FOR_TREE = 3000  # Vertices.


class CliqueSearch:
    """A tabu search for a large clique, which each call of `run` continues."""

    def __init__(self, graph: Graph, rng: np.random.Generator) -> None:
        self._graph, self._state = graph, new_state(graph.n, new_rng(rng))

    def run(self, work: int, *, enough: int) -> Array:
        """Search for about `work` nanoseconds, and return the largest clique so far."""
        state, known = self._state, self._state.walk.best_size
        search_clique(as_held(self._graph), state, work, enough)
        clique = np.sort(state.best[: state.walk.best_size])
        return _verified(self._graph, clique) if len(clique) > known else clique


def search_cliques(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    """Tabu search, and after three turns mostly an exhaustive search, which may end both."""
    graph, tabu, tree = piece.graph, CliqueSearch(piece.graph, rng), None
    for turn in itertools.count(1):
        if turn <= 3 or turn % 3 == 0 or graph.n > _MOST_FOR_TREE:
            piece.offer_clique(tabu.run(piece.turn_work, enough=piece.k))
        else:
            if tree is None:
                sets = HeavySets(complement(matrix_of(graph)))
                tree = sets.search(longs(graph.n) + 1, len(piece.clique), rising=True)
            tree.run(piece.turn_work)
            for members in tree.take()[1][-1:]:
                piece.offer_clique(_verified(graph, np.flatnonzero(members)))
            if tree.walk.done:
                return
        yield piece.turn_work


def _verified(graph: Graph, vertices: Array) -> Array:
    inside = np.zeros(graph.n, bool)
    inside[vertices] = True
    if any(inside[graph.neighbors(v)].sum() != len(vertices) - 1 for v in vertices):
        raise RuntimeError("the clique search returned vertices that are not a clique")
    return vertices
