"""One of the portfolio's methods at work, in earnest or in a rehearsal that compiles it."""

import copy
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from kcolorlab.algorithms.portfolio.methods import NAMES, Method
from kcolorlab.core.graph import Graph, adjacency
from kcolorlab.jit.ahead import Rehearsals
from kcolorlab.kernels.constructive.greedy import completed
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import Turn

_REHEARSED_VERTICES, _REHEARSED_TURNS = 100, 5


class Worker:
    """Runs a method on a copy of the piece, so that a round's threads share nothing."""

    def __init__(self, method: Method, piece: Piece, rng: np.random.Generator) -> None:
        self._shared, self.piece = piece, copy.copy(piece)
        self.piece.method = NAMES[method]
        self._steps = method(self.piece, rng)
        self._asked: Sequence[Turn] = ()  # Tasks that must run before the method's next step.
        self.work, self.exhausted = 0, False  # The work is that of the latest turn.

    @property
    def lanes(self) -> int:
        """The threads that its next turn can use."""
        return len(self._asked) or 1

    def tasks(self) -> Sequence[Turn]:
        """Begin a turn, and return what it does. Any thread may run each task."""
        self.piece.learn(self._shared)
        self.work = len(self._asked) * self.piece.turn_work
        self._is_spread = bool(self._asked)
        return self._asked or [self._run]

    def report(self) -> None:
        """End the turn, and hand in its findings."""
        if self._is_spread:
            self._step()
        self._shared.learn(self.piece)

    def _run(self, work: int) -> None:
        while self.work < work and not (self.exhausted or self._asked or self.piece.is_settled):
            self._step()

    def _step(self) -> None:
        step = next(self._steps, None)
        self._asked = step if isinstance(step, Sequence) else ()
        self.exhausted = step is None
        if step and not isinstance(step, Sequence):
            self.work += step


def portfolio_rehearsals(methods: Iterable[Method] = NAMES) -> Rehearsals:
    """Return a short run of each method, so that several cores can compile their kernels."""
    return {method.__name__: partial(_rehearse, method) for method in methods}


def _rehearse(method: Method) -> None:
    """Take a few turns. A kernel that only later turns use is compiled when they come."""
    rng, n = np.random.default_rng(1), _REHEARSED_VERTICES
    graph = Graph.from_edges(np.argwhere(np.triu(rng.random((n, n)) < 0.5, 1)))
    piece = Piece(graph, completed(adjacency(graph)), 2, graph.edges[0].astype(np.int64))
    worker = Worker(method, piece, rng)
    for _ in range(_REHEARSED_TURNS):
        for task in worker.tasks():
            task(piece.turn_work)
        worker.report()
