"""The portfolio's tree search, and its bounds from weights, which import scipy only when used."""

import numpy as np

from kcolorlab.algorithms.parts.orders import by_degree
from kcolorlab.core.graph import Graph, as_held
from kcolorlab.kernels.exact.backtracking import explore, new_state
from kcolorlab.kernels.exact.tiny import settle
from kcolorlab.kernels.local import pricing
from kcolorlab.kernels.primitives.arrays import ints, longs
from kcolorlab.kernels.primitives.ledger import new_ledger
from kcolorlab.proofs.bounds.reductions import Forest
from kcolorlab.proofs.evidence import Evidence, exhaustion
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import Computation, Serial


def search_tree(piece: Piece, _: np.random.Generator) -> Serial[None]:
    """Branch and bound from the clique, which starts over when a larger one is found."""
    graph, n, clique = as_held(piece.graph, bits=True), piece.graph.n, None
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
            piece.prove(k := int(at.best_k), exhaustion(k, range(n), int(at.iteration)))
        yield piece.turn_work


def settled(graph: Graph) -> Piece | None:
    """Settle a graph of up to 64 vertices, if a millisecond or two will do. Name them by label."""
    colors, labels, shape = ints(graph.n), graph.labels, (4, graph.n + 1)
    done, by_dsatur, nodes, bits = settle(*graph.csr, colors, np.zeros(shape, "u8"), longs(*shape))
    if not done:
        return None
    piece = Piece(graph, colors, 0, ints(0))
    clique = [v for i, v in enumerate(labels) if bits >> i & 1]
    piece.source = "dsatur" if by_dsatur else "branch-and-bound"
    piece.prove(len(clique), Evidence.of_clique(clique))
    if piece.bound < piece.k == 3:
        piece.prove(3, Evidence.of_cycle([labels[v] for v in Forest(graph).odd_cycle()]))
    elif piece.bound < piece.k:
        piece.prove(piece.k, exhaustion(piece.k, labels, nodes))
    return piece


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
