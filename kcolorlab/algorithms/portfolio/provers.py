"""The portfolio's tree search, and its bounds from weights, which import scipy only when used."""

import numpy as np

from kcolorlab.algorithms.parts.orders import by_degree
from kcolorlab.core.graph import Graph, adjacency
from kcolorlab.kernels.exact.backtracking import explore, new_state
from kcolorlab.kernels.local import pricing
from kcolorlab.kernels.primitives.ledger import new_ledger
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import Computation, Serial


def search_tree(piece: Piece, _: np.random.Generator) -> Serial[None]:
    """Branch and bound from the clique, which starts over when a larger one is found."""
    graph, n, clique = adjacency(piece.graph, bits=True), piece.graph.n, None
    while True:
        if clique is not piece.clique:
            clique, ledger = piece.clique, new_ledger(n)
            state = new_state(graph, by_degree(piece.graph), clique)
        at = ledger.meter
        at.best_k, at.target, at.work, at.events = piece.enough, piece.goal, piece.turn_work, 0
        exhausted = explore(ledger, state)
        if at.events:
            piece.offer(ledger.best, "branch-and-bound")
        if exhausted:
            k = int(at.best_k)
            text = f"an exhaustive search of {at.iteration:,} nodes finds no {k - 1}-coloring"
            piece.prove(k, Evidence("branch-and-bound", text, tuple(range(n))))
        yield piece.turn_work


def suits_weights(graph: Graph) -> bool:
    """The independent sets of a large sparse graph are too many to search."""
    return graph.n <= 200 or (graph.n <= pricing.MAX_VERTICES and graph.density > 0.15)


def search_weights(piece: Piece, rng: np.random.Generator) -> Computation[None]:
    from kcolorlab.proofs.bounds.fractional import FractionalSearch

    yield from FractionalSearch(piece, rng).steps()


def search_fraction(piece: Piece, rng: np.random.Generator) -> Computation[None]:
    from kcolorlab.proofs.bounds.rational import fractional_number

    while piece.fraction is None:  # Other random numbers lead to another basis.
        piece.fraction = yield from fractional_number(piece.graph, piece.colors, rng)
