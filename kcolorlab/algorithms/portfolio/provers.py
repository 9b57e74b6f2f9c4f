"""The portfolio's tree search, and its bounds from weights, which import scipy only when used."""

from collections.abc import Hashable, Iterable

import numpy as np

from kcolorlab.algorithms.parts.orders import by_degree
from kcolorlab.core.graph import Graph, adjacency
from kcolorlab.kernels.exact.backtracking import explore, new_state
from kcolorlab.kernels.exact.tiny import settle
from kcolorlab.kernels.local import pricing
from kcolorlab.kernels.primitives.arrays import ints
from kcolorlab.kernels.primitives.ledger import new_ledger
from kcolorlab.proofs.bounds.reductions import Forest
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import Computation, Serial
from kcolorlab.search.algorithm import Optimum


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
            piece.prove(k, _exhausted(k, int(at.iteration), range(n)))
        yield piece.turn_work


def tiny_optimum(graph: Graph) -> Optimum | None:
    """Settle a graph of up to 64 vertices, if a millisecond or two will do."""
    colors, labels = ints(graph.n), graph.labels
    k, dsatur_k, nodes, clique = settle(*graph.csr, colors)
    if not k:
        return None
    if k == clique.bit_count():
        evidence = Evidence.of_clique([name for v, name in enumerate(labels) if clique >> v & 1])
    elif k == 3:
        evidence = Evidence.of_cycle([labels[v] for v in Forest(graph).odd_cycle()])
    else:
        evidence = _exhausted(k, nodes, labels)
    return Optimum(colors, k, "dsatur" if k == dsatur_k else "branch-and-bound", evidence)


def _exhausted(k: int, nodes: int, vertices: Iterable[Hashable]) -> Evidence:
    text = f"an exhaustive search of {nodes:,} nodes finds no {k - 1}-coloring"
    return Evidence("branch-and-bound", text, tuple(vertices))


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
