"""Short runs of the portfolio's methods, which compile their kernels on several cores at once."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from kcolorlab.algorithms.portfolio.methods import NAMES, Method, Worker
from kcolorlab.core.graph import Graph, adjacency
from kcolorlab.jit.ahead import Rehearsals
from kcolorlab.kernels.constructive.greedy import completed
from kcolorlab.kernels.primitives.arrays import longs
from kcolorlab.proofs.bounds.exact_cover import Candidates, find_cover
from kcolorlab.proofs.bounds.heavy_sets import Weighing, packed
from kcolorlab.proofs.piece import Piece

_VERTICES, _TURNS = 100, 5


def method_rehearsals(methods: Iterable[Method] = NAMES) -> Rehearsals:
    return {method.__name__: partial(_rehearse, method) for method in methods}


def portfolio_rehearsals() -> Rehearsals:
    """Rehearse every method, and the kernel that only their later turns need."""
    return {**method_rehearsals(), "exact cover": _cover}


def _cover() -> None:
    weighing, singles = Weighing(longs(4) + 1, 1), packed(np.eye(4, dtype=bool))
    list(find_cover(Candidates(4, weighing, singles, longs(4))))


def _rehearse(method: Method) -> None:
    """Take a few turns. A kernel that only later turns use is compiled when they come."""
    rng = np.random.default_rng(1)
    graph = Graph.from_edges(np.argwhere(np.triu(rng.random((_VERTICES, _VERTICES)) < 0.5, 1)))
    piece = Piece(graph, completed(adjacency(graph)), 2, graph.edges[0].astype(np.int64))
    worker = Worker(method, piece, rng)
    for _ in range(_TURNS):
        for task in worker.tasks():
            task(piece.turn_work)
        worker.report()
