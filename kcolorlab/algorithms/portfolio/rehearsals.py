"""Short runs of the portfolio's methods, which compile their kernels on several cores at once."""

import inspect
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from kcolorlab.algorithms.portfolio.packing import PoolPeeling
from kcolorlab.algorithms.portfolio.piece import Piece, PortfolioMethod
from kcolorlab.algorithms.portfolio.searchers import Searcher
from kcolorlab.core.graph import Graph, adjacency
from kcolorlab.jit.ahead import Rehearsals
from kcolorlab.kernels.constructive.greedy import completed
from kcolorlab.kernels.primitives.arrays import longs
from kcolorlab.proofs.bounds.exact_cover import Candidates, find_cover
from kcolorlab.proofs.bounds.heavy_sets import Weighing, packed
from kcolorlab.search import Run

_VERTICES, _TURNS, _WORK = 100, 5, 8_000_000


def method_rehearsals(kinds: Iterable[type[PortfolioMethod]] | None = None) -> Rehearsals:
    """Rehearse these methods, or else all, the searchers first: they take longest."""
    if kinds is None:
        kinds = sorted(_kinds_of(PortfolioMethod), key=lambda kind: not issubclass(kind, Searcher))
    return {kind.__name__: partial(_rehearse, kind) for kind in kinds}


def portfolio_rehearsals() -> Rehearsals:
    """Rehearse every method, and the kernels that only large graphs need."""
    return {**method_rehearsals(), "packing": _pack, "exact cover": _cover}


def _pack() -> None:
    packing = PoolPeeling(attempts=10, remainder=60, stall=1)
    Run(_sample(np.random.default_rng(1)), packing, iterations=10**6, seed=1, workers=1).finish()


def _cover() -> None:
    weighing, singles = Weighing(longs(4) + 1, 1), packed(np.eye(4, dtype=bool))
    list(find_cover(Candidates(4, weighing, singles, longs(4))))


def _sample(rng: np.random.Generator) -> Graph:
    edges = np.argwhere(np.triu(rng.random((_VERTICES, _VERTICES)) < 0.5, 1))
    return Graph.from_edges(edges, n=_VERTICES)


def _kinds_of(base: type[Any]) -> Iterator[type[PortfolioMethod]]:
    for kind in base.__subclasses__():
        if not inspect.isabstract(kind):
            yield kind
        yield from _kinds_of(kind)


def _rehearse(kind: type[PortfolioMethod]) -> None:
    """Take a few turns. A kernel that only later turns use is compiled when they come."""
    rng, vertices = np.random.default_rng(1), np.arange(_VERTICES)
    graph = _sample(rng)
    colors = completed(adjacency(graph))
    piece = Piece(graph, vertices, colors, bound=2, clique=graph.edges[0].astype(np.int64))
    method = kind(piece, rng)
    for _ in range(_TURNS):
        if not method.exhausted and piece.bound < piece.k:
            for task in method.tasks():
                task(_WORK)
            method.report()
