"""Short runs of the portfolio's methods, which compile their kernels on several cores at once."""

import inspect
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from kcolorlab.algorithms.portfolio.piece import Method, Piece
from kcolorlab.algorithms.portfolio.searchers import Searcher
from kcolorlab.graph import Graph, adjacency
from kcolorlab.kernels.ahead import Rehearsals
from kcolorlab.kernels.arrays import UNCOLORED, ints
from kcolorlab.kernels.greedy import completed

_VERTICES, _TURNS, _WORK = 100, 5, 8_000_000


def method_rehearsals(kinds: Iterable[type[Method]] | None = None) -> Rehearsals:
    """Rehearse these methods, or else all, the searchers first: they take longest."""
    if kinds is None:
        kinds = sorted(_kinds_of(Method), key=lambda kind: not issubclass(kind, Searcher))
    return {kind.__name__: partial(_rehearse, kind) for kind in kinds}


def _kinds_of(base: type[Any]) -> Iterator[type[Method]]:
    for kind in base.__subclasses__():
        if not inspect.isabstract(kind):
            yield kind
        yield from _kinds_of(kind)


def _rehearse(kind: type[Method]) -> None:
    """Take a few turns. A kernel that only later turns use is compiled when they come."""
    rng, vertices = np.random.default_rng(1), np.arange(_VERTICES)
    edges = np.argwhere(np.triu(rng.random((_VERTICES, _VERTICES)) < 0.5, 1))
    graph = Graph.from_edges(edges, n=_VERTICES)
    colors = completed(adjacency(graph), ints(_VERTICES) + UNCOLORED)
    piece = Piece(graph, vertices, colors, bound=2, clique=edges[0])
    method = kind(piece, rng)
    for _ in range(_TURNS):
        if not method.exhausted and piece.bound < piece.k:
            for task in method.tasks():
                task(_WORK)
            method.report()
